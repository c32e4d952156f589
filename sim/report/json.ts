import { formatSource, type Warning } from "../../datapath/base/errors.ts";
import { toHex } from "../../datapath/packet/codec.ts";
import type { ScenarioResult, StepResult } from "../lab/result.ts";
import type { FileReport } from "./file-report.ts";

/** The document that `run --json` prints. Keys whose value is `undefined` vanish when it is written. */
export function runJson(reports: readonly FileReport[]): object {
  return {
    scenarios: reports.flatMap(({ result, coverage, updated }) =>
      result ? { ...scenarioJson(result), coverage, updated } : [],
    ),
    errors: reports.flatMap(({ file, error }) => (error ? { file, ...warningJson(error) } : [])),
  };
}

function scenarioJson({ file, name, passed, steps, warnings }: ScenarioResult): object {
  return { file, name, passed, steps: steps.map(stepJson), warnings: warnings.map(warningJson) };
}

function warningJson({ message, hint, source }: Warning): object {
  return { message, hint, source: source && formatSource(source) };
}

export function stepJson(result: StepResult): object {
  const { passed, title, frames, delivered, verdict, server, via, lease, output, log, drop, mismatches, trace } =
    result;
  return {
    passed,
    name: title,
    frames: frames && Object.fromEntries([...frames].map(([endpoint, list]) => [endpoint, list.map(toHex)])),
    delivered: delivered && Object.fromEntries(delivered),
    verdict,
    server,
    via,
    lease: lease && Object.fromEntries(lease),
    output: output || undefined,
    log: log?.length ? log : undefined,
    drop,
    mismatches: passed ? undefined : mismatches,
    trace,
  };
}
