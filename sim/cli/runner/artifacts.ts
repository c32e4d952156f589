import { join } from "node:path";
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import { runScenario } from "../../lab/run.ts";
import { stepJson } from "../../report/json.ts";
import { reportScenario, reportTrace } from "../../report/text.ts";
import { writeAtomically } from "../files.ts";

/** Runs a failed scenario again, with captures on. It does the same again, so those that pass need never capture. */
export function saveArtifacts(scenario: Scenario, folder: string): void {
  const result = runScenario(scenario, { capture: true });
  const save = (name: string, contents: string | Uint8Array): void => writeAtomically(join(folder, name), contents);
  save("report.txt", reportScenario(result));
  for (const [name, bytes] of result.captures ?? []) save(name, bytes);
  result.steps.forEach((step, index) => {
    if (step.passed) return;
    save(`step-${index + 1}.json`, `${JSON.stringify(stepJson(step))}\n`);
    if (step.trace) save(`step-${index + 1}.trace.txt`, reportTrace(step, "openflow"));
  });
}
