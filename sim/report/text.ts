import { describeFrame } from "../../datapath/packet/codec.ts";
import type { ScenarioResult, StepResult } from "../lab/result.ts";
import type { TraceLevel } from "../trace/model.ts";
import { dropLines, traceParts } from "../trace/render.ts";
import {
  counted,
  indent,
  Inset,
  paint,
  type Line,
  type PaintOptions,
  type Part,
  type Span,
} from "../trace/terminal.ts";
import type { CoveredRule } from "./file-report.ts";

export interface ReportOptions extends PaintOptions {
  /** The detail in the traces of failed steps. */
  readonly level?: TraceLevel | undefined;
}

/** A flood is not listed beyond this many lines. */
const MAX_LISTED = 10;

/** A line for each step, with the details of those that failed or that only report. */
export function reportScenario({ name, file, steps }: ScenarioResult, options: ReportOptions = {}): string {
  const heading: Line = name === file ? [["strong", name]] : [["strong", name], "  ", ["faint", file]];
  const body = steps.flatMap((step) => [stepLine(step), new Inset(2, detailLines(step, options.level ?? "summary"))]);
  return paint([heading, new Inset(2, body)], options);
}

export function reportTotals(results: readonly ScenarioResult[], options: PaintOptions = {}): string {
  const checked = results.flatMap(({ steps }) => steps).filter(({ step }) => step.expect !== undefined);
  const failed = checked.filter(({ passed }) => !passed).length;
  const scope = `in ${counted(results.length, "scenario")}`;
  const line: Span =
    failed === 0
      ? ["good", `${counted(checked.length, "expectation")} held ${scope}`]
      : ["bad", `${failed} of ${counted(checked.length, "expectation")} failed ${scope}`];
  return paint([[line]], options);
}

/** One step's trace, and its verdict. */
export function reportTrace(result: StepResult, level: TraceLevel, options: PaintOptions = {}): string {
  const trace = result.trace ? traceParts(result.trace, level) : [];
  return paint([...trace, [], [["strong", result.title], "  ", outcomeSpan(result)]], options);
}

/** The first way in which a failed step missed its expectation. */
export function failureSummary({ mismatches: [{ field, expected, actual }] }: StepResult): string {
  return `${field}: expected ${expected}, got ${actual}`;
}

/** The rules that no step hit, each with its place, and then the count. */
export function reportCoverage(rules: readonly CoveredRule[], options: PaintOptions = {}): string {
  const missed = rules.filter(({ hit }) => !hit);
  const lines = missed.map(({ text, source }): Line => [["faint", source ? `${source}  ` : ""], text]);
  const total: Span = [
    missed.length === 0 ? "good" : "changed",
    `Steps hit ${rules.length - missed.length} of ${counted(rules.length, "rule")}`,
  ];
  const heading: Line[] = missed.length === 0 ? [] : [[["strong", "Rules that no step hit"]]];
  return paint([...heading, ...indent(lines, 2), [total], []], options);
}

/** What differed from the expectation, then the trace. */
export function failureLines({ mismatches, trace, step }: StepResult, level: TraceLevel): Part[] {
  const lines = mismatches.flatMap(({ field, expected, actual }): Line[] => [
    [["strong", field]],
    ...labelled("  expected  ", "good", expected),
    ...labelled("  actual    ", "bad", actual),
  ]);
  if (step.source) lines.unshift([["faint", `${step.source.file}:${step.source.line}`]]);
  return trace ? [...lines, [], ...traceParts(trace, level), []] : lines;
}

function labelled(label: string, tone: "good" | "bad", text: string): Line[] {
  return linesOf(text).map((line, index) => [index === 0 ? label : " ".repeat(label.length), [tone, line]]);
}

function linesOf(text: string): string[] {
  return text.trimEnd().replaceAll("\t", "    ").split("\n");
}

export function markSpan({ passed, step }: StepResult): Span {
  return !passed ? ["bad", "✗"] : step.expect ? ["good", "✓"] : ["faint", "·"];
}

function stepLine(result: StepResult): Line {
  return [markSpan(result), " ", result.title, "  ", outcomeSpan(result)];
}

export function outcomeSpan({ verdict, lease, frames, delivered }: StepResult): Span {
  if (lease?.has("address")) return ["good", `leased ${lease.get("address")}`];
  if (verdict) return [verdict === "reachable" ? "good" : "changed", verdict];
  const counts = frames ? [...frames.values()].map((list) => list.length) : delivered && [...delivered.values()];
  if (!counts) return "";
  const total = counts.reduce((sum, count) => sum + count, 0);
  return ["faint", total === 0 ? "nothing arrived" : `${counted(total, "frame")} arrived`];
}

function detailLines(result: StepResult, level: TraceLevel): Part[] {
  if (!result.passed) return failureLines(result, level);
  if (result.trace) return [[], ...traceParts(result.trace, level), []];
  const isReport = result.step.expect === undefined;
  const drop = result.drop && (isReport || result.verdict) ? dropLines(result.drop) : [];
  return isReport ? [...drop, ...reportedLines(result)] : drop;
}

function reportedLines({ frames = new Map(), delivered = new Map(), lease = new Map(), output }: StepResult): Line[] {
  const arrivals: Line[] = [];
  for (const [endpoint, list] of frames) {
    for (const frame of list) arrivals.push([["strong", endpoint], "  ", describeFrame(frame)]);
  }
  for (const [endpoint, count] of delivered) arrivals.push([["strong", endpoint], "  ", counted(count, "frame")]);
  const more: Line[] = arrivals.length > MAX_LISTED ? [[["faint", `and ${arrivals.length - MAX_LISTED} more`]]] : [];
  return [
    ...arrivals.slice(0, MAX_LISTED),
    ...more,
    ...[...lease].map(([option, value]): Line => [["faint", `${option} `], value]),
    ...(output ? linesOf(output).map((line) => [line]) : []),
  ];
}
