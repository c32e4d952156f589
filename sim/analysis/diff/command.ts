import type { Arguments } from "../../cli/command.ts";
import { printWarning } from "../../cli/diagnostics.ts";
import { ExitStatus, type Io, wantsColor } from "../../cli/io.ts";
import { Progress } from "../../cli/progress.ts";
import { levelOf, openLab } from "../../cli/scenarios.ts";
import type { Warn } from "../../../datapath/base/errors.ts";
import { questionOf } from "../reach/question.ts";
import { compare } from "./compare.ts";
import { comparisonJson, comparisonText } from "./report.ts";

export function runDiff(args: Arguments, io: Io): number {
  const { operands, options } = args;
  const [question, level] = [questionOf(args), levelOf(args) ?? "summary"];
  const heard = new Set<string>();
  const warn: Warn = (warning) => {
    if (!heard.has(warning.message)) printWarning(warning, io);
    heard.add(warning.message);
  };
  const [before, after] = [operands[0], operands[1] ?? operands[0]].map((file) => openLab(file, args, io, { warn }));
  const text = options.get("nbctl");
  if (text !== undefined)
    after.runStep({ kind: "nbctl", blocks: [{ text, source: { file: "--nbctl", line: 1, column: 1 } }] });
  const progress = new Progress(io);
  const comparison = compare(before, after, question, (done, total) =>
    progress.update(`comparing: ${Math.floor((100 * done) / total)}%`),
  );
  progress.clear();
  const color = wantsColor(io.stdout, io);
  io.stdout.write(
    options.has("json")
      ? `${JSON.stringify(comparisonJson(comparison))}\n`
      : comparisonText(comparison, level, { color }),
  );
  return comparison.differences.length > 0 ? ExitStatus.failed : ExitStatus.ok;
}
