/** The actions that send a packet somewhere. */
import type { ActionParser, ActionScope } from "./action-scope.ts";
import { type Action, type BundleAction, type ControllerAction, ReservedPort, WHOLE_PACKET } from "./action.ts";
import { parseBytes, parseChoice, parseNumber } from "./literals.ts";
import { fieldPart, findField, findPort, parsePort, parseTable } from "./names.ts";
import { cut, type Draft, fault, type Item, items, positional, type Span, unknownKey } from "./syntax.ts";

const MOST_BUNDLE_MEMBERS = 2048;
const SHORTEST_TRUNCATION = 14;
const HASHED_FIELDS = [
  "eth_src",
  "symmetric_l4",
  "symmetric_l3l4",
  "symmetric_l3l4+udp",
  "nw_src",
  "nw_dst",
  "symmetric_l3",
];

export function outputTo(port: number, at: Span): Action {
  if (port === ReservedPort.none || port === ReservedPort.unset) throw fault(at, `cannot output to ${at.text}`);
  return port === ReservedPort.controller ? { type: "controller" } : { type: "output", port };
}

function parseOutput({ value }: Item, scope: ActionScope): Action {
  if (/^(?:port|max_len)=/.test(value.text)) return parseTruncatedOutput(value, scope);
  const isField = findPort(value, scope.options) === undefined && findField(fieldPart(value), scope.options);
  return isField
    ? { type: "output_field", from: scope.source(value) }
    : outputTo(parsePort(value, scope.options), value);
}

function parseTruncatedOutput(list: Span, scope: ActionScope): Action {
  let port: number | undefined;
  let maxLength: number | undefined;
  for (const { key, value } of items(list)) {
    if (key.text === "port") port = parsePort(value, scope.options);
    else if (key.text === "max_len") maxLength = parseNumber(value, "max_len", 0xffffffff, SHORTEST_TRUNCATION);
    else throw unknownKey(key, "output", ["port", "max_len"]);
  }
  if (port === undefined || maxLength === undefined) throw fault(list, "output(...) needs both port and max_len");
  return { type: "output", port, maxLength };
}

function parseController({ value: list }: Item): Action {
  const action: Draft<ControllerAction> = { type: "controller" };
  const limitLength = (span: Span): void => {
    const length = parseNumber(span, "max_len", WHOLE_PACKET);
    if (length !== WHOLE_PACKET) action.maxLength = length;
  };
  for (const { key, value } of items(list)) {
    if (/^\d/.test(key.text)) limitLength(key);
    else if (key.text === "max_len") limitLength(value);
    else if (key.text === "reason") action.reason = parseChoice(value, "reason", ["action", "no_match", "invalid_ttl"]);
    else if (key.text === "id") action.id = parseNumber(value, "id", 0xffff);
    else if (key.text === "userdata") action.userdata = parseBytes(value);
    else if (key.text === "pause") action.pause = true;
    else if (key.text === "meter_id") action.meter = parseNumber(value, "meter_id", 0xffffffff);
    else throw unknownKey(key, "controller", ["max_len", "reason", "id", "userdata", "pause", "meter_id"]);
  }
  return action;
}

function parseResubmit({ key, value }: Item, scope: ActionScope): Action {
  const [portText, tableText, ct, extra] = positional(value);
  const port = portText.text === "" ? ReservedPort.inPort : parsePort(portText, scope.options);
  const table = tableText?.text ? parseTable(tableText, scope.options) : undefined;
  if (extra || (port === ReservedPort.inPort && table === undefined)) {
    throw fault(key, "resubmit takes a port, a table or both", "Write resubmit(,TABLE) or resubmit:PORT.");
  }
  if (ct) {
    parseChoice(ct, "resubmit's third argument", ["ct"]);
    scope.require("ct", ct, "resubmit with ct");
  }
  return {
    type: "resubmit",
    ...(port !== ReservedPort.inPort && { port }),
    ...(table !== undefined && { table }),
    ...(ct && { ct: true }),
  };
}

function parseEnqueue({ key, value }: Item, scope: ActionScope): Action[] {
  const [port, queue] = cut(value, value.text.includes(",") ? "," : ":");
  if (!queue) throw fault(key, "enqueue needs a port and a queue", "Write enqueue(PORT,QUEUE).");
  const id = parseNumber(queue, "a queue", 0xffffffff);
  return [{ type: "set_queue", id }, outputTo(parsePort(port, scope.options), port), { type: "pop_queue" }];
}

function parseBundle({ key, value }: Item, scope: ActionScope): BundleAction {
  const [hashed, basis, algorithm, memberType, ...rest] = positional(value);
  const to = key.text.toLowerCase() === "bundle_load" ? rest.shift() : undefined;
  const [label, first] = rest.length > 0 ? cut(rest[0], ":") : [];
  if (!label || !first) {
    const hint = "Write bundle(eth_src,0,hrw,ofport,members:1,2). bundle_load has a field before the members.";
    throw fault(key, `${key.text} has too few arguments`, hint);
  }
  parseChoice(memberType, "the type of a bundle's members", ["ofport"]);
  parseChoice(label, "the label of a bundle's members", ["members", "slaves"]);
  const members = [first, ...rest.slice(1)].filter(({ text }) => text !== "");
  if (members.length > MOST_BUNDLE_MEMBERS) throw fault(key, `a bundle has at most ${MOST_BUNDLE_MEMBERS} members`);
  const destination = to && scope.destination(to);
  if (to && destination && destination.bits < 16) throw fault(to, "a port number needs 16 bits");
  return {
    type: "bundle",
    fields: parseChoice(hashed, "what a bundle hashes", HASHED_FIELDS),
    basis: parseNumber(basis, "the basis", 0xffff),
    algorithm: parseChoice(algorithm, "a bundle's algorithm", ["active_backup", "hrw"]),
    members: members.map((member) => parsePort(member, scope.options)),
    ...(destination && { to: destination }),
  };
}

export const OUTPUT_PARSERS: Readonly<Record<string, ActionParser>> = {
  output: parseOutput,
  controller: parseController,
  resubmit: parseResubmit,
  enqueue: parseEnqueue,
  bundle: parseBundle,
  bundle_load: parseBundle,
};
