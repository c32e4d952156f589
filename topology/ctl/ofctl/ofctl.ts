/** ovs-ofctl's command line. Options may stand anywhere in it, and output is as with `-O OpenFlow15`. */
import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Switch } from "../../../datapath/bridge/switch.ts";
import type { CommandContext } from "../context.ts";
import { syntaxOf } from "../usage.ts";
import { flowCommands } from "./flow-commands.ts";
import { groupCommands } from "./group-commands.ts";
import { portCommands } from "./port-commands.ts";
import { type Input, Request, wordAt } from "./request.ts";

const COMMANDS = new Map(Object.entries({ ...flowCommands, ...groupCommands, ...portCommands }));

/** Those in the second line ask for what always holds. */
const OPTIONS =
  "[--strict] [--names] [--no-stats] [--sort[=FIELD]] [--rsort[=FIELD]] [--may-create] [--protocols=VERSIONS] [--help] " +
  "[--bundle] [--stats] [--no-names] [--timeout=SECONDS]";
const SHORT_OPTIONS = new Map([
  ["-O", "--protocols"],
  ["-t", "--timeout"],
  ["-h", "--help"],
]);

function splitOption(word: string): [name: string, value: string | undefined] {
  if (!word.startsWith("--")) return [SHORT_OPTIONS.get(word.slice(0, 2)) ?? word, word.slice(2) || undefined];
  const equals = word.indexOf("=");
  return equals < 0 ? [word, undefined] : [word.slice(0, equals), word.slice(equals + 1)];
}

function readLine(words: readonly string[], context: CommandContext): [Input[], Map<string, string[]>] {
  const known = syntaxOf(OPTIONS).options;
  const args: Input[] = [];
  const options = new Map<string, string[]>();
  for (let index = 0; index < words.length; index++) {
    const word = wordAt(words, index, context);
    if (!/^-./.test(word.text)) {
      args.push(word);
      continue;
    }
    const { source } = word;
    const [name, attached] = splitOption(word.text);
    const takes = known.get(name);
    if (!takes) throw new InputError(`ofctl has no option ${name}`, { hint: didYouMean(name, known.keys()), source });
    if (takes === "none" && attached !== undefined) throw new InputError(`${name} takes no value`, { source });
    const value = attached ?? (takes === "required" ? words.at(++index) : "");
    if (value === undefined) throw new InputError(`${name} needs a value`, { source });
    if (name === "--protocols" && !/^(?:OpenFlow1[0-5],?)+$/i.test(value)) {
      throw new InputError(`${JSON.stringify(value)} is not an OpenFlow version`, {
        hint: "Use OpenFlow10 to OpenFlow15.",
        source,
      });
    }
    // Sort keys of both directions keep their order in one list, the reversed ones after a minus.
    const [key, entry] = name === "--rsort" ? ["--sort", `-${value}`] : [name, value];
    options.set(key, [...(options.get(key) ?? []), entry]);
  }
  return [args, options];
}

function help(): string[] {
  const usages = Array.from(COMMANDS, ([name, { usage }]) => `  ${name} BRIDGE ${usage}`.trimEnd());
  return ["ofctl [OPTIONS] COMMAND BRIDGE [ARGUMENT]...", "", "Commands:", ...usages, "", `Options: ${OPTIONS}`];
}

function run(target: Switch, words: readonly string[], context: CommandContext): readonly string[] {
  const [[name, ...args], options] = readLine(words, context);
  if (options.has("--help")) return help();
  if (!name) throw new InputError("no command is given", { hint: "The option --help lists them." });
  const command = COMMANDS.get(name.text);
  if (!command) {
    const hint = didYouMean(name.text, COMMANDS.keys()) ?? "The option --help lists the commands.";
    throw new InputError(`ofctl has no command ${JSON.stringify(name.text)}`, { hint, source: name.source });
  }
  const usage = `BRIDGE ${command.usage}`.trim();
  const { min, max } = syntaxOf(usage);
  if (args.length < min || args.length > max) {
    const hint = args.length > max ? "Quote an argument that has spaces." : undefined;
    throw new InputError(`${name.text} takes ${usage}`, { hint, source: (args[max] ?? name).source });
  }
  return command.run(new Request(target, args, options, context)) ?? [];
}

export function runOfctl(target: Switch, words: readonly string[], context: CommandContext): string {
  try {
    return run(target, words, context)
      .map((line) => `${line}\n`)
      .join("");
  } catch (error) {
    throw error instanceof InputError ? error.at(context.source) : error;
  }
}
