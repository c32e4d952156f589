import type { Scenario } from "../../topology/scenario/scenario.ts";
import { Lab, type LabOptions } from "./lab.ts";
import type { ScenarioResult, StepResult } from "./result.ts";

export interface RunOptions extends LabOptions {
  readonly onBuilt?: ((lab: Lab) => void) | undefined;
  readonly onStep?: ((result: StepResult, index: number) => void) | undefined;
}

/** Builds a scenario's lab and runs every step, even after one has failed. */
export function runScenario(scenario: Scenario, options: RunOptions = {}): ScenarioResult {
  const lab = Lab.build(scenario, options);
  options.onBuilt?.(lab);
  const steps = scenario.steps.map((step, index) => {
    const result = lab.runStep(step);
    options.onStep?.(result, index);
    return result;
  });
  const { file, name } = scenario;
  const passed = steps.every((step) => step.passed);
  return { file, name, passed, steps, warnings: lab.warnings, captures: lab.captures?.files() };
}
