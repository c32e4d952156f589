/** A scenario's network on real OVN and Open vSwitch. It needs no kernel module, network interface or privilege. */
import { dirname, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../../datapath/base/errors.ts";
import type { ChassisStep, CommandBlock, Placement, Scenario, Step } from "../../../topology/scenario/scenario.ts";
import { isAnnouncement } from "../../lab/wires.ts";
import { Central, type InitialRows } from "./central.ts";
import { invocations } from "./command-lines.ts";
import { type Arrivals, Fabric } from "./fabric.ts";
import { INTEGRATION_BRIDGE, Machine } from "./machine.ts";
import type { Sandbox } from "./sandbox.ts";
import { BFD, CLOCK_TICK, MAX_CLOCK_TICKS, OUTLAST, untilNextAnnouncement } from "./timers.ts";

interface Outcome {
  readonly arrivals: Arrivals;
  readonly isCutShort: boolean;
}

export class RealLab {
  private readonly central: Central;
  private readonly machines: readonly Machine[];
  private readonly sandbox: Sandbox;
  private readonly scenario: Scenario;
  private readonly fabric: Fabric;
  private readonly recomputes: boolean;

  /** With `recomputes`, the controllers work everything out afresh after each change. */
  constructor(sandbox: Sandbox, scenario: Scenario, recomputes: boolean) {
    this.recomputes = recomputes;
    this.sandbox = sandbox;
    this.scenario = scenario;
    this.central = new Central(sandbox);
    this.machines = scenario.chassis.map((spec, index) => new Machine(sandbox, spec, index + 1));
    this.fabric = new Fabric(this.machines, scenario.hosts);
  }

  private get southbound(): string | undefined {
    return this.scenario.usesOvn ? this.central.southbound : undefined;
  }

  /** Daemons start as late as they can, so that each computes its state once. */
  async build(rows: InitialRows): Promise<void> {
    const { scenario, central, machines } = this;
    if (scenario.usesOvn) await central.start(rows);
    await Promise.all(machines.map((machine) => machine.startSwitch(this.southbound)));
    await this.settle();
    for (const machine of machines) {
      await machine.joinUnderlay();
      await machine.meet(machines);
      const { name, vsctl, ofctl } = machine.spec;
      if (vsctl) await this.command("vsctl", { ...vsctl, target: { text: name } });
      if (ofctl) await this.command("ofctl", { ...ofctl, target: { text: name } });
    }
    if (scenario.nbctl) await this.nbctl(scenario.nbctl);
    if (scenario.usesNorthd) await central.startNorthd();
    await this.settle();
    if (scenario.sbctl) await central.sbctl(scenario.sbctl);
    await this.plug(scenario.vifs);
    await this.settle();
    const start = Date.now();
    for (const { folder } of scenario.usesOvn ? machines : []) await this.sandbox.start(folder, "ovn-controller", []);
    await this.outlastTimers(start, true);
  }

  /** Puts a frame on an endpoint's wire, and returns the frames that it causes everywhere. */
  async send(endpoint: string, frame: Uint8Array): Promise<Outcome> {
    const controllers = this.sandbox.daemons.filter(({ program }) => program === "ovn-controller");
    const look = (): string => controllers.map(({ activity }) => activity.look() ?? NaN).join();
    const before = look();
    if (this.scenario.usesOvn) this.fabric.spreads = "no announcements";
    if (this.scenario.usesOvn && isAnnouncement(frame)) await this.announce(endpoint, frame);
    else await this.fabric.send(endpoint, frame);
    await this.settle();
    if (look() !== before) {
      await sleep(OUTLAST.neighborLearning);
      await this.settle();
    }
    this.fabric.ignoresAnnouncements = false;
    const isCutShort = this.machines.filter((machine) => machine.hasHitRecirculationLimit()).length > 0;
    return { arrivals: this.fabric.takeArrivals(), isCutShort };
  }

  async change(step: Step): Promise<void> {
    const start = Date.now();
    if (this.scenario.usesOvn) this.fabric.beginChange();
    if (step.kind === "wait") await this.advanceClocks(step.milliseconds);
    else if (step.kind === "plug") await this.plug(step.placements);
    else if (step.kind === "unplug") for (const { text } of step.ports) await this.unplug(text);
    else if ("chassis" in step) await this.operate(step);
    else if ("blocks" in step) {
      for (const block of step.blocks) {
        if (step.kind === "nbctl") await this.nbctl(block);
        else if (step.kind === "sbctl") await this.central.sbctl(block);
        else if (step.kind === "vsctl" || step.kind === "ofctl") await this.command(step.kind, block);
      }
    }
    await this.outlastTimers(start, step.kind !== "wait" && step.kind !== "up");
  }

  /** The logical flows, and the OpenFlow flows of each chassis. */
  async describeFlows(): Promise<string> {
    let text = await this.central.run("sbctl", { words: ["lflow-list"], source: undefined });
    for (const { spec, folder } of this.machines) {
      const words = ["-O", "OpenFlow15", "--names", "dump-flows", INTEGRATION_BRIDGE];
      text += `\nChassis: ${spec.name}\n${await this.sandbox.run(folder, "ovs-ofctl", words)}`;
    }
    return text;
  }

  /** A controller may announce the very same for its guest at any moment, so none runs while the guest's frame spreads. */
  private async announce(endpoint: string, frame: Uint8Array): Promise<void> {
    const { machines, fabric } = this;
    for (const machine of machines) machine.freezeController(true);
    await this.settle();
    fabric.takeArrivals();
    fabric.spreads = "all announcements";
    await fabric.send(endpoint, frame);
    await this.settle();
    fabric.spreads = "no announcements";
    fabric.ignoresAnnouncements = true;
    for (const machine of machines) machine.freezeController(false);
  }

  private async recompute(): Promise<void> {
    await this.settle();
    if (!this.recomputes) return;
    for (const machine of this.machines) await machine.recompute();
    await this.settle();
  }

  /** northd hands out dynamic addresses in the order that it sees the ports, so it must see each in its turn. */
  private nbctl(block: CommandBlock): Promise<void> {
    return this.central.nbctl(block, async (lines) => {
      if (!lines.some(({ words }) => words.some((word) => word.includes("dynamic")))) return;
      await this.central.startNorthd();
      await this.settle();
    });
  }

  private async command(tool: "vsctl" | "ofctl", block: CommandBlock): Promise<void> {
    const machine = this.machineNamed(block.target?.text);
    const cwd = dirname(resolve(this.scenario.file));
    for (const { words, source } of invocations(tool, block)) {
      const line = tool === "ofctl" ? ["-O", "OpenFlow15", ...words] : words;
      await this.sandbox.run(machine.folder, `ovs-${tool}`, line, cwd).catch((error: unknown) => {
        throw error instanceof InputError ? error.at(source) : error;
      });
    }
    if (tool === "ofctl") return;
    const { devices } = this.fabric;
    const remaining = await machine.interfaceNames();
    for (const [name, device] of devices) if (device.machine === machine && !remaining.has(name)) devices.delete(name);
    for (const device of await machine.adoptPorts()) {
      if ((devices.get(device.name)?.machine ?? machine) === machine) devices.set(device.name, device);
    }
  }

  private async operate({ kind, chassis }: ChassisStep): Promise<void> {
    const machine = this.machineNamed(chassis.text);
    if (kind === "stop") return this.sandbox.stop(machine.folder, "ovn-controller");
    if (kind === "start") return this.sandbox.start(machine.folder, "ovn-controller", []);
    machine.setConnected(kind === "up");
  }

  private async plug(placements: readonly Placement[]): Promise<void> {
    for (const { port, chassis } of placements) {
      await this.unplug(port.text);
      this.fabric.devices.set(port.text, await this.machineNamed(chassis.text).plug(port.text));
    }
  }

  private async unplug(port: string): Promise<void> {
    const device = this.fabric.devices.get(port);
    if (!device) return;
    this.fabric.devices.delete(port);
    await device.machine.unplug(port);
    await this.recompute();
  }

  private async advanceClocks(milliseconds: number): Promise<void> {
    const tick = Math.max(CLOCK_TICK, Math.ceil(milliseconds / MAX_CLOCK_TICKS));
    for (let left = Math.ceil(milliseconds); left > 0; left -= tick) await this.tick(Math.min(tick, left));
  }

  private async tick(milliseconds: number): Promise<void> {
    this.fabric.clock.advance(milliseconds);
    for (const machine of this.machines) {
      await machine.advanceClock(milliseconds);
      await machine.meet(this.machines);
    }
    await this.settle();
  }

  /** Lets a change take its full effect, and discards the frames that it causes. The lab's new BFD sessions start up. */
  private async outlastTimers(start: number, raisesBfd: boolean): Promise<void> {
    await this.recompute();
    if (this.scenario.usesOvn) {
      for (const mark of await this.central.packetMarks()) {
        for (const machine of this.machines) await machine.routeMark(mark);
      }
      const most = raisesBfd && this.machines.every(({ isConnected }) => isConnected) ? BFD.ticks : 0;
      for (let ticks = 0; ticks < most && !(await this.isBfdUp()); ticks++) await this.tick(BFD.tick);
      const hasUplinks = this.machines.some(({ uplinks }) => uplinks.size > 0);
      await sleep(hasUplinks ? untilNextAnnouncement(Date.now() - start) : OUTLAST.postponedClaim);
      await this.settle();
    }
    this.fabric.takeArrivals();
  }

  private async isBfdUp(): Promise<boolean> {
    return (await Promise.all(this.machines.map((machine) => machine.isBfdUp()))).every(Boolean);
  }

  /** Carries frames until none is left and no daemon has anything to do. */
  private async settle(): Promise<void> {
    await this.sandbox.until("come to rest", async () => {
      if (await this.fabric.carry()) return false;
      const before = this.look();
      return before !== undefined && !(await this.fabric.carry()) && this.look() === before;
    });
  }

  private look(): string | undefined {
    let seen = "";
    for (const { activity } of this.sandbox.daemons) {
      const state = activity.look();
      if (state === undefined) return undefined;
      seen += state;
    }
    return seen;
  }

  private machineNamed(name: string | undefined): Machine {
    const machine = this.machines.find(({ spec }) => spec.name === name);
    if (machine) return machine;
    throw new InputError(`there is no chassis named ${name}`);
  }
}
