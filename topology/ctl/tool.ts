import { InputError } from "../../datapath/base/errors.ts";
import type { UntypedDatabase } from "../ovsdb/database.ts";
import type { Commands, Invocation, Tool } from "./command.ts";
import type { CommandContext } from "./context.ts";
import { genericCommands } from "./generic/commands.ts";
import { type Catalogue, parseLine } from "./parse-line.ts";
import { formatUsage } from "./usage.ts";

interface Store {
  readonly untyped: UntypedDatabase;
}

/** Thrown to undo a dry run. */
const DRY_RUN = Symbol("dry run");

const catalogues = new WeakMap<object, unknown>();

function commandsOf<Db extends Store>(tool: Tool<Db>): Catalogue<Db> {
  let commands = catalogues.get(tool) as Catalogue<Db> | undefined;
  if (!commands) {
    const groups: Commands<Db>[] = [...tool.commands, genericCommands];
    catalogues.set(tool, (commands = new Map(groups.flatMap((group) => Object.entries(group)))));
  }
  return commands;
}

function describeTool<Db extends Store>({ tool, db, options }: Invocation<Db>): string {
  const { name, version } = db.untyped.schema;
  if (options.has("--version")) return `${tool.name} (ovnlab)\nDB Schema ${version}\n`;
  const usages = Array.from(commandsOf(tool), ([command, { usage }]) => `  ${formatUsage(command, usage)}\n`);
  return `${tool.name} [OPTIONS] COMMAND [-- COMMAND]...\n\nCommands for ${name}:\n${usages.join("")}`;
}

function runCalls<Db extends Store>(line: Invocation<Db>): void {
  const { calls } = line;
  let index = 0;
  try {
    for (; index < calls.length; index++) calls[index].command.run(calls[index]);
  } catch (error) {
    throw calls[index].place(error);
  }
  line.symbols?.checkDefined();
  line.tool.finish?.(line);
  if (line.options.has("--dry-run")) throw DRY_RUN;
}

function outputOf<Db>({ calls, options }: Invocation<Db>): string {
  const oneLine = options.has("--oneline");
  let text = "";
  for (let index = 0; index < calls.length; index++) {
    const { output, printsTable } = calls[index];
    if (!oneLine || printsTable) text += output;
    else text += `${output.replace(/\n$/, "").replaceAll("\\", "\\\\").replaceAll("\n", "\\n")}\n`;
  }
  return text;
}

/** Runs one command line as one transaction, and returns what it prints. */
export function runTool<Db extends Store>(
  tool: Tool<Db>,
  db: Db,
  words: readonly string[],
  context: CommandContext,
): string {
  const line = parseLine(tool, commandsOf(tool), db, words, context);
  const { calls, options } = line;
  if (options.has("--help") || options.has("--version")) return describeTool(line);
  try {
    if (calls.length === 0) throw new InputError("no command is given", { hint: "The option --help lists them." });
    for (let index = 0; index < calls.length; index++) calls[index].command.prepare?.(calls[index]);
    db.untyped.transact(() => runCalls(line), context.source);
  } catch (error) {
    if (error === DRY_RUN) return outputOf(line);
    throw error instanceof InputError ? error.at(context.source) : error;
  }
  line.symbols?.warnOfSurprises();
  return outputOf(line) + (tool.committed?.(line) ?? "");
}
