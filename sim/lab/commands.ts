import { dirname, isAbsolute, join } from "node:path";
import { InputError, type Source, type Warn } from "../../datapath/base/errors.ts";
import type { CommandContext } from "../../topology/ctl/context.ts";
import { splitCommands } from "../../topology/ctl/script.ts";
import type { CommandBlock, Tool } from "../../topology/scenario/scenario.ts";
import { decodeText } from "../../topology/scenario/text-file.ts";
import type { Network } from "../network/network.ts";
import { readInput } from "./files.ts";

const PROGRAMS = {
  nbctl: "ovn-nbctl",
  sbctl: "ovn-sbctl",
  vsctl: "ovs-vsctl",
  ofctl: "ovs-ofctl",
  appctl: "ovs-appctl",
  vtepctl: "vtep-ctl",
};

function whereToPut(program: string): string {
  const tool = Object.entries(PROGRAMS).find(([, name]) => name === program)?.[0];
  if (tool === undefined) return "Leave the line out: the lab has no such program.";
  return program.startsWith("ovn") ? `Put it under "${tool}".` : `Put it in a step: "${tool}: {MACHINE: COMMANDS}".`;
}

/** Runs the command lines of `nbctl` and its kin on a network. */
export class Commands {
  private readonly network: Network;
  private readonly scenarioFile: string;
  private readonly warn: Warn;

  constructor(network: Network, scenarioFile: string, warn: Warn) {
    this.network = network;
    this.scenarioFile = scenarioFile;
    this.warn = warn;
  }

  /** Returns what the block printed. */
  runBlock(tool: Tool, block: CommandBlock): string {
    let output = "";
    const lines = splitCommands(block.text, block.source, this.warn);
    for (const { words, source, tool: named } of lines) {
      if (named !== undefined && named !== PROGRAMS[tool]) {
        throw new InputError(`this block is for ${PROGRAMS[tool]}, not ${named}`, { hint: whereToPut(named), source });
      }
      output += this.run(tool, block.target?.text, words, source);
    }
    return output;
  }

  run(tool: Tool, target: string | undefined, words: readonly string[], source?: Source): string {
    const context = {
      source,
      warn: (warning) => this.warn({ ...warning, source: warning.source ?? source }),
      readFile: this.readFile,
      pathOf: this.pathOf,
      sync: this.settle,
    } satisfies CommandContext;
    const output = placed(source, () => this.network.command(tool, target, words, context));
    // ovs-vsctl returns only once the switch has made the change, and port numbers depend on that order.
    if (tool === "vsctl") this.settle();
    return output;
  }

  private readonly settle = (): void => this.network.settle();

  private readonly pathOf = (name: string): string =>
    isAbsolute(name) ? name : join(dirname(this.scenarioFile), name);

  private readonly readFile = (name: string): string =>
    decodeText(Buffer.from(readInput(this.pathOf(name))), this.pathOf(name));
}

/** Runs `work`, and gives its input errors a place if they have none. */
export function placed<T>(source: Source | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error.at(source) : error;
  }
}
