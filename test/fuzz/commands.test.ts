import { expect, test } from "vitest";
import { lint } from "../../sim/analysis/lint/lint.ts";
import type { Lab } from "../../sim/lab/lab.ts";
import { toDot } from "../../sim/pictures/graph/dot.ts";
import { logicalDiagram } from "../../sim/pictures/graph/logical.ts";
import { physicalDiagram } from "../../sim/pictures/graph/physical.ts";
import { nbctlScript } from "../../topology/ctl/nbctl/export.ts";
import { splitCommands } from "../../topology/ctl/script.ts";
import { shellLine } from "../../topology/ctl/shell.ts";
import { formatDatabase } from "../../topology/ovsdb/files/write.ts";
import type { Step, Tool } from "../../topology/scenario/scenario.ts";
import { OVN_FILES, readText, report, scenarioOf, someLab, SWITCH_FILES } from "./corpus.ts";
import { expectBothOutcomes, fuzz, type Round } from "./fuzz.ts";
import { mutate, oddWord } from "./mutate.ts";
import { allRows, databaseOf, type DatabaseTool, oddChange, textsIn } from "./values.ts";

const VTEP_FILES = OVN_FILES.filter((file) => scenarioOf(file).vteps.length > 0);
const FILES = {
  nbctl: OVN_FILES,
  sbctl: OVN_FILES,
  vtepctl: VTEP_FILES,
  vsctl: [...SWITCH_FILES, ...OVN_FILES.slice(0, 20)],
  ofctl: SWITCH_FILES,
  appctl: SWITCH_FILES,
};
const TRANSCRIPTS = {
  nbctl: ["generic", "routers", "switches"],
  sbctl: ["southbound"],
  vsctl: ["vswitch"],
  vtepctl: ["vtep"],
};

function linesFor(tool: Tool, files: readonly string[]): string[] {
  const blocks = files
    .map(scenarioOf)
    .flatMap((scenario) => [
      ...[scenario, ...scenario.chassis, ...scenario.vteps].flatMap((owner) => owner[tool] ?? []),
      ...scenario.steps.flatMap((step) => (step.kind === tool ? step.blocks : [])),
    ]);
  const typed = (TRANSCRIPTS[tool] ?? []).flatMap((name) =>
    readText(`test/ctl/transcripts/${name}.txt`).match(/(?<=^\$ ).*/gm),
  );
  return [...blocks.flatMap(({ text }) => splitCommands(text).map(({ words }) => shellLine(words))), ...typed];
}

function someTarget(round: Round, { network }: Lab, tool: Tool): string {
  return round.pick([...(tool === "vtepctl" ? network.vteps : network.chassis).keys()]);
}

/** Fills in one of the usages that the tool's help lists. */
function fromUsage(round: Round, usage: string, names: readonly string[]): string {
  const word = () => shellLine([round.oneIn(3) ? oddWord(round) : round.pick(names)]);
  let line = usage;
  while (/\[[^[\]]*\]/.test(line)) line = line.replace(/\[([^[\]]*)\]/, (_, inner) => (round.oneIn(2) ? inner : ""));
  return line
    .replaceAll("...", "")
    .replace(/[\w-]+(?:\|[\w-]+)+/g, (choices) => round.pick(choices.split("|")))
    .replace(/\b[A-Z][A-Z_\d-]*\b/g, word);
}

/** The daemons must take whatever the databases hold, so only a step may be refused: its port may be gone. */
function carryOn(round: Round, lab: Lab, steps: readonly Step[]): void {
  lab.network.wait(3000);
  if (lab.scenario.usesOvn) lab.command("sbctl", undefined, ["lflow-list"]);
  const chassis = lab.network.chassis.get(someTarget(round, lab, "ofctl"));
  for (const bridge of chassis?.wake().bridges.values() ?? []) bridge.pager?.prepareAll();
  lint(lab.scenario, lab.network);
  toDot(physicalDiagram(lab, 10));
  toDot(logicalDiagram(lab, { ports: 10 }));
  round.attempt("export", () => nbctlScript(lab.network.nb.untyped));
  for (const step of steps) round.attempt(`the step on line ${step.source?.line}`, () => report(lab.runStep(step)));
}

test.each(Object.keys(FILES) as Tool[])("a line of %s works, or is refused and changes nothing", (tool) => {
  const samples = linesFor(tool, FILES[tool]);
  const totals = fuzz(6, (round) => {
    const { lab, steps } = someLab(round, FILES[tool]);
    const target = someTarget(round, lab, tool);
    const db = databaseOf(lab, tool === "ofctl" || tool === "appctl" ? "vsctl" : tool, target);
    const names = allRows(db).flatMap((row) => (typeof row.name === "string" ? [row.name, row.name] : [row._table]));
    const help = lab.command(tool, target, [tool === "appctl" ? "list-commands" : "--help"]);
    const usages = help.match(/(?<=^ {2}).*/gm) ?? [];
    for (let count = 0; count < 40; count++) {
      const line = round.oneIn(2)
        ? mutate(round, round.pick(samples), samples)
        : fromUsage(round, round.pick(usages), round.oneIn(4) ? textsIn(db) : ["x", ...names]);
      lab.network.settle();
      const before = count % 8 === 0 && tool !== "vsctl" ? formatDatabase(db) : undefined;
      const output = round.attempt(`${target}: ${line}`, () =>
        lab.command(tool, target, splitCommands(line)[0]?.words ?? []),
      );
      if (before && output === undefined) expect(formatDatabase(db)).toBe(before);
    }
    carryOn(round, lab, steps);
  });
  expectBothOutcomes(totals);
});

test.each<[DatabaseTool, number]>([
  ["nbctl", 25],
  ["sbctl", 15],
  ["vsctl", 15],
  ["vtepctl", 4],
])("no value that %s can set stops a daemon", (tool, rounds) => {
  const totals = fuzz(rounds, (round) => {
    const { lab, steps } = someLab(round, FILES[tool]);
    const target = someTarget(round, lab, tool);
    const context = { warn: () => undefined, readFile: () => "" };
    for (let count = 2 + round.below(20); count > 0; count--) {
      const words = oddChange(round, tool, databaseOf(lab, tool, target));
      round.attempt(`${target}: ${shellLine(words)}`, () => lab.network.command(tool, target, words, context));
      lab.network.settle();
    }
    lab.context.guests.restart();
    carryOn(round, lab, steps);
  });
  expectBothOutcomes(totals);
});
