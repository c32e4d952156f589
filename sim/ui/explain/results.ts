import { describeFrame } from "../../../datapath/packet/codec.ts";
import type { StepResult } from "../../lab/result.ts";
import { outcomeSpan } from "../../report/text.ts";
import { withoutMacs } from "../../trace/render.ts";
import { counted, type Line } from "../../trace/terminal.ts";
import type { Sources } from "../model/sources.ts";
import { heading } from "./fields.ts";
import { quoteSource } from "./quotes.ts";

/** A flood is not listed beyond this many lines. */
export const MAX_LISTED = 20;

export function mismatchLines({ mismatches }: StepResult): Line[] {
  return mismatches.flatMap(({ field, expected, actual }): Line[] => [
    ...heading(`The step fails on its ${field}`),
    ...expected.split("\n").map((text): Line => ["  ", ["faint", "expected "], ["good", text]]),
    ...actual.split("\n").map((text): Line => ["  ", ["faint", "actual   "], ["bad", text]]),
  ]);
}

/** What a step did as a whole. */
export function resultLines(result: StepResult, sources: Sources): Line[] {
  const { frames = [], delivered = [], lease = [], output, log = [], drop, via = [], server } = result;
  const section = (title: string, texts: readonly string[]): Line[] =>
    texts.length === 0 ? [] : [...heading(title), ...texts.map((text) => [`  ${text}`])];
  const arrivals = [
    ...[...frames].flatMap(([name, list]) => list.map((frame) => `${name}: ${withoutMacs(describeFrame(frame))}`)),
    ...[...delivered].map(([name, count]) => `${name}: ${counted(count, "frame")}`),
  ];
  return [
    [result.title, "  ", outcomeSpan(result)],
    ...(drop ? [[["changed", drop.reason]] satisfies Line] : []),
    ...mismatchLines(result),
    ...section("Way", via.length === 0 ? [] : [via.join(" → ")]),
    ...section("Server", server ? [`${server.name}, which sees the client as ${server.peer}`] : []),
    ...section("Arrived", arrivals.slice(0, MAX_LISTED)),
    ...section(
      "Lease",
      [...lease].map((option) => option.join(" = ")),
    ),
    ...section("Output", output ? output.trimEnd().replaceAll("\t", "  ").split("\n") : []),
    ...section("Log", log),
    ...quoteSource(result.step.source, sources),
  ];
}
