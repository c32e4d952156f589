/** The pieces of a line that every level of a trace draws alike. */
import type { Cause, Change, LookupStep } from "./model.ts";
import type { Line, Span } from "./terminal.ts";

export const STAGE_WIDTH = 22;

export function label(text: string): Span {
  return ["stage", `${text} `.padEnd(STAGE_WIDTH)];
}

export function changeSpan({ field, kind, meaning, before, after }: Change): Span {
  if (kind === "header") return ["changed", `${field} ${before} → ${after}`];
  return ["changed", meaning ? `${field} = ${meaning} ${after}` : `${field} = ${after}`];
}

/** Whether a flow is one that every switch or router has, whatever its configuration. */
export function isStandard(cause: Cause | undefined): boolean {
  return cause?.table === "Logical_Switch" || cause?.table === "Logical_Router";
}

export function sourceSpans(cause: Cause | undefined): Span[] {
  return cause?.source === undefined || isStandard(cause) ? [] : [["faint", `  ${cause.source}`]];
}

export function joined(spans: readonly Span[]): Span[] {
  const all: Span[] = [];
  for (const span of spans) {
    if (all.length > 0) all.push(", ");
    all.push(span);
  }
  return all;
}

export function flowSpans({ openflow, cause }: LookupStep): Span[] {
  if (!openflow) return ["no match"];
  return [[`priority=${openflow.priority}`, openflow.match].filter(Boolean).join(","), ...sourceSpans(cause)];
}

export function changeLines(changes: readonly Change[]): Line[] {
  return changes.map((change) => [changeSpan(change)]);
}
