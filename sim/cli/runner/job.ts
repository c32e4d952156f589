/** All that `run` does for one file, on whichever thread. What only an option needs is loaded when it is given. */

import { join } from "node:path";
import { InputError, type Warn, type Warning } from "../../../datapath/base/errors.ts";
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import { runScenario } from "../../lab/run.ts";
import type { FileReport } from "../../report/file-report.ts";
import { writeAtomically } from "../files.ts";
import { loadChecked } from "../scenarios.ts";
import type { Settings } from "./settings.ts";

export interface Job {
  readonly file: string;
  /** Names its subfolder of captures and of artifacts. */
  readonly folder: string;
  /** A scenario that is the only one puts its captures in no subfolder. */
  readonly isAlone: boolean;
}

type OnProgress = (text: string) => void;

/** Returns nothing if the filter leaves the scenario out. */
export async function runJob(job: Job, settings: Settings, onProgress: OnProgress): Promise<FileReport | undefined> {
  const { file, folder } = job;
  const { filter, update, artifacts } = settings;
  const heard: Warning[] = [];
  try {
    if (settings.connect !== undefined) {
      const result = await (await import("../../serve/client.ts")).runOnServer(settings.connect, file, settings);
      return result && { file, result };
    }
    onProgress(`${file}: reading`);
    let scenario = loadChecked(file, onProgress);
    if (filter && !filter.test(scenario.name) && !filter.test(file)) return undefined;
    let report = await runLoaded(scenario, job, settings, onProgress, (warning) => heard.push(warning));
    if (update) {
      const { updated, warnings } = (await import("./update/update.ts")).updateFrames(report.result);
      if (updated > 0) report = await runLoaded((scenario = loadChecked(file)), job, settings, onProgress);
      report = { ...report, updated, result: { ...report.result, warnings: [...report.result.warnings, ...warnings] } };
    }
    if (artifacts !== undefined && !report.result.passed) {
      await (await import("./artifacts.ts")).saveArtifacts(scenario, report.result, join(artifacts, folder));
    }
    return report;
  } catch (error) {
    // One bad file does not hide the results of the others.
    if (!(error instanceof InputError)) throw error;
    return { file, error: { message: error.message, hint: error.hint, source: error.source }, heard };
  }
}

async function runLoaded(
  scenario: Scenario,
  { file, folder, isAlone }: Job,
  { pcap, trace, coverage: wantsCoverage }: Settings,
  onProgress: OnProgress,
  warn?: Warn,
): Promise<FileReport & { error?: undefined }> {
  const coverage = wantsCoverage ? new (await import("./coverage.ts")).Coverage() : undefined;
  const milliseconds: number[] = [];
  let lap = Date.now();
  const { length } = scenario.steps;
  const announce = (index: number): void => {
    if (index < length) onProgress(`${file}: step ${index + 1} of ${length}`);
  };
  onProgress(`${file}: building`);
  const { captures = [], ...result } = runScenario(scenario, {
    capture: pcap !== undefined,
    keepTraces: trace,
    warn,
    onBuilt({ network }) {
      coverage?.follow(network);
      announce(0);
    },
    onStep(_, index) {
      const now = Date.now();
      milliseconds.push(Math.max(0, now - lap));
      lap = now;
      coverage?.collect();
      announce(index + 1);
    },
  });
  for (const [name, bytes] of captures) writeAtomically(join(pcap ?? "", isAlone ? "" : folder, name), bytes);
  return { file, result, milliseconds, coverage: coverage?.rules() };
}
