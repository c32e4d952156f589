import { join } from "node:path";
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import { remarksOn } from "../../analysis/remarks.ts";
import { Lab } from "../../lab/lab.ts";
import type { ScenarioResult } from "../../lab/result.ts";
import { tracePage } from "../../pictures/page/trace-page.ts";
import { stepJson } from "../../report/json.ts";
import { reportScenario, reportTrace } from "../../report/text.ts";
import { writeAtomically } from "../files.ts";

/** Runs a failed scenario again, with captures on. It does the same again, so those that pass need never capture. */
export async function saveArtifacts(scenario: Scenario, failed: ScenarioResult, folder: string): Promise<void> {
  const save = (name: string, contents: string | Uint8Array): void => writeAtomically(join(folder, name), contents);
  save("report.txt", reportScenario(failed));
  const lab = Lab.build(scenario, { capture: true });
  // Laying out a page takes longer than most scenarios, and later failures often follow from the first.
  let hasPage = false;
  for (const [index, step] of scenario.steps.entries()) {
    const result = lab.runStep(step);
    if (result.passed) continue;
    save(`step-${index + 1}.json`, `${JSON.stringify(stepJson(result))}\n`);
    if (!result.trace) continue;
    save(`step-${index + 1}.trace.txt`, reportTrace(result, "openflow"));
    if (hasPage) continue;
    hasPage = true;
    save(`step-${index + 1}.html`, await tracePage(lab, result, "summary", remarksOn(result.trace, lab.network)));
  }
  for (const [name, bytes] of lab.captures?.files() ?? []) save(name, bytes);
}
