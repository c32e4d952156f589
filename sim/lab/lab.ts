import type { Warn, Warning } from "../../datapath/base/errors.ts";
import type { Scenario, Step, Tool } from "../../topology/scenario/scenario.ts";
import { reach } from "../analysis/reach/step.ts";
import { Network } from "../network/network.ts";
import { buildNetwork } from "./build.ts";
import { Captures } from "./captures.ts";
import { Commands, placed } from "./commands.ts";
import { Directory } from "./directory.ts";
import { mismatchesOf } from "./expect.ts";
import { Guests } from "./guests.ts";
import type { StepResult } from "./result.ts";
import { change } from "./steps/change.ts";
import type { StepContext, TracedOutcome } from "./steps/context.ts";
import { converse } from "./steps/conversation.ts";
import { takeLease } from "./steps/dhcp.ts";
import { replay } from "./steps/replay.ts";
import { send } from "./steps/send.ts";
import { titleOf } from "./title.ts";
import { Wires } from "./wires.ts";

const DEFAULT_SEED = 1;

export interface LabOptions {
  /** Overrides the scenario's. */
  readonly seed?: number | undefined;
  /** Hears each distinct warning as it arises. */
  readonly warn?: Warn | undefined;
  /** Keeps every frame, for pcap files. */
  readonly capture?: boolean | undefined;
  /** Gives a trace to every `send` and conversation, and not only to those that fail. */
  readonly keepTraces?: boolean | undefined;
  /** False is faster, but leaves steps without a trace, a drop or `via`. */
  readonly tracing?: boolean | undefined;
  /** These two choose between a fast path and its plain reference, and change no answer. */
  readonly cache?: boolean | undefined;
  readonly eager?: boolean | undefined;
}

/** A running network with its guests, on which steps are carried out. */
export class Lab {
  readonly scenario: Scenario;
  readonly network: Network;
  readonly captures: Captures | undefined;
  readonly context: StepContext;
  private readonly options: LabOptions;
  private readonly commands: Commands;
  private readonly warned = new Map<string, Warning>();

  /** The lab as it stands before the scenario's first step. */
  static build(scenario: Scenario, options: LabOptions = {}): Lab {
    const lab = new Lab(scenario, options);
    buildNetwork(scenario, lab.network, lab.commands, lab.context.warn);
    return lab;
  }

  private constructor(scenario: Scenario, options: LabOptions) {
    const { seed = scenario.seed ?? DEFAULT_SEED, tracing = true, cache, eager } = options;
    const warn: Warn = (warning) => this.warn(warning);
    this.scenario = scenario;
    this.options = options;
    const network = new Network({ seed, warn, northd: scenario.usesNorthd, ovn: scenario.usesOvn, cache, eager });
    this.network = network;
    this.captures = options.capture ? new Captures(network, warn) : undefined;
    this.commands = new Commands(network, scenario.file, warn);
    const directory = new Directory(scenario, network);
    const wires = new Wires(network, this.captures, tracing);
    const guests = new Guests(network, directory, wires);
    wires.listen(guests.listener);
    this.context = { network, directory, wires, guests, warn, hasOvn: scenario.usesOvn };
  }

  get warnings(): Warning[] {
    return [...this.warned.values()];
  }

  runStep(step: Step): StepResult {
    const logged = this.network.log.length;
    const { recording, ...rest } = placed(step.source, () => this.carryOut(step));
    const log = this.network.log.slice(logged).map(({ chassis, text }) => `${chassis}: ${text}`);
    const outcome = Object.assign(rest, { log });
    const mismatches = rest.mismatches ?? (step.expect ? mismatchesOf(step.expect, outcome) : []);
    const passed = mismatches.length === 0;
    const trace = !passed || this.options.keepTraces ? recording?.toTrace(outcome.drop) : undefined;
    return Object.assign(outcome, { step, title: titleOf(step), passed, mismatches, trace });
  }

  /** Runs one command line, and returns what it printed. `target` is the chassis or gateway, for tools that need one. */
  command(tool: Tool, target: string | undefined, words: readonly string[]): string {
    const output = this.commands.run(tool, target, words);
    this.network.settle();
    this.context.guests.restart();
    return output;
  }

  private carryOut(step: Step): TracedOutcome {
    const { context } = this;
    switch (step.kind) {
      case "ping":
      case "tcp":
      case "udp":
        return converse(step, context);
      case "reach":
        return reach(step, this, this.warned.size > 0);
      case "dhcp":
        return takeLease(step, context);
      case "send":
        return this.withSilentGuests(() => send(step, context));
      case "replay":
        return this.withSilentGuests(() => replay(step, context));
      default:
        return change(step, context, this.commands);
    }
  }

  /** For steps that listen to the wires themselves. */
  private withSilentGuests(step: () => TracedOutcome): TracedOutcome {
    const { guests, wires } = this.context;
    try {
      return step();
    } finally {
      wires.listen(guests.listener);
      guests.restart();
    }
  }

  private warn(warning: Warning): void {
    const identity = `${warning.source?.line} ${warning.message}`;
    if (this.warned.has(identity)) return;
    this.warned.set(identity, warning);
    this.options.warn?.(warning);
  }
}
