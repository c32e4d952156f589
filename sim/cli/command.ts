/** Commands are declared as data. Parsing, usage errors and help all come from the declaration. */

import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { Io } from "./io.ts";

export interface Option {
  /** What its value is called in help. Without one, it is a switch. */
  readonly value?: string;
  readonly description: string;
  /** For the program's own threads and child processes. Help and completion leave it out. */
  readonly isInternal?: boolean;
}

export interface Command {
  readonly name: string;
  readonly operands: string;
  readonly summary: string;
  readonly details: string;
  readonly options: Readonly<Record<string, Option>>;
  /** The number of its own operands, after which the rest belongs to another tool's command line. */
  readonly ownOperands?: number;
  run(args: Arguments, io: Io): number | Promise<number>;
}

export interface Arguments {
  readonly operands: readonly string[];
  /** A switch that was given has the value "". */
  readonly options: ReadonlyMap<string, string>;
}

export function usageError(command: Command, message: string, hint?: string): InputError {
  return new InputError(message, { hint: hint ?? `Usage: ovnlab ${command.name} ${command.operands}` });
}

/** The value of an option that takes a whole number. */
export function numberOption({ options }: Arguments, name: string, least: number, most: number): number | undefined {
  const text = options.get(name);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InputError(`--${name} takes a number from ${least} to ${most}, not ${JSON.stringify(text)}`);
}

export function parseArguments(command: Command, words: readonly string[]): Arguments {
  const known = new Map(Object.entries<Option>({ ...command.options, help: { description: "" } }));
  const operands: string[] = [];
  const options = new Map<string, string>();
  for (let index = 0; index < words.length; index++) {
    const word = words[index] === "-h" ? "--help" : words[index];
    const isForTool = operands.length >= (command.ownOperands ?? Infinity);
    if (word === "--" && command.ownOperands === undefined)
      return { operands: [...operands, ...words.slice(index + 1)], options };
    const [, name = "", attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const option = isForTool && name === "help" ? undefined : known.get(name);
    if (!option) {
      if (word.startsWith("-") && word !== "-" && !isForTool) throw unknownOption(command, word);
      operands.push(word);
      continue;
    }
    const value = attached ?? (option.value ? words[++index] : "");
    if (option.value && (!value || (attached === undefined && value.startsWith("--")))) {
      throw usageError(command, `--${name} needs a value`, `Write --${name} ${option.value}.`);
    }
    if (!option.value && value) throw usageError(command, `--${name} takes no value`);
    options.set(name, value);
  }
  return { operands, options };
}

/** The options that a person may give, `--help` aside. */
export function publicOptions({ options }: Command): [name: string, option: Option][] {
  return Object.entries(options).filter(([, { isInternal }]) => !isInternal);
}

function unknownOption(command: Command, word: string): InputError {
  const spellings = [...publicOptions(command).map(([name]) => `--${name}`), "--help"];
  const hint = didYouMean(word.split("=")[0], spellings) ?? `The options are ${spellings.join(", ")}.`;
  return usageError(command, `ovnlab ${command.name} has no option ${word}`, hint);
}

export function commandHelp(command: Command): string {
  const { name, operands, summary, details } = command;
  const rows = publicOptions(command).map(
    ([option, { value = "", description }]) => [`--${option} ${value}`, description] as const,
  );
  if (rows.length === 0) return `Usage: ovnlab ${name} ${operands}\n\n${summary}.\n${details}\n`;
  return `Usage: ovnlab ${name} ${operands} [OPTIONS]\n\n${summary}.\n${details}\n\nOptions:\n${table(rows)}`;
}

export function generalHelp(commands: readonly Command[]): string {
  return `ovnlab runs an OVN network that a YAML file describes, and sends real frames through it.

Usage: ovnlab COMMAND ...

Commands:
${table(commands.map(({ name, operands, summary }) => [`${name} ${operands}`, summary]))}
"ovnlab COMMAND --help" lists a command's options, and "ovnlab --version" prints the version.
The exit status is 0 when all holds, 1 when an expectation fails, and 2 for bad input.
`;
}

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join("");
}
