/** One lookup as the OpenFlow level draws it. Most traces pass the same few flows, so each is drawn once. */
import type { Change, LookupStep } from "./model.ts";
import { changeLines, flowSpans } from "./spans.ts";
import { Inset, type Line, type Part, Refrain } from "./terminal.ts";

const DEPTH = 4;

interface Drawing extends Pick<LookupStep, "stage" | "aside" | "changes"> {
  readonly flow: Part;
  readonly whole: Part;
}

/** By the flow's text, which is one object in every trace, or by the table if nothing matched. */
const hits = new WeakMap<object, Drawing>();
const misses: (Drawing | undefined)[] = [];

export function tablePart(step: LookupStep): Part {
  const { table, stage, aside, openflow, changes } = step;
  const latest = openflow ? hits.get(openflow) : misses[table];
  const isSameFlow = latest?.aside === aside && latest.stage === stage;
  if (isSameFlow && areSame(latest.changes, changes)) return latest.whole;
  const flow = isSameFlow ? latest.flow : new Refrain([new Inset(aside ? DEPTH : 0, flowParts(step))]);
  const whole =
    changes.length === 0 ? flow : new Refrain([flow, new Inset(aside ? 2 * DEPTH : DEPTH, changeLines(changes))]);
  const drawing = { stage, aside, changes, flow, whole };
  if (openflow) hits.set(openflow, drawing);
  else misses[table] = drawing;
  return whole;
}

function flowParts(step: LookupStep): Part[] {
  const { table, stage, openflow, logical, purpose } = step;
  const name = stage === `table ${table}` ? "" : stage;
  const why = logical ? `${logical.match} ⇒ ${logical.actions}` : purpose;
  const heading: Line = [`${table}.`.padEnd(DEPTH), ["stage", name], ["faint", why === undefined ? "" : `  ${why}`]];
  return [heading, new Inset(DEPTH, openflow ? [flowSpans(step), [`actions=${openflow.actions}`]] : [flowSpans(step)])];
}

function areSame(some: readonly Change[], others: readonly Change[]): boolean {
  if (some.length !== others.length) return false;
  for (let at = 0; at < some.length; at++) {
    const one = some[at];
    const other = others[at];
    if (one.field !== other.field || one.meaning !== other.meaning || one.after !== other.after) return false;
    if (one.kind === "header" && one.before !== other.before) return false;
  }
  return true;
}
