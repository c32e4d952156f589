/** Reads lists of actions, and checks them as Open vSwitch does: against the match, and against each other. */
import { didYouMean } from "../base/suggest.ts";
import { type ActionParser, ActionScope, type Container } from "./action-scope.ts";
import type { Action } from "./action.ts";
import { fields } from "./fields.ts";
import { MAX_GROUP_ID, MAX_METER_ID } from "./flow.ts";
import { parseBytes, parseNumber } from "./literals.ts";
import type { Match } from "./match.ts";
import { findPort, type ParseOptions, parseTable } from "./names.ts";
import { parseCt } from "./parse-ct.ts";
import { parseLearn, parseResultBit } from "./parse-learn.ts";
import { OUTPUT_PARSERS, outputTo } from "./parse-outputs.ts";
import { parseSample } from "./parse-sample.ts";
import { arrow, WRITE_PARSERS } from "./parse-writes.ts";
import { assumedKey } from "./prerequisites.ts";
import {
  cut,
  fault,
  type Item,
  items,
  NotSimulated,
  positional,
  quote,
  type Span,
  unknownKey,
  wholeText,
} from "./syntax.ts";
import { parseValue } from "./values.ts";

const MOST_CLAUSES = 64;

/** These come after all other actions, in this order, once each. */
const INSTRUCTIONS: readonly Action["type"][] = ["clear_actions", "write_actions", "write_metadata", "goto_table"];

// prettier-ignore
const IN_ACTION_SET: readonly Action["type"][] = [
  "set_field", "move", "push_vlan", "pop_vlan", "dec_ttl", "set_queue", "group", "output", "controller", "resubmit", "ct",
  "ct_clear",
];

// prettier-ignore
const UNSIMULATED = [
  "push_mpls", "pop_mpls", "set_mpls_label", "set_mpls_tc", "set_mpls_ttl", "dec_mpls_ttl", "encap", "decap",
  "dec_nsh_ttl", "multipath", "delete_field",
];

function bare(type: "clear_actions" | "exit" | "ct_clear" | "pop_queue"): ActionParser {
  return ({ value }) => {
    if (value.text !== "") throw fault(value, `${type} takes no argument`);
    return { type };
  };
}

function parseConjunction({ key, value }: Item): Action {
  const [id, place] = cut(value, ",");
  const [clause, count] = place ? cut(place, "/") : [];
  if (!clause || !count) throw fault(key, "conjunction needs an ID and a clause", "Write conjunction(ID,K/N).");
  const clauses = parseNumber(count, "the number of clauses", MOST_CLAUSES, 2);
  return {
    type: "conjunction",
    id: parseNumber(id, "a conjunction's ID", 0xffffffff),
    clause: parseNumber(clause, "the clause", clauses, 1),
    clauses,
  };
}

function parseDecTtl({ value }: Item): Action {
  if (value.text === "") return { type: "dec_ttl" };
  return { type: "dec_ttl", controllers: positional(value).map((id) => parseNumber(id, "a controller's ID", 0xffff)) };
}

function parseFinTimeout({ value: list }: Item): Action {
  const action = { type: "fin_timeout" as const, idleTimeout: 0, hardTimeout: 0 };
  for (const { key, value } of items(list)) {
    if (key.text === "idle_timeout") action.idleTimeout = parseNumber(value, key.text, 0xffff);
    else if (key.text === "hard_timeout") action.hardTimeout = parseNumber(value, key.text, 0xffff);
    else throw unknownKey(key, "fin_timeout", ["idle_timeout", "hard_timeout"]);
  }
  return action;
}

function parseCheckLength(item: Item, scope: ActionScope): Action {
  const [length, to] = arrow(item);
  return { type: "check_pkt_larger", length: parseNumber(length, "a length", 0xffff), to: parseResultBit(to, scope) };
}

/** On the wire a note has 10 bytes of header and fills whole 8-byte units, and dumps show the padding. */
function parseNote({ value }: Item): Action {
  const given = parseBytes(value);
  const bytes = new Uint8Array(Math.ceil((given.length + 10) / 8) * 8 - 10);
  bytes.set(given);
  return { type: "note", bytes };
}

