import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { StepResult } from "../../sim/lab/result.ts";
import { type RunOptions, runScenario } from "../../sim/lab/run.ts";
import { checkActions, checkMatch } from "../../sim/lflow/check.ts";
import { parseScenario } from "../../topology/scenario/load.ts";

/** The path of something in the project. */
export function projectPath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** Every scenario under a folder of the project, by its path from there. */
export function scenariosIn(folder: string): string[] {
  const names = readdirSync(projectPath(folder), { recursive: true, encoding: "utf8" });
  return names.filter((name) => name.endsWith(".yaml")).sort();
}

export function run(text: string, options?: RunOptions) {
  return runScenario(parseScenario(text, "lab.yaml", { checkMatch, checkActions }), options);
}

/** Runs a scenario's text with these steps, each a line of YAML. */
export function runSteps(network: string, steps: string[], options?: RunOptions): readonly StepResult[] {
  return run(`${network}\nsteps:\n${steps.map((step) => `  - ${step}\n`).join("")}`, options).steps;
}

/** `lab.yaml:LINE` for the line of a scenario's text that holds `part`. */
export function lineOf(text: string, part: string): string {
  return `lab.yaml:${text.split("\n").findIndex((line) => line.includes(part)) + 1}`;
}
