import { test } from "vitest";
import { Lab } from "../../sim/lab/lab.ts";
import { checkActions, checkMatch } from "../../sim/lflow/check.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { projectPath } from "../support/lab.ts";
import { EXAMPLES, readText, report } from "./corpus.ts";
import { expectBothOutcomes, fuzz, type Round } from "./fuzz.ts";
import { mutate } from "./mutate.ts";

const FILES = [...EXAMPLES, "test/topology/scenario/every-key.yaml"];
const linesOf = (file: string) => readText(file).match(/^ *[^#\s].*/gm) ?? [];
const LINES = FILES.flatMap(linesOf);

/** Changes a line, drops it, or gives it the value or the whole text of another. */
function edit(round: Round, lines: string[]): string {
  const at = round.below(lines.length);
  const [line, margin, key] = /^( *(?:- )?)([^:]*).*/.exec(lines[at]) ?? [];
  const alike = LINES.filter((other) => other.startsWith(margin) && other[margin.length] !== " ");
  const edits = [
    () => "",
    () => round.pick(alike) ?? "",
    () => `${margin}${key}:${round.pick(LINES).replace(/^[^:]*:?/, "")}`,
  ];
  lines[at] = round.oneIn(3) ? round.pick(edits)() : margin + mutate(round, (line ?? "").slice(margin.length), LINES);
  return `line ${at + 1}: ${lines[at]}`;
}

test("a scenario runs or gives an input error", () => {
  const totals = fuzz(200, (round) => {
    const file = round.pick(FILES);
    const lines = linesOf(file);
    const edits = Array.from({ length: round.pick([1, 1, 2]) }, () => edit(round, lines));
    round.attempt(`${file} without comments, ${edits.join(", ")}`, () => {
      const scenario = parseScenario(lines.join("\n"), projectPath(file), { checkMatch, checkActions });
      const lab = Lab.build(scenario);
      for (const step of scenario.steps) report(lab.runStep(step));
    });
  });
  expectBothOutcomes(totals);
});
