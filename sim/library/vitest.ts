/** Importing this adds matchers for a `Lab`'s results to Vitest's `expect`. A failure prints the trace. */

import { expect } from "vitest";
import type { Drop, Result } from "./types.ts";

/** A stage, or details that must all hold. `reason` is a part of the reason's text. */
type Place = string | { readonly [Key in "stage" | "chassis" | "datapath" | "code" | "reason"]?: string };

interface LabMatchers<R> {
  /** The conversation was answered, or the frame arrived: by or at this endpoint, if one is given. */
  toReach(endpoint?: string): R;
  /** It was dropped, anywhere. */
  toBeDropped(): R;
  /** It was dropped at this stage, or with these details. */
  toBeDroppedAt(place: Place): R;
  /** It was refused with a reset or an ICMP error: in this place, if one is given. */
  toBeRejected(place?: Place): R;
}

declare module "vitest" {
  // oxlint-disable-next-line typescript/no-explicit-any -- It must repeat Vitest's own declaration.
  interface Matchers<T = any> extends LabMatchers<T> {}
}

const DETAILS = ["stage", "chassis", "datapath", "code", "reason"] as const;

interface Judgement {
  readonly pass: boolean;
  message(): string;
}

/** Steps that send nothing are refused, because a claim about them could never fail. */
function resultOf(received: unknown): Result {
  const result = received as Result | null | undefined;
  if (typeof result?.explain !== "function" || !result.delivered) {
    throw new TypeError('this matcher takes the result of a step, as in expect(lab.ping("a", "b"))');
  }
  // Neither a claim nor its negation may pass.
  if (result.drop?.code === "unknown")
    throw new Error(`the outcome of ${result.name} is unknown\n\n${result.explain()}`);
  if (result.verdict ?? result.drop ?? Object.keys(result.delivered).length > 0) return result;
  throw new TypeError(`"${result.name}" has no verdict, no drop and no frames to match`);
}

function verdictOf({ verdict, delivered }: Result): string {
  return verdict ?? (Object.keys(delivered).length > 0 ? "reachable" : "dropped");
}

function reached({ server, delivered }: Result): string[] {
  return server ? [server.name] : Object.keys(delivered);
}

function isAt(drop: Drop | undefined, place: Place): boolean {
  const details = Object.entries(typeof place === "string" ? { stage: place } : (place ?? {}));
  if (details.length === 0 || details.some(([key]) => !DETAILS.some((known) => known === key))) {
    throw new TypeError(`a place is a stage, or an object with some of ${DETAILS.join(", ")}`);
  }
  return details.every(([key, value]) =>
    key === "reason" ? drop?.reason.includes(value) : drop?.[key as keyof Drop] === value,
  );
}

function placeText(place: Place | undefined): string {
  return place === undefined ? "" : ` at ${typeof place === "string" ? place : JSON.stringify(place)}`;
}

function judge(result: Result, claim: string, pass: boolean): Judgement {
  const verdict = verdictOf(result);
  const actual =
    verdict === "reachable"
      ? `it reached ${reached(result).join(", ") || "its destination"}`
      : `it was ${verdict}${placeText(result.drop?.stage)}`;
  return {
    pass,
    message: () => `expected ${result.name} ${pass ? "not " : ""}to ${claim}, but ${actual}\n\n${result.explain()}`,
  };
}

function ending(received: unknown, verdict: "dropped" | "rejected", place?: Place): Judgement {
  const result = resultOf(received);
  const isThere = place === undefined || isAt(result.drop, place);
  return judge(result, `be ${verdict}${placeText(place)}`, isThere && verdictOf(result) === verdict);
}

expect.extend({
  toReach(received: unknown, endpoint?: string) {
    const result = resultOf(received);
    const isThere = endpoint === undefined || reached(result).includes(endpoint);
    return judge(result, `reach ${endpoint ?? "its destination"}`, isThere && verdictOf(result) === "reachable");
  },
  toBeDropped: (received: unknown) => ending(received, "dropped"),
  toBeDroppedAt: (received: unknown, place?: Place) => ending(received, "dropped", place ?? {}),
  toBeRejected: (received: unknown, place?: Place) => ending(received, "rejected", place),
});
