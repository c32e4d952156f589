/** Sound input to start from: the examples and the recorded cases. */
import { readFileSync } from "node:fs";
import { Lab } from "../../sim/lab/lab.ts";
import type { StepResult } from "../../sim/lab/result.ts";
import { stepJson } from "../../sim/report/json.ts";
import { renderTrace } from "../../sim/trace/render.ts";
import { loadScenario } from "../../topology/scenario/load.ts";
import type { Scenario } from "../../topology/scenario/scenario.ts";
import { projectPath, scenariosIn } from "../support/lab.ts";
import type { Round } from "./fuzz.ts";

export function readText(path: string): string {
  return readFileSync(projectPath(path), "utf8");
}

export function filesIn(...folders: string[]): string[] {
  return folders.flatMap((folder) => scenariosIn(folder).map((name) => `${folder}/${name}`));
}

const OVN_CASES = ["acl", "features", "gateways", "routing", "services", "switching"];

export const EXAMPLES = filesIn("scenarios");
export const OVN_FILES = [
  ...EXAMPLES.filter((file) => !file.includes("vswitch/")),
  ...filesIn(...OVN_CASES.map((name) => `test/cases/${name}`)),
];
export const SWITCH_FILES = filesIn("scenarios/vswitch", "test/cases/vswitch", "test/cases/openflow");

const loaded = new Map<string, Scenario>();

export function scenarioOf(file: string): Scenario {
  if (!loaded.has(file)) loaded.set(file, loadScenario(projectPath(file)));
  return loaded.get(file)!;
}

/** The lab of one of `files`, part of the way through its steps, and the steps that are left. */
export function someLab(round: Round, files: readonly string[]) {
  const file = round.pick(files);
  const scenario = scenarioOf(file);
  const options = { keepTraces: round.oneIn(2), eager: round.oneIn(4) };
  const done = round.below(Math.min(scenario.steps.length, 8));
  round.notes.push(`${file} after step ${done}, ${JSON.stringify(options)}`);
  const lab = Lab.build(scenario, options);
  for (const step of scenario.steps.slice(0, done)) lab.runStep(step);
  return { lab, steps: scenario.steps.slice(done, done + 6) };
}

/** Makes every report of a step. */
export function report(result: StepResult): string {
  const { trace } = result;
  const traces = trace ? [renderTrace(trace, "summary"), renderTrace(trace, "openflow")] : [];
  return [JSON.stringify(stepJson(result)), ...traces].join("\n");
}
