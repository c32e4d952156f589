import { extname } from "node:path";
import { InputError } from "../../../datapath/base/errors.ts";
import { choiceOf, countOf, emit } from "../../cli/choices.ts";
import type { Arguments } from "../../cli/command.ts";
import { ExitStatus, type Io, wantsColor } from "../../cli/io.ts";
import { Progress } from "../../cli/progress.ts";
import { openLab } from "../../cli/scenarios.ts";
import { matrixPage } from "../../pictures/matrix-page.ts";
import { matrixCsv, matrixJson } from "./data.ts";
import { fillSheet, matrixOf, newSheet } from "./matrix.ts";
import { plansFor } from "./plan.ts";
import { questionOf } from "./question.ts";
import { matrixText } from "./text.ts";
import { assignedSheet, startWorkers } from "./threads.ts";

const FORMATS = ["text", "csv", "json", "html"] as const;
const MAX_JOBS = 64;

export async function runReach(args: Arguments, io: Io): Promise<number> {
  const { operands, options } = args;
  const output = options.get("output");
  const implied = options.has("json")
    ? "json"
    : FORMATS.find((each) => `.${each}` === extname(output ?? "").toLowerCase());
  const format = choiceOf(args, "format", FORMATS) ?? implied ?? "text";
  const question = questionOf(args);
  const jobs = countOf(args, "jobs");
  if (jobs === 0 || (jobs ?? 1) > MAX_JOBS) throw new InputError(`--jobs takes a number from 1 to ${MAX_JOBS}`);
  const assigned = assignedSheet();
  const lab = openLab(operands[0], args, io, assigned && { warn: () => undefined });
  const [plan] = plansFor([lab], question);
  // Whatever is not understood is named in a warning when it is loaded.
  const mayBeUnknown = lab.warnings.length > 0;
  if (assigned) {
    fillSheet(assigned, lab, plan, mayBeUnknown);
    return ExitStatus.ok;
  }
  const sheet = newSheet(plan);
  const workers = startWorkers(sheet, args, io.program, jobs);
  const progress = new Progress(io);
  fillSheet(sheet, lab, plan, mayBeUnknown, (done, total) =>
    progress.update(`probing: ${Math.floor((100 * done) / total)}%`),
  );
  await workers;
  progress.clear();
  const matrix = matrixOf(sheet, plan);
  const writers = {
    text: () => matrixText(matrix, { color: output === undefined && wantsColor(io.stdout, io) }),
    csv: () => matrixCsv(matrix),
    json: () => matrixJson(matrix),
    html: () => matrixPage(matrix, lab.scenario.name),
  };
  emit(writers[format](), output, io);
  return ExitStatus.ok;
}
