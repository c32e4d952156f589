import { fileURLToPath } from "node:url";
import { InputError } from "../../datapath/base/errors.ts";
import { toHex } from "../../datapath/packet/codec.ts";
import { parseService } from "../../topology/scenario/format/values.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import type { Scenario, Step, Tool } from "../../topology/scenario/scenario.ts";
import { loadChecked } from "../cli/scenarios.ts";
import { filesMentionedBy, mentionedFiles } from "../lab/mentioned-files.ts";
import { checkActions, checkMatch } from "../lflow/check.ts";
import type { ScenarioDefinition, StepDefinition } from "./definitions.ts";
import { History, type Moment } from "./history.ts";
import { describe, guarded, readStep, TEXT_FILE } from "./input.ts";
import { LabError } from "./lab-error.ts";
import { checkLevel, publicResult } from "./result.ts";
import type { ConversationOptions, Result, Snapshot, TraceLevel } from "./types.ts";

const moments = new WeakMap<Snapshot, Moment>();

/**
 * A simulated OVN deployment. Every call runs to its end before it returns, and one that throws changes nothing.
 * Labs share no state, and hold nothing that needs closing.
 */
export class Lab {
  readonly #history: History;

  /** Builds the lab of a scenario file, as it stands before its steps, or of a saved database. */
  static load(file: string | URL): Lab {
    const path = typeof file === "string" ? file : fileURLToPath(file);
    return guarded(() => new Lab(loadChecked(path), filesMentionedBy(path)));
  }

  /** Builds a lab from a scenario's YAML text, or from an object with the same keys. */
  static from(scenario: ScenarioDefinition | string): Lab {
    const text = typeof scenario === "string" ? scenario : JSON.stringify(scenario ?? null, undefined, 1);
    return guarded(
      () => new Lab(parseScenario(text, TEXT_FILE, { checkMatch, checkActions }), mentionedFiles(text, TEXT_FILE)),
      text,
    );
  }

  private constructor(scenario: Scenario, files: readonly string[]) {
    if (!Array.isArray(files)) throw new LabError("make a lab with Lab.load or Lab.from");
    this.#history = new History(scenario, files);
  }

