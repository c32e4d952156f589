/** The event behind each step of a trace, for views that ask more of a live lab than plain data can hold. */
import type { TraceEvent } from "../../datapath/bridge/trace.ts";
import type { TraceStep } from "./model.ts";

/** JSON leaves a symbol out, and it costs far less than an entry in a WeakMap. */
const EVIDENCE = Symbol("evidence");

type Evidenced = TraceStep & { readonly [EVIDENCE]?: TraceEvent };

export function withEvidence(step: TraceStep | undefined, event: TraceEvent): TraceStep | undefined {
  return step && Object.defineProperty(step, EVIDENCE, { value: event, configurable: true });
}

/** Nothing for a step that has been through JSON. */
export function evidenceOf(step: Evidenced): TraceEvent | undefined {
  return step[EVIDENCE];
}
