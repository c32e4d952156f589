import { join } from "node:path";
import { formatSource, InputError } from "../../../datapath/base/errors.ts";
import type { ScenarioResult } from "../../lab/result.ts";
import { runScenario, type RunOptions } from "../../lab/run.ts";
import { runJson } from "../../report/json.ts";
import { junitXml } from "../../report/junit.ts";
import { reportScenario, reportTotals } from "../../report/text.ts";
import { TRACE_LEVELS } from "../../trace/model.ts";
import { usageError, type Arguments, type Command } from "../command.ts";
import { printError, printWarning } from "../diagnostics.ts";
import { folderNames, scenarioFiles, writeAtomically } from "../files.ts";
import { ExitStatus, wantsColor, type Io } from "../io.ts";
import { Progress } from "../progress.ts";
import { levelOf, loadChecked } from "../scenarios.ts";

export const run: Command = {
  name: "run",
  operands: "FILE_OR_FOLDER...",
  summary: "Run scenarios and check their expectations",
  details: "A folder stands for every .yaml and .yml file under it.",
  options: {
    json: { description: "Print one JSON document instead of the report" },
    junit: { value: "FILE", description: "Also write the results as JUnit XML" },
    pcap: { value: "DIR", description: "Write a capture for each endpoint, and one of the underlay" },
    trace: { description: "Show the trace of every step, and not only of those that fail" },
    level: { value: "LEVEL", description: `The detail in traces: ${TRACE_LEVELS.join(", ")}` },
  },
  run: runAll,
};

function runAll(args: Arguments, io: Io): number {
  const { operands, options } = args;
  if (operands.length === 0) throw usageError(run, "there is no scenario to run");
  const files = operands.flatMap(scenarioFiles);
  const [pcap, junit, isJson] = [options.get("pcap"), options.get("junit"), options.has("json")];
  const style = { color: wantsColor(io.stdout, io), level: levelOf(args) };
  const subfolders = files.length > 1 ? folderNames(files) : [""];
  const progress = new Progress(io);
  const results: ScenarioResult[] = [];
  const errors: object[] = [];

  files.forEach((file, index) => {
    const outcome = runFile(file, { capture: pcap !== undefined, keepTraces: options.has("trace") }, progress);
    if (outcome instanceof InputError) {
      // One bad file does not hide the results of the others.
      printError(outcome, io);
      errors.push({
        file,
        message: outcome.message,
        hint: outcome.hint,
        source: outcome.source && formatSource(outcome.source),
      });
      return;
    }
    const { captures = [], ...result } = outcome;
    results.push(result);
    for (const warning of result.warnings) printWarning(warning, io);
    if (!isJson) io.stdout.write(`${reportScenario(result, style)}\n`);
    for (const [name, bytes] of captures) writeAtomically(join(pcap ?? "", subfolders[index], name), bytes);
  });

  if (isJson) io.stdout.write(`${JSON.stringify({ ...runJson(results), errors })}\n`);
  else if (results.length > 0) io.stdout.write(reportTotals(results, style));
  if (errors.length > 0 && files.length > 1)
    printError({ message: `${errors.length} of ${files.length} files could not be run` }, io);
  if (junit !== undefined) writeAtomically(junit, junitXml(results));
  if (errors.length > 0) return ExitStatus.badInput;
  return results.every(({ passed }) => passed) ? ExitStatus.ok : ExitStatus.failed;
}

function runFile(file: string, options: RunOptions, progress: Progress): ScenarioResult | InputError {
  try {
    const scenario = loadChecked(file);
    progress.update(`${file}: building`);
    const onStep: RunOptions["onStep"] = (_, index) =>
      progress.update(`${file}: step ${index + 1} of ${scenario.steps.length}`);
    return runScenario(scenario, { ...options, onStep });
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  } finally {
    progress.clear();
  }
}
