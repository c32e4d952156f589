/** Each case holds the frames that real OVN 23.03 and Open vSwitch 3.1 delivered. Never edit them by hand. */
import { expect, test } from "vitest";
import { runScenario } from "../../sim/lab/run.ts";
import { reportScenario } from "../../sim/report/text.ts";
import { loadScenario } from "../../topology/scenario/load.ts";
import { projectPath, scenariosIn } from "../support/lab.ts";

test.each(scenariosIn("test/cases"))("%s delivers what real OVN did", (name) => {
  const scenario = loadScenario(projectPath(`test/cases/${name}`));
  expect(scenario.steps.some((step) => step.expect?.frames)).toBe(true);
  // A traced frame takes the plain path through the tables, and an untraced one the flow cache.
  for (const tracing of [true, false]) {
    const result = runScenario(scenario, { tracing });
    const failed = result.steps.filter(({ passed }) => !passed).slice(0, 1);
    expect(result.passed, reportScenario({ ...result, steps: failed })).toBe(true);
  }
});
