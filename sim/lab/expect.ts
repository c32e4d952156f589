import type { DropExpectation, Expectation, TextExpectation } from "../../topology/scenario/scenario.ts";
import type { Drop } from "../trace/model.ts";
import { UNKNOWN } from "../trace/unknown.ts";
import { frameMismatches } from "./frame-match.ts";
import type { Mismatch, Outcome } from "./result.ts";

const NONE = "none";

/** Every way in which an outcome misses its expectation. */
export function mismatchesOf(expected: Expectation, outcome: Outcome): Mismatch[] {
  const verdict = compare("verdict", expected.verdict, verdictOf(outcome));
  // The details of a wrong verdict would only say it again.
  if (verdict.length > 0) return verdict;
  return [
    ...(expected.drop ? dropMismatches(expected.drop, outcome.drop) : []),
    ...(expected.frames ? frameMismatches(expected.frames, outcome.frames ?? new Map()) : []),
    ...(expected.delivered ? countMismatches(expected.delivered, countsOf(outcome)) : []),
    ...(expected.via ? viaMismatches(expected.via, outcome.via ?? []) : []),
    ...compare("seen-as", expected.seenAs, outcome.server?.peer),
    ...(expected.backend ? backendMismatches(expected.backend, outcome.server?.name) : []),
    ...[...(expected.lease ?? [])].flatMap(([name, value]) =>
      compare(`lease.${name}`, value, outcome.lease?.get(name)),
    ),
    ...(expected.log ? textMismatches("log", expected.log, outcome.log?.join("\n") ?? "") : []),
    ...(expected.output ? textMismatches("output", expected.output, outcome.output ?? "") : []),
  ];
}

function compare(field: string, expected: string | undefined, actual: string | undefined): Mismatch[] {
  return expected === undefined || expected === actual ? [] : [{ field, expected, actual: actual ?? NONE }];
}

function countsOf({ frames, delivered }: Outcome): ReadonlyMap<string, number> {
  return delivered ?? new Map([...(frames ?? [])].map(([endpoint, list]) => [endpoint, list.length]));
}

function verdictOf(outcome: Outcome): string {
  if (outcome.drop?.code === UNKNOWN) return UNKNOWN;
  return outcome.verdict ?? (countsOf(outcome).size > 0 ? "reachable" : "dropped");
}

function dropMismatches({ stage, chassis, code, reason }: DropExpectation, drop: Drop | undefined): Mismatch[] {
  const hasReason = reason === undefined || drop?.reason.includes(reason);
  return [
    ...compare("stage", stage, drop?.stage),
    ...compare("chassis", chassis, drop?.chassis),
    ...compare("code", code, drop?.code),
    ...(hasReason ? [] : [{ field: "reason", expected: containing(reason), actual: drop?.reason ?? NONE }]),
  ];
}

function countMismatches(expected: ReadonlyMap<string, number>, actual: ReadonlyMap<string, number>): Mismatch[] {
  return [...new Set([...expected.keys(), ...actual.keys()])].flatMap((endpoint) =>
    compare(`delivered.${endpoint}`, String(expected.get(endpoint) ?? 0), String(actual.get(endpoint) ?? 0)),
  );
}

function viaMismatches(expected: readonly string[], actual: readonly string[]): Mismatch[] {
  const found = actual.reduce((count, chassis) => count + (chassis === expected[count] ? 1 : 0), 0);
  if (found === expected.length) return [];
  return [{ field: "via", expected: expected.join(", "), actual: actual.join(", ") || NONE }];
}

function backendMismatches(expected: readonly string[], actual: string | undefined): Mismatch[] {
  return actual !== undefined && expected.includes(actual) ? [] : compare("backend", expected.join(" or "), actual);
}

function textMismatches(field: string, { contains, lacks, equals }: TextExpectation, text: string): Mismatch[] {
  const unmet = [
    ...contains.filter((part) => !text.includes(part)).map(containing),
    ...lacks.filter((part) => text.includes(part)).map((part) => `text without ${JSON.stringify(part)}`),
    ...(equals === undefined || tidy(equals) === tidy(text) ? [] : [equals]),
  ];
  return unmet.length === 0 ? [] : [{ field, expected: unmet.join("\n"), actual: text || "nothing" }];
}

function containing(part: string): string {
  return `text with ${JSON.stringify(part)}`;
}

function tidy(text: string): string {
  const lines = text.trim().split("\n");
  return lines.map((line) => line.trimEnd()).join("\n");
}
