import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Arguments } from "../../cli/command.ts";
import { printError, printWarning } from "../../cli/diagnostics.ts";
import { scenarioFiles } from "../../cli/files.ts";
import { ExitStatus, type Io, wantsColor } from "../../cli/io.ts";
import { withProgress } from "../../cli/progress.ts";
import { openLab } from "../../cli/scenarios.ts";
import { REASONS } from "./codes.ts";
import { lint } from "./lint.ts";
import { type FileFindings, findingsJson, findingsText } from "./report.ts";

export function runLint(args: Arguments, io: Io): number {
  const ignored = ignoredCodes(args.options.get("ignore"));
  const files = args.operands.flatMap(scenarioFiles);
  const results = files.flatMap((file): FileFindings[] => {
    try {
      const lab = openLab(file, args, io, { warn: () => undefined });
      const findings = withProgress(io, `${file}: checking`, () => lint(lab.scenario, lab.network));
      const lines = new Set(findings.flatMap(({ source }) => source?.line ?? []));
      for (const warning of lab.warnings) if (!lines.has(warning.source?.line ?? 0)) printWarning(warning, io);
      return [{ file, findings: findings.filter(({ code }) => !ignored.includes(code)) }];
    } catch (error) {
      // One bad file does not hide the findings in the others.
      if (files.length === 1 || !(error instanceof InputError)) throw error;
      printError(error, io);
      return [];
    }
  });
  const color = wantsColor(io.stdout, io);
  io.stdout.write(
    args.options.has("json") ? `${JSON.stringify(findingsJson(results))}\n` : findingsText(results, { color }),
  );
  if (results.length < files.length) return ExitStatus.badInput;
  return results.some(({ findings }) => findings.length > 0) ? ExitStatus.failed : ExitStatus.ok;
}

function ignoredCodes(list: string | undefined): string[] {
  const codes = list?.match(/[^,\s]+/g) ?? [];
  const unknown = codes.find((code) => !Object.hasOwn(REASONS, code));
  if (unknown === undefined) return codes;
  const hint = didYouMean(unknown, Object.keys(REASONS)) ?? "Each finding shows its kind in brackets.";
  throw new InputError(`there is no kind of finding named ${JSON.stringify(unknown)}`, { hint });
}
