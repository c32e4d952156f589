/** ovs-appctl's commands for ovs-vswitchd. */
import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Vswitchd } from "../vswitchd.ts";
import { bondCommands } from "./bonds.ts";
import type { AppctlCommand, AppctlCommands } from "./command.ts";
import { datapathCommands } from "./datapath.ts";
import { interfaceCommands } from "./interfaces.ts";
import { learningCommands } from "./learning.ts";
import { traceCommands } from "./trace.ts";
import { treeCommands } from "./trees.ts";

const daemonCommands: AppctlCommands = {
  "list-commands": {
    usage: "",
    run: () => [
      "The available commands are:",
      ...[...allCommands()].map(([name, { usage }]) => `  ${name} ${usage}`.trimEnd()).sort(),
    ],
  },
  "vswitchd/restart": {
    usage: "",
    run(vswitchd) {
      vswitchd.restart();
      return [];
    },
  },
};

function allCommands(): Map<string, AppctlCommand> {
  const groups = [learningCommands, bondCommands, treeCommands, interfaceCommands, datapathCommands, traceCommands];
  return new Map([...groups, daemonCommands].flatMap((group) => Object.entries(group)));
}

/** Leaves out the choice of a daemon, as long as that is the only one there is. */
function withoutTarget(words: readonly string[]): readonly string[] {
  const [first = "", second] = words;
  const attached = /^--target=(.*)/s.exec(first)?.[1];
  const target = first === "-t" || first === "--target" ? second : attached;
  if (target === undefined) return words;
  if (target === "ovs-vswitchd") return words.slice(attached === undefined ? 2 : 1);
  throw new InputError(`appctl cannot talk to ${JSON.stringify(target)}`, { hint: "Only ovs-vswitchd answers." });
}

export function runAppctl(vswitchd: Vswitchd, line: readonly string[]): string {
  const [name = "", ...words] = withoutTarget(line);
  const commands = allCommands();
  const command = commands.get(name === "--help" ? "list-commands" : name);
  if (!command) {
    const hint = didYouMean(name, commands.keys()) ?? "list-commands shows them all.";
    throw new InputError(`appctl has no command ${JSON.stringify(name)}`, { hint });
  }
  const hint = `Usage: ${name} ${command.usage}`.trimEnd();
  const usage = command.usage.split(" ").filter(Boolean);
  const args: string[] = [];
  const options = new Map<string, string[]>();
  for (let at = 0; at < words.length; at++) {
    const [, letters, attached] = /^--?([^=]+)(?:=(.*))?$/s.exec(words[at]) ?? [];
    const option = `--${letters}`;
    const takesValue = usage.some((part) => part.startsWith(`[${option}=`));
    if (letters === undefined) args.push(words[at]);
    else if (!takesValue && !usage.includes(`[${option}]`))
      throw new InputError(`${name} has no option ${words[at]}`, { hint });
    else options.set(option, [...(options.get(option) ?? []), takesValue ? (attached ?? words[++at] ?? "") : ""]);
  }
  const operands = usage.filter((part) => !part.startsWith("[--"));
  const missing = operands.slice(args.length).find((part) => !part.startsWith("["));
  if (missing) throw new InputError(`${name} needs ${missing}`, { hint });
  if (args.length > operands.length)
    throw new InputError(`${JSON.stringify(args[operands.length])} is one argument too many`, { hint });
  return command.run(vswitchd, args, options).reduce((text, printed) => `${text}${printed}\n`, "");
}
