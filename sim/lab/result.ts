import type { Warning } from "../../datapath/base/errors.ts";
import type { Step } from "../../topology/scenario/scenario.ts";
import type { Verdict } from "../guest/clients.ts";
import type { Drop, Trace } from "../trace/model.ts";

/** What a step did, before it is held to its expectation. */
export interface Outcome {
  /** Of `send`: what arrived at each endpoint. */
  readonly frames?: ReadonlyMap<string, readonly Uint8Array[]> | undefined;
  /** Of `replay`: how many frames arrived at each endpoint. */
  readonly delivered?: ReadonlyMap<string, number> | undefined;
  /** Of a conversation. It is unknown if it failed after reaching something that is not simulated. */
  readonly verdict?: Verdict | "unknown" | undefined;
  /** Of a conversation: the guest that the request reached, and the source address that it saw. */
  readonly server?: { readonly name: string; readonly peer: string } | undefined;
  /** The chassis that the request passed through, in order. */
  readonly via?: readonly string[] | undefined;
  /** What the controllers logged during the step. */
  readonly log?: readonly string[] | undefined;
  /** Of `dhcp`: the address and options, by their northbound names. */
  readonly lease?: ReadonlyMap<string, string> | undefined;
  /** Of a command step: what it printed. */
  readonly output?: string | undefined;
  readonly drop?: Drop | undefined;
}

/** One way in which an outcome is not what was expected. */
export interface Mismatch {
  readonly field: string;
  readonly expected: string;
  readonly actual: string;
}

export interface StepResult extends Outcome {
  readonly step: Step;
  /** The step's name, or a description if it has none. */
  readonly title: string;
  readonly passed: boolean;
  readonly mismatches: readonly Mismatch[];
  /** Of a `send` or a conversation that failed its expectation, and of every one with `keepTraces`. */
  readonly trace?: Trace | undefined;
}

export interface ScenarioResult {
  readonly file: string;
  readonly name: string;
  readonly passed: boolean;
  readonly steps: readonly StepResult[];
  readonly warnings: readonly Warning[];
  /** With the `capture` option: the contents of each pcap file, by a file name that is safe to write. */
  readonly captures?: ReadonlyMap<string, Uint8Array> | undefined;
}
