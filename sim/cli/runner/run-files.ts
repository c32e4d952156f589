import { InputError } from "../../../datapath/base/errors.ts";
import { annotations, withoutCommands } from "../../report/annotations.ts";
import type { FileReport } from "../../report/file-report.ts";
import { runJson } from "../../report/json.ts";
import { junitXml } from "../../report/junit.ts";
import { reportCoverage, reportScenario, reportTotals } from "../../report/text.ts";
import { counted, harmless } from "../../trace/terminal.ts";
import { printError, printWarning } from "../diagnostics.ts";
import { folderNames, writeAtomically } from "../files.ts";
import { ExitStatus, wantsColor, type Io, type Output } from "../io.ts";
import { runJobs } from "./schedule.ts";
import type { Settings } from "./settings.ts";

/** Runs the files, or those among them that `only` holds, and reports on them. Returns the exit status. */
export async function runFiles(
  files: readonly string[],
  settings: Settings,
  rawIo: Io,
  only?: ReadonlySet<string>,
): Promise<number> {
  const { json, junit, shard, filter } = settings;
  const io = settings.annotations ? guarded(rawIo, json) : rawIo;
  const style = { color: wantsColor(io.stdout, io), level: settings.level };
  // Folders are named before the files are shared out, so that the artifacts of all shards can be merged.
  const jobs = folderNames(files)
    .map((folder, index) => ({ file: files[index], folder, isAlone: files.length === 1 }))
    .filter(({ file }, index) => (only?.has(file) ?? true) && (!shard || index % shard.count === shard.index));
  const reports: FileReport[] = [];

  await runJobs(jobs, settings, io, (report) => {
    const { file, result, error, updated } = report;
    reports.push(report);
    for (const warning of result?.warnings ?? report.heard ?? []) printWarning(warning, io);
    if (error) printError(error, io);
    const note = updated ? `  Updated the frames of ${counted(updated, "step")} in ${harmless(file)}\n` : "";
    if (result && !json) io.stdout.write(`${reportScenario(result, style)}${note}\n`);
    if (settings.annotations)
      rawIo[json ? "stderr" : "stdout"].write(annotations(report, io.env.GITHUB_WORKSPACE ?? ""));
  });

  // A run that tests nothing must not pass, unless other shards may have had the work.
  if (reports.length === 0 && !shard && !only) {
    throw new InputError(filter ? `no scenario's name or file matches ${filter.source}` : "every file was left out");
  }
  const results = reports.flatMap(({ result }) => result ?? []);
  const refused = reports.length - results.length;
  if (json) io.stdout.write(`${JSON.stringify(runJson(reports))}\n`);
  else if (results.length > 0 || refused === 0) {
    const rules = reports.flatMap(({ coverage = [] }) => coverage);
    io.stdout.write((settings.coverage ? reportCoverage(rules, style) : "") + reportTotals(results, style));
  }
  if (refused > 0 && reports.length > 1) {
    printError({ message: `${refused} of ${reports.length} files could not be run` }, io);
  }
  if (junit !== undefined) writeAtomically(junit, junitXml(reports));
  if (refused > 0) return ExitStatus.badInput;
  return results.every(({ passed }) => passed) ? ExitStatus.ok : ExitStatus.failed;
}

function guarded(io: Io, isJson: boolean): Io {
  const guard = (output: Output): Output => ({ ...output, write: (text) => output.write(withoutCommands(text)) });
  return { ...io, stdout: isJson ? io.stdout : guard(io.stdout), stderr: guard(io.stderr) };
}