  /** Milliseconds on the virtual clock. */
  get now(): number {
    return guarded(() => this.#history.simulator.network.clock.now);
  }

  /** What was accepted so far, but has no effect. */
  get warnings(): string[] {
    return guarded(() => this.#history.simulator.warnings.map(describe));
  }

  /** Runs `ovn-nbctl`, and returns what it prints. Text is lines with shell quoting; an array is the words of one. */
  nbctl(command: string | readonly string[]): string {
    return this.#command("nbctl", undefined, command);
  }

  /** As `nbctl`, for `ovn-sbctl`. */
  sbctl(command: string | readonly string[]): string {
    return this.#command("sbctl", undefined, command);
  }

  /** As `nbctl`, for `ovs-vsctl` on a chassis. */
  vsctl(chassis: string, command: string | readonly string[]): string {
    return this.#command("vsctl", chassis, command);
  }

  /** As `nbctl`, for `ovs-ofctl` on a chassis. */
  ofctl(chassis: string, command: string | readonly string[]): string {
    return this.#command("ofctl", chassis, command);
  }

  /** Attaches a logical port's VIF to a chassis, or migrates it there. */
  plug(port: string, chassis: string): void {
    this.step({ plug: { [port]: chassis } });
  }

  unplug(port: string): void {
    this.step({ unplug: port });
  }

  /** An echo request and its reply. `to` is an endpoint or an address. */
  ping(from: string, to: string, options: Omit<ConversationOptions, "sourcePort"> = {}): Result {
    return this.step({ ping: { ...options, from, to } });
  }

  /** A handshake, a request and its reply. */
  tcp(from: string, to: string, port: number, options: ConversationOptions = {}): Result {
    return this.#converse("tcp", from, to, port, options);
  }

  /** A request and its reply. */
  udp(from: string, to: string, port: number, options: ConversationOptions = {}): Result {
    return this.#converse("udp", from, to, port, options);
  }

  /** Sends one frame, given as bytes or as an `ovn-trace` microflow. Guests stay silent. */
  send(from: string, frame: Uint8Array | string): Result {
    return this.step({ send: ArrayBuffer.isView(frame) ? { from, hex: toHex(frame) } : { from, packet: frame } });
  }

  /** Holds a conversation, and returns its trace as `ovnlab trace` prints it. */
  trace(
    from: string,
    to: string,
    protocol: "icmp" | `tcp/${number}` | `udp/${number}` = "icmp",
    level: TraceLevel = "summary",
  ): string {
    checkLevel(level);
    if (protocol === "icmp") return this.ping(from, to).explain(level);
    const service = typeof protocol === "string" ? parseService(protocol) : undefined;
    if (service) return this.#converse(service.protocol, from, to, service.port, {}).explain(level);
    throw new LabError(`${JSON.stringify(protocol)} is not a protocol to trace\nWrite icmp, tcp/PORT or udp/PORT.`);
  }

  /** Advances the virtual clock by milliseconds, or by a duration such as `"30s"`. */
  wait(duration: number | string): void {
    this.step({ wait: typeof duration === "number" ? `${duration}ms` : duration });
  }

  /** Runs any step that a scenario can hold, such as `{ down: "hv1" }`. A missed `expect` is told by `passed`. */
  step(step: StepDefinition): Result {
    return guarded(() => this.#run(readStep(step, this.#scenario.file)));
  }

  /** Runs the scenario's own steps. */
  runSteps(): Result[] {
    const start = this.#history.present;
    try {
      return guarded(() => this.#scenario.steps.map((step) => this.#run(step)));
    } catch (error) {
      this.#history.present = start;
      throw error;
    }
  }

  /** Remembers everything: databases, flows, connections, guests and the clock. */
  snapshot(): Snapshot {
    const snapshot = Object.freeze({}) as Snapshot;
    moments.set(snapshot, this.#history.present);
    return snapshot;
  }

  /** Returns to a snapshot of this lab or of another. It can be used any number of times. */
  restore(snapshot: Snapshot): void {
    const moment = moments.get(snapshot);
    if (!moment) throw new LabError("restore takes what snapshot returned");
    this.#history.present = moment;
  }

  get #scenario(): Scenario {
    return this.#history.present.scenario;
  }

  #converse(
    kind: string,
    from: string,
    to: string,
    port: number,
    { sourcePort, ...rest }: ConversationOptions,
  ): Result {
    return this.step({ [kind]: { ...rest, from, to, port, "source-port": sourcePort } });
  }

  #run(step: Step): Result {
    const flows = step.kind === "ofctl" ? step.blocks.map(({ text }) => text).join("\n") : "";
    const files = step.kind === "replay" ? [step.pcap.text] : mentionedFiles(flows, this.#scenario.file);
    return publicResult(this.#history.perform((simulator) => simulator.runStep(step), files, this.#needs(step.kind)));
  }

  #command(tool: Tool, chassis: string | undefined, command: string | readonly string[]): string {
    if (!Array.isArray(command))
      return this.step({ [tool]: chassis === undefined ? command : { [chassis]: command } }).output;
    const words = command.map(String);
    const files = tool === "ofctl" ? mentionedFiles(JSON.stringify(words), this.#scenario.file) : [];
    return guarded(() =>
      this.#history.perform((simulator) => simulator.command(tool, chassis, words), files, this.#needs(tool)),
    );
  }

  /** A scenario's steps decide which daemons run. These steps come later, so the daemons are added when they do. */
  #needs(kind: Step["kind"]): Partial<Scenario> {
    if (kind === "sbctl") return { usesOvn: true };
    if (kind !== "nbctl" || this.#scenario.usesNorthd) return {};
    if (this.#history.simulator.network.sb.count("Datapath_Binding") === 0) return { usesOvn: true, usesNorthd: true };
    throw new InputError("this lab runs no northd, because it starts from southbound flows", { hint: "Use sbctl." });
  }
}
