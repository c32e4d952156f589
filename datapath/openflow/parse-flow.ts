import { ones } from "../packet/address.ts";
import { ActionScope } from "./action-scope.ts";
import type { Action } from "./action.ts";
import { DEFAULT_PRIORITY, type Flow, FLOW_FLAGS, type FlowFlag, MAX_GROUP_ID } from "./flow.ts";
import { parseBits, parseNumber } from "./literals.ts";
import type { Match } from "./match.ts";
import { type ParseOptions, parsePort, parseTable } from "./names.ts";
import { readActions } from "./parse-actions.ts";
import { MatchReader } from "./parse-match.ts";
import { assumedKey } from "./prerequisites.ts";
import { cut, type Draft, fault, items, slice, type Span, wholeText } from "./syntax.ts";

/** A flow as written. Adding, changing, deleting and listing flows each give the missing parts a meaning of their own. */
export interface FlowSpec {
  readonly match: Match;
  readonly actions?: readonly Action[];
  readonly table?: number;
  readonly priority?: number;
  /** From `cookie=VALUE`: the cookie to give. */
  readonly cookie?: bigint;
  /** From `cookie=VALUE/MASK`: the cookies to look for. */
  readonly cookieFilter?: { readonly value: bigint; readonly mask: bigint };
  readonly outPort?: number;
  readonly outGroup?: number;
  readonly idleTimeout?: number;
  readonly hardTimeout?: number;
  readonly importance?: number;
  readonly flags?: readonly FlowFlag[];
}

const SHORT_NUMBERS = new Map<string, "priority" | "idleTimeout" | "hardTimeout" | "importance">([
  ["priority", "priority"],
  ["idle_timeout", "idleTimeout"],
  ["hard_timeout", "hardTimeout"],
  ["importance", "importance"],
]);

/** Dumps have these, and they say nothing about the flow itself. */
const STATISTICS = ["duration", "n_packets", "n_bytes", "idle_age", "hard_age", "n_offload_packets", "n_offload_bytes"];
const KEYWORDS = [...SHORT_NUMBERS.keys(), ...FLOW_FLAGS, "table", "cookie", "out_port", "out_group", "actions"];

/** Splits text at `actions=`. Quoted names are skipped, because they may hold anything. */
function splitActions(whole: Span): [match: Span, actions?: Span] {
  for (const found of whole.text.matchAll(/"[^"]*"|\bactions?\s?=/g)) {
    if (!found[0].startsWith('"')) return [slice(whole, 0, found.index), slice(whole, found.index + found[0].length)];
  }
  return [whole];
}

export function parseFlowSpec(text: string, options: ParseOptions = {}): FlowSpec {
  const [head, tail] = splitActions(wholeText(text));
  const reader = new MatchReader(options);
  const spec: Draft<Omit<FlowSpec, "match">> = {};
  for (const item of items(head)) {
    const { key, value } = item;
    const property = SHORT_NUMBERS.get(key.text);
    const flag = FLOW_FLAGS.find((name) => name === key.text);
    if (property) spec[property] = parseNumber(value, key.text, 0xffff);
    else if (flag) spec.flags = FLOW_FLAGS.filter((name) => name === flag || spec.flags?.includes(name));
    else if (key.text === "table") spec.table = parseTable(value, options);
    else if (key.text === "cookie") Object.assign(spec, parseCookie(value));
    else if (key.text === "out_port") spec.outPort = parsePort(value, options);
    else if (key.text === "out_group") spec.outGroup = parseNumber(value, "a group", MAX_GROUP_ID);
    else if (!STATISTICS.includes(key.text)) reader.read(item, KEYWORDS);
  }
  const match = reader.finish();
  if (!tail) return { ...spec, match };
  const actions = readActions(tail, new ActionScope(options, "flow", assumedKey(match)));
  const last = actions.at(-1);
  if (last?.type === "goto_table" && !options.isDumped && last.table <= (spec.table ?? 0)) {
    const at = slice(tail, tail.text.toLowerCase().lastIndexOf("goto_table"));
    throw fault(at, "goto_table can go only to a later table", `Use resubmit(,${last.table}).`);
  }
  return { ...spec, match, actions };
}

function parseCookie(span: Span): Pick<FlowSpec, "cookie" | "cookieFilter"> {
  const [valueText, maskText] = cut(span, "/");
  const value = parseBits(valueText, 64, "a cookie");
  if (!maskText) return { cookie: value };
  const mask = maskText.text === "-1" ? ones(64) : parseBits(maskText, 64, "a cookie");
  return { cookieFilter: { value: value & mask, mask } };
}

export function parseFlow(text: string, options: ParseOptions = {}): Flow {
  const { actions, cookieFilter, outPort, outGroup, ...rest } = parseFlowSpec(text, options);
  if (!actions)
    throw fault({ text, offset: text.length }, "a flow needs actions", "End it with actions=..., or actions=drop.");
  if (cookieFilter || outPort !== undefined || outGroup !== undefined) {
    throw fault(
      { text, offset: 0 },
      "a new flow cannot have a cookie mask, out_port or out_group",
      "They select existing flows.",
    );
  }
  return { table: 0, priority: DEFAULT_PRIORITY, cookie: 0n, ...rest, actions };
}
