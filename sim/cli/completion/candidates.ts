/** What may come next on a command line. It follows from the placeholders in each command's declaration. */

import { statSync } from "node:fs";
import { InputError } from "../../../datapath/base/errors.ts";
import { loadScenario } from "../../../topology/scenario/load.ts";
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import { withFile } from "../../../topology/scenario/text-file.ts";
import { TRACE_LEVELS } from "../../trace/model.ts";
import { harmless } from "../../trace/terminal.ts";
import { publicOptions, type Command } from "../command.ts";

const FIXED = new Map<string, readonly string[]>([
  ["LEVEL", TRACE_LEVELS],
  ["PROTOCOL", ["icmp", "tcp/80", "udp/53"]],
]);

function endpoints({ vifs, hosts }: Scenario): string[] {
  return [...vifs.map(({ port }) => port.text), ...hosts.map(({ name }) => name)];
}

const FROM_SCENARIO = new Map<string, (scenario: Scenario) => string[]>([
  ["FROM", endpoints],
  ["TO", endpoints],
  ["CHASSIS", ({ chassis }) => chassis.map(({ name }) => name)],
  ["GATEWAY", ({ vteps }) => vteps.map(({ name }) => name)],
  ["STEP", ({ steps }) => [...steps.map(({ name }, index) => name ?? String(index + 1)), "last"]],
]);

/** Completions of the last word. None means that a file name is the best guess. */
export function candidates(commands: readonly Command[], words: readonly string[]): string[] {
  const current = words.at(-1) ?? "";
  const all = choices(commands, words.slice(0, -1), current);
  return all.filter((word) => word.startsWith(current) && harmless(word) === word);
}

function choices(
  commands: readonly Command[],
  [name, ...before]: readonly string[],
  current: string,
): readonly string[] {
  if (name === undefined && current.startsWith("-")) return ["--help", "--version"];
  if (name === undefined || name === "help") return commands.map((command) => command.name);
  const command = commands.find((each) => each.name === name);
  if (!command) return [];
  const options = new Map(publicOptions(command).map(([option, { value }]) => [`--${option}`, value]));
  const operands = before.filter((word, index) => !word.startsWith("-") && !options.get(before[index - 1]));
  const pending = options.get(before.at(-1) ?? "");
  if (pending) return valuesOf(pending, operands.at(0));
  if (current.startsWith("-")) return [...options.keys(), "--help"];
  return valuesOf(command.operands.replace(/[[\]]/g, "").split(" ").at(operands.length) ?? "", operands.at(0));
}

function valuesOf(placeholder: string, file: string | undefined): readonly string[] {
  if (/^[a-z\d|-]+$/.test(placeholder)) return placeholder.split("|");
  const namesIn = FROM_SCENARIO.get(placeholder);
  if (!namesIn || file === undefined) return FIXED.get(placeholder) ?? [];
  try {
    return withFile("read", file, () => statSync(file).isFile()) ? namesIn(loadScenario(file)) : [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
