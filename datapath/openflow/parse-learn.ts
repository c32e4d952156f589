import type { ActionScope } from "./action-scope.ts";
import type { LearnAction, LearnSpec } from "./action.ts";
import { isWholeField, type Subfield } from "./field.ts";
import { DEFAULT_PRIORITY } from "./flow.ts";
import { parseBits, parseNumber, readInteger } from "./literals.ts";
import { Match } from "./match.ts";
import { fieldPart, findField, parseSubfield, parseTable } from "./names.ts";
import { arrow, checkWidths } from "./parse-writes.ts";
import { keyOf, prerequisiteHolds, PREREQUISITES } from "./prerequisites.ts";
import { type Draft, fault, type Item, items, type Span, unknownKey } from "./syntax.ts";
import { isExact, parseValue } from "./values.ts";

const SHORT_NUMBERS = new Map([
  ["priority", "priority"],
  ["idle_timeout", "idleTimeout"],
  ["hard_timeout", "hardTimeout"],
  ["fin_idle_timeout", "finIdleTimeout"],
  ["fin_hard_timeout", "finHardTimeout"],
] as const) as ReadonlyMap<string, "priority" | `${"idle" | "hard" | "finIdle" | "finHard"}Timeout`>;

const KEYWORDS = [
  ...SHORT_NUMBERS.keys(),
  "table",
  "cookie",
  "limit",
  "result_dst",
  "send_flow_rem",
  "delete_learned",
  "load",
  "output",
];

export function parseLearn({ value: list }: Item, scope: ActionScope): LearnAction {
  const specs: LearnSpec[] = [];
  const learn: Draft<LearnAction> = { type: "learn", table: 1, priority: DEFAULT_PRIORITY, specs };
  let learned = Match.all;
  for (const item of items(list)) {
    const { key, value } = item;
    const property = SHORT_NUMBERS.get(key.text);
    if (property) learn[property] = parseNumber(value, key.text, 0xffff);
    else if (key.text === "table") learn.table = parseTable(value, scope.options);
    else if (key.text === "cookie") learn.cookie = parseBits(value, 64, "a cookie");
    else if (key.text === "limit") learn.limit = parseNumber(value, "limit", 0xffffffff);
    else if (key.text === "result_dst") learn.result = parseResultBit(value, scope);
    else if (key.text === "send_flow_rem") learn.sendFlowRemoved = true;
    else if (key.text === "delete_learned") learn.deleteLearned = true;
    else if (key.text === "output") specs.push({ type: "output", from: scope.source(value) });
    else {
      const spec = key.text === "load" ? parseLoad(item, scope) : parseMatchSpec(item, scope);
      checkLearnedField(spec.to, learned, key);
      if (spec.type === "match" && typeof spec.from === "bigint") learned = learned.withSubfield(spec.to, spec.from);
      specs.push(spec);
    }
  }
  return learn;
}

type FieldSpec = Extract<LearnSpec, { to: Subfield }>;

/** The flow that is learned must itself match the prerequisites of the fields that it names. */
function checkLearnedField({ field }: Subfield, learned: Match, at: Span): void {
  if (!field.prerequisite || prerequisiteHolds(field, keyOf(learned))) return;
  const hint = `Before it, give the eth_type and other values that stand for ${PREREQUISITES[field.prerequisite].example}.`;
  throw fault(at, `the learned flow lacks the prerequisite of ${field.name}`, hint);
}

export function parseResultBit(span: Span, scope: ActionScope): Subfield {
  const bit = scope.destination(span);
  if (bit.bits !== 1) throw fault(span, `the result is 1 bit, not ${bit.bits}`, `Write ${bit.field.name}[0].`);
  return bit;
}

function parseLoad(item: Item, scope: ActionScope): FieldSpec {
  const [source, destination] = arrow(item);
  const to = parseSubfield(destination, scope.options);
  if (!to.field.writable) throw fault(destination, `${to.field.name} is read-only`);
  return { type: "load", from: parseSource(source, to, scope), to };
}

function parseMatchSpec({ key, value }: Item, scope: ActionScope): FieldSpec {
  if (!findField(fieldPart(key), scope.options)) throw unknownKey(key, "learn", KEYWORDS);
  const to = parseSubfield(key, scope.options);
  return { type: "match", from: parseSource(value.text === "" ? key : value, to, scope), to };
}

function parseSource(span: Span, to: Subfield, scope: ActionScope): Subfield | bigint {
  if (findField(fieldPart(span), scope.options)) {
    const from = scope.source(span);
    checkWidths(from, to, span);
    return from;
  }
  if (!isWholeField(to) || readInteger(span.text) !== undefined) return parseBits(span, to.bits, to.field.name);
  const { value, mask } = parseValue(to.field, span, scope.options);
  if (!isExact(to.field, mask))
    throw fault(span, "learn takes no masks", `Name the bits, as in ${to.field.name}[0..7].`);
  return value;
}
