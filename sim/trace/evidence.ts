/** The event behind each step of a trace, for views that ask more of a live lab than plain data can hold. */
import type { TraceEvent } from "../../datapath/bridge/trace.ts";
import type { TraceStep } from "./model.ts";

/** A constructor that returns an object makes it the `this` of its subclass. */
class Lender {
  constructor(target: object) {
    return target;
  }
}

/** Puts a private field on a plain object. Nothing else sees it, and it is far cheaper than an entry in a WeakMap. */
class Evidence extends Lender {
  readonly #event: TraceEvent;

  constructor(step: TraceStep, event: TraceEvent) {
    super(step);
    this.#event = event;
  }

  static of(step: object): TraceEvent | undefined {
    return #event in step ? step.#event : undefined;
  }
}

/** `step` must be new. */
export function withEvidence(step: TraceStep, event: TraceEvent): TraceStep {
  return new Evidence(step, event) as object as TraceStep;
}

/** Only lookups and conntrack have it, and not once they have been through JSON. */
export function evidenceOf(step: TraceStep): TraceEvent | undefined {
  return Evidence.of(step);
}