const PARSERS: ReadonlyMap<string, ActionParser> = new Map(
  Object.entries<ActionParser>({
    ...OUTPUT_PARSERS,
    ...WRITE_PARSERS,
    clear_actions: bare("clear_actions"),
    exit: bare("exit"),
    ct_clear: bare("ct_clear"),
    pop_queue: bare("pop_queue"),
    conjunction: parseConjunction,
    dec_ttl: parseDecTtl,
    fin_timeout: parseFinTimeout,
    check_pkt_larger: parseCheckLength,
    note: parseNote,
    sample: parseSample,
    learn: parseLearn,
    ct: (item, scope) => parseCt(item, scope, (list) => readActions(list, scope.inside("exec"))),
    clone: ({ value }, scope) => ({ type: "clone", actions: readActions(value, scope.inside("clone")) }),
    write_actions: ({ value }, scope) => ({
      type: "write_actions",
      actions: readActions(value, scope.inside("write_actions")),
    }),
    write_metadata: ({ value }, scope) => ({
      type: "write_metadata",
      ...parseValue(fields.metadata, value, scope.options),
    }),
    goto_table: ({ value }, scope) => ({ type: "goto_table", table: parseTable(value, scope.options) }),
    group: ({ value }) => ({ type: "group", id: parseNumber(value, "a group", MAX_GROUP_ID) }),
    meter: ({ value }) => ({ type: "meter", id: parseNumber(value, "a meter", MAX_METER_ID, 1) }),
    set_queue: ({ value }) => ({ type: "set_queue", id: parseNumber(value, "a queue", 0xffffffff) }),
  }),
);

function parseAction(item: Item, scope: ActionScope): Action[] {
  const { key, value } = item;
  const name = key.text.toLowerCase();
  const parser = PARSERS.get(name);
  if (parser) return [parser(item, scope)].flat();
  const port = value.text === "" ? findPort(key, scope.options) : undefined;
  if (port !== undefined) return [outputTo(port, key)];
  if (UNSIMULATED.includes(name)) throw new NotSimulated(key, "action", `action ${name} is not simulated`);
  const known = [...PARSERS.keys(), "drop", "normal", "flood", "in_port", ...(scope.options.portNames?.() ?? [])];
  throw new NotSimulated(key, "action", `unknown action or port ${quote(key)}`, didYouMean(key.text, known));
}

function checkPlace({ type }: Action, previous: Action | undefined, container: Container, at: Span): void {
  const rank = INSTRUCTIONS.indexOf(type);
  if ((rank >= 0 || type === "conjunction") && container !== "flow") {
    throw fault(at, `${type} cannot be inside ${container === "bucket" ? "a bucket" : container}`);
  }
  if (container === "exec" && type !== "set_field" && type !== "move") {
    throw fault(at, "exec can hold only set_field, load and move");
  }
  if (container === "write_actions" && !IN_ACTION_SET.includes(type))
    throw fault(at, `${at.text} cannot be in the action set`);
  const previousRank = previous ? INSTRUCTIONS.indexOf(previous.type) : -1;
  if (previousRank >= 0 && rank <= previousRank) {
    const hint = `The order is: other actions, ${INSTRUCTIONS.join(", ")}.`;
    throw fault(at, `${at.text} cannot come after ${INSTRUCTIONS[previousRank]}`, hint);
  }
}

export function readActions(list: Span, scope: ActionScope): Action[] {
  const actions: Action[] = [];
  let drop: Span | undefined;
  for (const item of items(list)) {
    if (item.key.text.toLowerCase() === "drop") drop = item.key;
    else {
      for (const action of parseAction(item, scope)) {
        checkPlace(action, actions.at(-1), scope.container, item.key);
        actions.push(action);
      }
    }
  }
  if (drop && actions.length > 0)
    throw fault(drop, "drop must be the only action", "A packet that is not output is dropped anyway.");
  const significant = actions.filter(({ type }) => type !== "note");
  if (new Set(significant.map(({ type }) => type === "conjunction")).size > 1) {
    throw fault(list, "conjunction cannot be mixed with other actions", "Put them in a flow that matches conj_id.");
  }
  return actions;
}

/** With a match, each action's prerequisites are checked against it. */
export function parseActions(text: string, options: ParseOptions = {}, match?: Match): Action[] {
  return readActions(wholeText(text), new ActionScope(options, "flow", match && assumedKey(match)));
}
