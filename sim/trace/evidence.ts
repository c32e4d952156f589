/** The event behind each step of a trace, for views that ask more of a live lab than plain data can hold. */
import type { TraceEvent } from "../../datapath/bridge/trace.ts";
import type { TraceStep } from "./model.ts";

const events = new WeakMap<TraceStep, TraceEvent>();

export function withEvidence(step: TraceStep | undefined, event: TraceEvent): TraceStep | undefined {
  if (step) events.set(step, event);
  return step;
}

/** Nothing for a step that has been through JSON. */
export function evidenceOf(step: TraceStep): TraceEvent | undefined {
  return events.get(step);
}
