/** The folder of a learner's own copies. They are the only record of progress. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../datapath/base/errors.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import type { Scenario } from "../../topology/scenario/scenario.ts";

import { writeAtomically } from "../cli/files.ts";
import { loadChecked } from "../cli/scenarios.ts";
import type { ScenarioResult } from "../lab/result.ts";
import { runScenario } from "../lab/run.ts";

import type { Lesson } from "./lesson.ts";

export type Progress = "new" | "started" | "mended";

/** The learner's network under the lesson's own steps, so that changing a step mends nothing. */
export function examine(lesson: Lesson, scenario: Scenario): ScenarioResult {
  const { steps } = parseScenario(lesson.broken, scenario.file);
  return runScenario({ ...scenario, steps });
}

export class Workbook {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  fileOf({ name }: Lesson): string {
    return join(this.folder, `${name}.yaml`);
  }

  /** Writes the broken network, unless there is a copy already. */
  begin(lesson: Lesson): string {
    if (!existsSync(this.fileOf(lesson))) this.reset(lesson);
    return this.fileOf(lesson);
  }

  reset(lesson: Lesson): void {
    writeAtomically(this.fileOf(lesson), lesson.broken);
  }

  check(lesson: Lesson): ScenarioResult {
    return examine(lesson, loadChecked(this.fileOf(lesson)));
  }

  progress(lesson: Lesson): Progress {
    if (!existsSync(this.fileOf(lesson))) return "new";
    try {
      return this.check(lesson).passed ? "mended" : "started";
    } catch (error) {
      if (error instanceof InputError) return "started";
      throw error;
    }
  }
}
