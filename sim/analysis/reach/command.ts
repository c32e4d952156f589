import { extname } from "node:path";
import { choiceOf, emit } from "../../cli/choices.ts";
import type { Arguments } from "../../cli/command.ts";
import { ExitStatus, type Io, wantsColor } from "../../cli/io.ts";
import { Progress } from "../../cli/progress.ts";
import { openLab } from "../../cli/scenarios.ts";
import { matrixPage } from "../../pictures/matrix-page.ts";
import { matrixCsv, matrixJson } from "./data.ts";
import { fillMatrix } from "./matrix.ts";
import { plansFor } from "./plan.ts";
import { questionOf } from "./question.ts";
import { matrixText } from "./text.ts";

const FORMATS = ["text", "csv", "json", "html"] as const;

export function runReach(args: Arguments, io: Io): number {
  const { operands, options } = args;
  const output = options.get("output");
  const implied = options.has("json")
    ? "json"
    : FORMATS.find((each) => `.${each}` === extname(output ?? "").toLowerCase());
  const format = choiceOf(args, "format", FORMATS) ?? implied ?? "text";
  const question = questionOf(args);
  const lab = openLab(operands[0], args, io);
  const [plan] = plansFor([lab], question);
  const progress = new Progress(io);
  const onRow = (done: number, total: number): void => progress.update(`probing: ${Math.floor((100 * done) / total)}%`);
  // Whatever is not understood is named in a warning when it is loaded.
  const matrix = fillMatrix(lab, plan, { mayBeUnknown: lab.warnings.length > 0, onRow });
  progress.clear();
  const writers = {
    text: () => matrixText(matrix, { color: output === undefined && wantsColor(io.stdout, io) }),
    csv: () => matrixCsv(matrix),
    json: () => matrixJson(matrix),
    html: () => matrixPage(matrix, lab.scenario.name),
  };
  emit(writers[format](), output, io);
  return ExitStatus.ok;
}
