import { describeFrame } from "../../datapath/packet/codec.ts";
import type { Scenario } from "../../topology/scenario/scenario.ts";
import { titleOf } from "../lab/title.ts";
import type { ReportOptions } from "../report/text.ts";
import { traceParts } from "../trace/render.ts";
import { counted, Inset, type Line, paint, type PaintOptions, type Part, type Span } from "../trace/terminal.ts";
import type { FrameComparison } from "./compare.ts";

type Comparisons = readonly FrameComparison[];

function count(comparisons: Comparisons, ...verdicts: FrameComparison["verdict"][]): number {
  return comparisons.filter(({ verdict }) => verdicts.includes(verdict)).length;
}

/** A line for each step, and the details of each frame that differs. */
export function reportComparison(scenario: Scenario, steps: readonly Comparisons[], options: ReportOptions): string {
  const { name, file } = scenario;
  const heading: Line = name === file ? [["strong", name]] : [["strong", name], "  ", ["faint", file]];
  const body = steps.flatMap((frames, index) => [
    stepLine(titleOf(scenario.steps[index]), frames),
    new Inset(
      2,
      frames.filter(({ verdict }) => verdict === "differs").flatMap((frame) => differenceLines(frame, options)),
    ),
  ]);
  return paint([heading, new Inset(2, body)], options);
}

export function reportAgreement(frames: Comparisons, version: string, options: PaintOptions): string {
  const [differing, skipped] = [count(frames, "differs"), count(frames, "skipped")];
  const compared = counted(frames.length - skipped, "frame");
  const summary: Span =
    differing > 0
      ? ["bad", `${differing} of ${compared} fared differently on ${version}`]
      : ["good", `${compared} fared the same on ${version}`];
  return paint([[summary, skipped > 0 ? `, and ${skipped} could not be compared` : ""]], options);
}

function stepLine(title: string, frames: Comparisons): Line {
  if (frames.length === 0) return [["faint", "·"], " ", title];
  const [differing, skipped] = [count(frames, "differs"), count(frames, "skipped")];
  const notes = [
    differing > 0 ? `${differing} of ${counted(frames.length, "frame")} differed` : counted(frames.length, "frame"),
    ...(count(frames, "choice") > 0 ? ["real OVN made another of the possible choices"] : []),
    ...(skipped > 0 ? [`${skipped} not compared`] : []),
    ...(frames.some(({ move }) => move.isCutShort) ? ["the real userspace datapath ran out of passes"] : []),
  ];
  return [differing > 0 ? ["bad", "✗"] : ["good", "✓"], " ", title, "  ", ["faint", notes.join("; ")]];
}

function differenceLines({ move, result }: FrameComparison, { level = "summary" }: ReportOptions): Part[] {
  const place: Line[] = move.source ? [[["faint", `${move.source.file}:${move.source.line}`]]] : [];
  const side = (label: string, text: string): Line[] =>
    text.split("\n").map((line, index) => [`  ${(index === 0 ? label : "").padEnd(10)}`, line]);
  return [
    ...place,
    [["strong", move.from.text], " sent ", describeFrame(move.frame)],
    ...result.mismatches.flatMap(({ field, expected, actual }): Line[] => [
      [["strong", field.replace(/^frames\./, "at ")]],
      ...side("real OVN", expected),
      ...side("ovnlab", actual),
    ]),
    [],
    ...(result.trace ? [...traceParts(result.trace, level), []] : []),
  ];
}
