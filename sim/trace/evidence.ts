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

export function withEvidence(step: TraceStep | undefined, event: TraceEvent): TraceStep | undefined {
  return step && !Evidence.of(step) ? (new Evidence(step, event) as object as TraceStep) : step;
}

/** Nothing for a step that has been through JSON. */
export function evidenceOf(step: TraceStep): TraceEvent | undefined {
  return Evidence.of(step);
}
