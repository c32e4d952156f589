/** Reads `[GLOBAL OPTIONS] -- [OPTIONS] COMMAND [ARGUMENTS] -- ...`, and checks each command against its usage. */
import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { Call, type Command, type Invocation, type Options, type Tool } from "./command.ts";
import type { CommandContext } from "./context.ts";
import { globalOptions, isInert, SHORT_OPTIONS } from "./global-options.ts";
import { toolNamed } from "./pasted.ts";
import { locateWord } from "./script.ts";
import { formatUsage, type OptionValue, syntaxOf } from "./usage.ts";

const NO_OPTIONS: Options = new Map();
const NO_POSITIONS: readonly number[] = [];

export type Catalogue<Db> = ReadonlyMap<string, Command<Db>>;

type Line = Pick<Invocation<unknown>, "words" | "context">;

/** The options before the first command. */
interface LeadingOptions {
  readonly options: Options;
  /** Where those are that belong to the command. */
  readonly local: readonly number[];
  readonly next: number;
}

function fault({ context }: Line, position: number, message: string, hint?: string): InputError {
  return new InputError(message, { hint, source: locateWord(context.source, position) });
}

function splitOption(word: string): [name: string, value: string | undefined] {
  const short = word.slice(0, 2);
  if (Object.hasOwn(SHORT_OPTIONS, short)) return [SHORT_OPTIONS[short], word.slice(2) || undefined];
  const equals = word.indexOf("=");
  return equals < 0 ? [word, undefined] : [word.slice(0, equals), word.slice(equals + 1)];
}

function checkValue(line: Line, position: number, name: string, value: string | undefined, takes: OptionValue): void {
  if (takes === "none" && value !== undefined) throw fault(line, position, `${name} takes no value`);
  if (takes === "required" && value === undefined) {
    throw fault(line, position, `${name} needs a value`, `Write ${name}=VALUE.`);
  }
}

/** Global options may be cut short, as `--no-heading` often is, unless that spells a command's option, as `--log` does. */
function expand(name: string, known: ReadonlyMap<string, OptionValue>, commands: Catalogue<unknown>): string {
  if (known.has(name)) return name;
  const longer = Array.from(known.keys()).filter((option) => option.startsWith(name));
  if (longer.length !== 1) return name;
  return Array.from(commands.values()).some(({ usage }) => syntaxOf(usage).options.has(name)) ? name : longer[0];
}

function readLeadingOptions(line: Line, commands: Catalogue<unknown>, extra?: string): LeadingOptions {
  const { words, context } = line;
  const known = globalOptions(extra);
  const options = new Map<string, string>();
  const local: number[] = [];
  let next = 0;
  for (; words[next]?.startsWith("-") && words[next] !== "--"; next++) {
    const position = next;
    const [written, attached] = splitOption(words[position]);
    const name = expand(written, known, commands);
    const takes = known.get(name);
    if (takes === undefined) {
      local.push(position);
      continue;
    }
    const value = takes === "required" ? (attached ?? words.at(++next)) : attached;
    checkValue(line, position, name, value, takes);
    options.set(name, value ?? "");
    if (isInert(name)) {
      const message = `${name} has no effect: the command runs against this lab's own database`;
      context.warn({ message, source: locateWord(context.source, position) });
    }
  }
  return { options, local, next };
}

function readOptions(line: Line, positions: readonly number[], command: string, usage: string): Options {
  const known = syntaxOf(usage).options;
  const options = new Map<string, string>();
  for (const position of positions) {
    const [name, value] = splitOption(line.words[position]);
    const takes = known.get(name);
    if (takes === undefined) {
      const hint = globalOptions().has(name)
        ? "A global option goes first on the line."
        : (didYouMean(name, [...known.keys(), ...globalOptions().keys()]) ?? `Usage: ${formatUsage(command, usage)}`);
      throw fault(line, position, `${command} has no option ${name}`, hint);
    }
    if (options.has(name)) throw fault(line, position, `${name} is given twice`);
    checkValue(line, position, name, value, takes);
    options.set(name, value ?? "");
  }
  return options;
}

function countError(
  line: Line,
  commands: Catalogue<unknown>,
  position: number,
  count: number,
  usage: string,
): InputError {
  const name = line.words[position];
  const { min, max } = syntaxOf(usage);
  const hint = `Usage: ${formatUsage(name, usage)}`;
  if (count < min) return fault(line, position, `${name} needs at least ${min} argument${min > 1 ? "s" : ""}`, hint);
  const extra = line.words[position + max + 1];
  const advice = extra.startsWith("--")
    ? "Options go before the command's name."
    : line.words.slice(position + 1, position + max + 2).some((word) => commands.has(word) || toolNamed(word))
      ? 'Separate commands with -- or a new line. YAML joins lines unless the block starts with "|".'
      : "Quote an argument that has spaces.";
  const message = `${name} takes at most ${max} argument${max === 1 ? "" : "s"}, so ${JSON.stringify(extra)} is extra`;
  return fault(line, position + max + 1, message, `${advice}\n${hint}`);
}

function readCall<Db>(
  line: Invocation<Db>,
  commands: Catalogue<Db>,
  positions: readonly number[],
  position: number,
  end: number,
): Call<Db> {
  const name = line.words[position];
  const command = commands.get(name);
  if (!command) {
    const renamed = name
      .replace(/^lswitch-/, "ls-")
      .replace(/^lport-/, "lsp-")
      .replace(/^lrouter-/, "lr-");
    const hint =
      didYouMean(renamed, commands.keys()) ??
      "If this is pasted output, remove it. The option --help lists the commands.";
    throw fault(line, position, `unknown command ${JSON.stringify(name)}`, hint);
  }
  const options = positions.length > 0 ? readOptions(line, positions, name, command.usage) : NO_OPTIONS;
  const { min, max } = syntaxOf(command.usage);
  const count = end - position - 1;
  if (count < min || count > max) throw countError(line, commands, position, count, command.usage);
  return new Call(line, command, options, position, end);
}

export function parseLine<Db>(
  tool: Tool<Db>,
  commands: Catalogue<Db>,
  db: Db,
  words: readonly string[],
  context: CommandContext,
): Invocation<Db> {
  const leading = words[0]?.startsWith("-")
    ? readLeadingOptions({ words, context }, commands, tool.options)
    : undefined;
  const options = leading?.options ?? NO_OPTIONS;

  const line: Invocation<Db> = { db, words, context, options, tool, calls: [], symbols: undefined };
  let pending = leading?.local ?? NO_POSITIONS;
  for (let position = leading?.next ?? 0; position < words.length; position++) {
    if (words[position] === "--") continue;
    if (words[position].startsWith("-")) {
      const first = position;
      while (words[position + 1]?.startsWith("-") && words[position + 1] !== "--") position++;
      pending = pending.concat(Array.from({ length: position - first + 1 }, (_, index) => first + index));
      if (words[position + 1] === "--") break;
      continue;
    }
    const separator = words.indexOf("--", position);
    const end = separator < 0 ? words.length : separator;
    line.calls.push(readCall(line, commands, pending, position, end));
    pending = NO_POSITIONS;
    position = end;
  }
  if (pending.length > 0) throw fault(line, pending[0], `no command follows the option ${words[pending[0]]}`);
  return line;
}
