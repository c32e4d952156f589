/** What the commands share: loading a scenario, and bringing its lab to the state that `--after` asks for. */

import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { ReportProgress } from "../../topology/ovsdb/files/read.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { readScenarioText } from "../../topology/scenario/saved/open.ts";
import type { Scenario } from "../../topology/scenario/scenario.ts";
import { Lab, type LabOptions } from "../lab/lab.ts";
import { checkActions, checkMatch } from "../lflow/check.ts";
import { TRACE_LEVELS, type TraceLevel } from "../trace/model.ts";
import type { Arguments, Option } from "./command.ts";
import { printWarning } from "./diagnostics.ts";
import { refuseNearMiss } from "./files.ts";
import type { Io } from "./io.ts";
import { withProgress } from "./progress.ts";

export const afterOption: Option = {
  value: "STEP",
  description: 'Run the steps up to this one first: a number, a name or "last"',
};

export function loadChecked(file: string, progress?: ReportProgress): Scenario {
  refuseNearMiss(file);
  return parseScenario(readScenarioText(file), file, { checkMatch, checkActions }, { progress });
}

export function levelOf({ options }: Arguments): TraceLevel | undefined {
  const word = options.get("level");
  const level = TRACE_LEVELS.find((each) => each === word);
  if (word === undefined || level) return level;
  const hint = didYouMean(word, TRACE_LEVELS) ?? `The levels are ${TRACE_LEVELS.join(", ")}.`;
  throw new InputError(`there is no level ${JSON.stringify(word)}`, { hint });
}

export function openLab(file: string, { options }: Arguments, io: Io, labOptions: LabOptions = {}): Lab {
  return withProgress(io, `${file}: reading`, (progress) => {
    const scenario = loadChecked(file, (text) => progress.update(text));
    const steps = scenario.steps.slice(0, stepsUpTo(options.get("after") ?? "0", scenario));
    progress.update(`${file}: building`);
    const lab = Lab.build(scenario, {
      ...labOptions,
      warn(warning) {
        progress.clear();
        if (labOptions.warn) labOptions.warn(warning);
        else printWarning(warning, io);
      },
    });
    steps.forEach((step, index) => {
      progress.update(`${file}: step ${index + 1} of ${steps.length}`);
      lab.runStep(step);
    });
    return lab;
  });
}

function stepsUpTo(wanted: string, { file, steps }: Scenario): number {
  if (/^\d+$/.test(wanted) && Number(wanted) <= steps.length) return Number(wanted);
  const names = steps.map(({ name }) => name);
  if (names.includes(wanted)) return names.indexOf(wanted) + 1;
  if (wanted === "last") return steps.length;
  const guess = didYouMean(
    wanted,
    names.filter((name) => name !== undefined),
  );
  throw new InputError(`${file} has no step ${JSON.stringify(wanted)}`, {
    hint: guess ?? `Give a number from 0 to ${steps.length}, a step's name, or "last".`,
  });
}
