import { formatSource } from "../../datapath/base/errors.ts";
import { toHex } from "../../datapath/packet/codec.ts";
import type { ScenarioResult, StepResult } from "../lab/result.ts";

/** The document that `run --json` prints. Keys whose value is `undefined` vanish when it is written. */
export function runJson(results: readonly ScenarioResult[]): object {
  return { scenarios: results.map(scenarioJson) };
}

function scenarioJson({ file, name, passed, steps, warnings }: ScenarioResult): object {
  return {
    file,
    name,
    passed,
    steps: steps.map(stepJson),
    warnings: warnings.map(({ message, hint, source }) => ({ message, hint, source: source && formatSource(source) })),
  };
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
