/** Turns what callers pass into what the loader makes of a file, with the same checks. */

import { dirname, isAbsolute, join } from "node:path";
import { formatSource, InputError, type Source, type Warning } from "../../datapath/base/errors.ts";
import { anyStep } from "../../topology/scenario/format/steps.ts";
import { Reading } from "../../topology/scenario/reading.ts";
import type { Step } from "../../topology/scenario/scenario.ts";
import { MAX_NESTING, type Node, type Scalar } from "../../topology/scenario/yaml/node.ts";
import { LabError } from "./lab-error.ts";

/** These stand where a file's name would. */
export const TEXT_FILE = "<scenario>";
const STEP_FILE = "<step>";

/** File names in it are relative to the scenario. */
export function readStep(definition: unknown, scenarioFile: string): Step {
  const step = anyStep.read(toNode(definition, { file: STEP_FILE, line: 1 }, 0), new Reading("", undefined));
  if (step.kind !== "replay" || isAbsolute(step.pcap.text)) return { ...step, source: undefined };
  return { ...step, source: undefined, pcap: { text: join(dirname(scenarioFile), step.pcap.text) } };
}

function toNode(value: unknown, source: Source, depth: number): Node {
  if (depth > MAX_NESTING) throw new InputError(`the step is nested more than ${MAX_NESTING} levels deep`);
  const scalar = (text: string): Scalar => ({ kind: "scalar", text, source });
  if (value === null || value === undefined) return { kind: "empty", source };
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return scalar(`${value}`);
  if (typeof value !== "object") throw new InputError(`a step cannot hold a ${typeof value}`);
  if (Array.isArray(value))
    return { kind: "sequence", items: value.map((item) => toNode(item, source, depth + 1)), source };
  const entries = Object.entries(value)
    .filter(([, inner]) => inner !== undefined)
    .map(([key, inner]) => [key, { key: scalar(key), value: toNode(inner, source, depth + 1) }] as const);
  return { kind: "mapping", entries: new Map(entries), source };
}

export function describe({ message, hint, source }: Warning): string {
  const isFirstLineOfCall = source?.file === STEP_FILE && source.line === 1;
  return `${source && !isFirstLineOfCall ? `${formatSource(source)}: ` : ""}${message}${hint ? `\n${hint}` : ""}`;
}

/** Runs `work`, and gives its input errors to the caller as `LabError`s. `text` is that of a scenario with no file. */
export function guarded<T>(work: () => T, text?: string): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const line = error.source?.file === TEXT_FILE ? text?.split("\n")[error.source.line - 1] : undefined;
    throw new LabError(describe(error) + (line ? `\nThe line is: ${line.trim()}` : ""));
  }
}
