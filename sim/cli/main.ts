import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import manifest from "../../package.json" with { type: "json" };
import { commandHelp, generalHelp, parseArguments, type Command } from "./command.ts";
import { attach } from "./commands/attach.ts";
import { completionCommand } from "./commands/completion.ts";
import { ctlCommands } from "./commands/ctl.ts";
import { decode } from "./commands/decode.ts";
import { diff } from "./commands/diff.ts";
import { exportCommand } from "./commands/export.ts";
import { graph } from "./commands/graph.ts";
import { importCommand } from "./commands/import.ts";
import { init } from "./commands/init.ts";
import { learn } from "./commands/learn.ts";
import { lint } from "./commands/lint.ts";
import { reach } from "./commands/reach.ts";
import { run } from "./commands/run.ts";
import { serve } from "./commands/serve.ts";
import { trace } from "./commands/trace.ts";
import { ui } from "./commands/ui.ts";
import { verify } from "./commands/verify.ts";
import { printBug, printError } from "./diagnostics.ts";
import { ExitStatus, type Io } from "./io.ts";

const COMMANDS: readonly Command[] = [
  run,
  trace,
  verify,
  ui,
  learn,
  lint,
  graph,
  importCommand,
  exportCommand,
  reach,
  diff,
  ...ctlCommands,
  serve,
  decode,
  attach,
  init,
  completionCommand(() => COMMANDS),
];

/** The `ovnlab` command. `argv` leaves out the program's name. Returns the exit status. */
export async function main(argv: readonly string[], io: Io): Promise<number> {
  try {
    return await dispatch(argv, io);
  } catch (error) {
    if (error instanceof InputError) printError(error, io);
    else printBug(error, io);
    return error instanceof InputError ? ExitStatus.badInput : ExitStatus.bug;
  }
}

function dispatch([name, ...words]: readonly string[], io: Io): number | Promise<number> {
  if (name === undefined) {
    io.stderr.write(generalHelp(COMMANDS));
    return ExitStatus.badInput;
  }
  if (name === "--version" || name === "-V" || name === "version") return print(`${manifest.version}\n`, io);
  if (name === "--help" || name === "-h" || name === "help") {
    return print(words.length > 0 ? commandHelp(commandNamed(words[0])) : generalHelp(COMMANDS), io);
  }
  const command = commandNamed(name);
  const args = parseArguments(command, words);
  return args.options.has("help") ? print(commandHelp(command), io) : command.run(args, io);
}

function print(text: string, io: Io): number {
  io.stdout.write(text);
  return ExitStatus.ok;
}

function commandNamed(name: string): Command {
  const command = COMMANDS.find((each) => each.name === name);
  if (command) return command;
  const names = COMMANDS.map((each) => each.name);
  const unprefixed = name.replace(/^ov[ns]-/, "");
  const guess = /\.ya?ml$/i.test(name) ? `Did you mean "ovnlab run ${name}"?` : didYouMean(unprefixed, names);
  throw new InputError(`there is no command ${JSON.stringify(name)}`, {
    hint: guess ?? `The commands are ${names.join(", ")}.`,
  });
}
