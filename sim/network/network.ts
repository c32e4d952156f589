/**
 * The whole deployment: databases, northd, chassis and the wires between them.
 *
 * Real daemons run side by side and meet in the databases. Here a change to any database queues one task on the clock,
 * in which they take turns until none has more to do.
 */
import { Clock } from "../../datapath/base/clock.ts";
import { InputError, type Source, type Warn } from "../../datapath/base/errors.ts";
import { Random } from "../../datapath/base/random.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { CommandContext } from "../../topology/ctl/context.ts";
import { runNbctl } from "../../topology/ctl/nbctl/nbctl.ts";
import { runOfctl } from "../../topology/ctl/ofctl/ofctl.ts";
import { runSbctl } from "../../topology/ctl/sbctl/sbctl.ts";
import { runVtepctl } from "../../topology/ctl/vtepctl/vtepctl.ts";
import { createNorthbound, type NorthboundDb } from "../../topology/ovsdb/schemas/northbound.ts";
import { createSouthbound, type SouthboundDb } from "../../topology/ovsdb/schemas/southbound.ts";
import { unknownName } from "../../topology/scenario/reading.ts";
import type { Tool } from "../../topology/scenario/scenario.ts";
import type { ControlPlane } from "../controller/controller.ts";
import { SharedFlows } from "../controller/flows/program.ts";
import { PacketIns } from "../controller/packet-ins.ts";
import { SouthboundIndex } from "../controller/southbound-index.ts";
import { type TableLayout, USUAL_LAYOUT } from "../lflow/layout.ts";
import { StoredFlows } from "../lflow/stored-flows.ts";
import { Northd } from "../northd/northd.ts";
import { Chassis, type ChassisOptions } from "./chassis.ts";
import type { DeliveryListener, Endpoint } from "./endpoint.ts";
import type { Links } from "./links.ts";
import { createSite, type Node, type Site } from "./site.ts";
import { VtepGateway, type VtepOptions } from "./vtep-gateway.ts";

export type { Endpoint } from "./endpoint.ts";

/** Turns that the daemons may take over one change. Real ones need fewer than ten. */
const MAX_ROUNDS = 100;

export interface NetworkOptions {
  readonly seed: number;
  readonly warn: Warn;
  /** Without northd, the southbound database's own logical flows run. */
  readonly northd: boolean;
  /** Without OVN, each chassis is a plain Open vSwitch. */
  readonly ovn: boolean;
  /** False turns the flow cache off, and `eager` builds every table at once. Neither changes any answer. */
  readonly cache?: boolean | undefined;
  readonly eager?: boolean | undefined;
}

interface LogLine {
  readonly time: number;
  readonly chassis: string;
  readonly text: string;
}

function named<Value>(values: ReadonlyMap<string, Value>, kind: string, name: string): Value {
  const value = values.get(name);
  if (value) return value;
  const { hint } = unknownName(kind, name, [...values.keys()]);
  throw new InputError(`there is no ${kind} named ${name}`, { hint });
}

export class Network {
  readonly clock: Clock = new Clock();
  readonly random: Random;
  readonly nb: NorthboundDb;
  readonly sb: SouthboundDb;
  readonly chassis: Map<string, Chassis> = new Map();
  readonly vteps: Map<string, VtepGateway> = new Map();
  readonly log: LogLine[] = [];
  /** The line that last took each chassis down, for traces. */
  readonly outages: Map<string, Source | undefined> = new Map();
  private readonly site: Site;
  readonly flowSource: Northd | StoredFlows;
  private readonly plane: ControlPlane | undefined;
  private isQueued = false;

  constructor({ seed, warn, northd, ovn, cache, eager = false }: NetworkOptions) {
    const { clock } = this;
    const random = (this.random = new Random(seed));
    const nb = (this.nb = createNorthbound(random.fork("northbound")));
    const sb = (this.sb = createSouthbound(random.fork("southbound")));
    this.site = createSite({ clock, random, warn, cache }, () => this.changed());
    this.flowSource = northd
      ? new Northd({ nb, sb, clock, random: random.fork("northd"), warn })
      : new StoredFlows(sb, warn);
    this.plane = ovn ? this.controlPlane(warn, eager) : undefined;
    nb.subscribe(this.site.changed);
    sb.subscribe(this.site.changed);
    this.changed();
  }

  get layout(): TableLayout {
    return this.flowSource instanceof StoredFlows ? this.flowSource.layout : USUAL_LAYOUT;
  }

  get endpoints(): ReadonlyMap<string, Endpoint> {
    return this.site.endpoints.byName;
  }

  get links(): Links {
    return this.site.links;
  }

  set onExport(listener: ((frame: Uint8Array) => void) | undefined) {
    this.site.onExport = listener;
  }

  set onDeliver(listener: DeliveryListener | undefined) {
    this.site.endpoints.listener = listener;
  }

  set onUnderlay(listener: ((frame: Uint8Array) => void) | undefined) {
    this.site.underlay.tap = listener;
  }

  addChassis(options: ChassisOptions): void {
    this.checkNodeIsNew(options.name);
    this.chassis.set(options.name, new Chassis(options, this.site, this.plane));
  }

  addVtep(options: VtepOptions): void {
    this.checkNodeIsNew(options.name);
    this.vteps.set(options.name, new VtepGateway(options, this.site, this.sb));
  }

  addVtepHost(name: string, gateway: string, port: string): void {
    named(this.vteps, "VTEP gateway", gateway).addHost(name, port);
  }

  addHost(name: string, network: string): void {
    this.site.providers.addHost(name, network);
  }

  /** Attaches a VIF, first taking it from wherever it was. */
  plug(port: string, chassisName: string, source?: Source): void {
    const chassis = this.chassisNamed(chassisName);
    chassis.checkCanPlug(port);
    if (this.endpoints.get(port)?.kind === "vif") {
      this.unplug(port);
      this.settle();
    }
    this.site.endpoints.checkFree(port);
    chassis.plug(port, source);
  }

  unplug(port: string): void {
    const chassis = this.endpoints.get(port)?.chassis;
    if (chassis !== undefined) return this.chassisNamed(chassis).unplug(port);
    throw new InputError(`${port} is not plugged into any chassis`, { hint: didYouMean(port, this.endpoints.keys()) });
  }

  setConnected(name: string, isConnected: boolean): void {
    this.operate(name, (node) => node.setConnected(isConnected));
  }

  stop(name: string): void {
    this.operate(name, (node) => node.stop());
  }

  start(name: string): void {
    this.operate(name, (node) => node.start());
  }

  command(tool: Tool, target: string | undefined, words: readonly string[], context: CommandContext): string {
    if (tool === "nbctl" && this.flowSource instanceof StoredFlows && this.sb.count("Datapath_Binding") > 0) {
      const hint = "Use sbctl, or start from the northbound database.";
      throw new InputError("no northd runs in this lab, so nbctl could show and change nothing", { hint });
    }
    if (tool === "nbctl") return runNbctl(this.nb, words, context);
    this.settle();
    if (tool === "sbctl") return runSbctl(this.sb, words, context);
    if (tool === "vtepctl") return runVtepctl(named(this.vteps, "VTEP gateway", target ?? "").db, words, context);
    const chassis = this.chassisNamed(target ?? "");
    if (tool === "vsctl") return chassis.vsctl(words, context);
    if (tool === "appctl") return chassis.appctl(words);
    const awake = chassis.wake();
    for (const bridge of awake.bridges.values()) bridge.pager?.prepareAll();
    return runOfctl(awake, words, context);
  }

  /** Runs until nothing is left to do at the current time. */
  settle(): void {
    this.clock.settle();
  }

  /** As `settle`, but time passes for as long as frames are in a queue or on a link with a delay. */
  drain(): void {
    this.site.cables.drain();
  }

  wait(milliseconds: number): void {
    this.clock.advance(milliseconds);
  }

  chassisNamed(name: string): Chassis {
    return named(this.chassis, "chassis", name);
  }

  private operate(name: string, operation: (node: Node) => void): void {
    const node = this.vteps.get(name) ?? this.chassisNamed(name);
    this.settle();
    operation(node);
    this.changed();
  }

  private checkNodeIsNew(name: string): void {
    if (this.chassis.has(name) || this.vteps.has(name))
      throw new InputError(`there is already a chassis named ${name}`);
  }

  private controlPlane(warn: Warn, eager: boolean): ControlPlane {
    const { clock, random, sb } = this;
    const layout = (): TableLayout => this.layout;
    return {
      clock,
      random,
      warn,
      eager,
      index: new SouthboundIndex(sb),
      flows: new SharedFlows(sb, this.flowSource, warn),
      packetIns: new PacketIns(clock, warn),
      get layout(): TableLayout {
        return layout();
      },
      log: (chassis, text) => this.log.push({ time: clock.now, chassis, text }),
    };
  }

  private changed(): void {
    if (this.isQueued) return;
    this.isQueued = true;
    this.clock.defer(() => this.converge());
  }

  private converge(): void {
    try {
      for (let round = 1; this.takeTurns(); round++) {
        if (round === MAX_ROUNDS) throw new InputError(`the databases were still changing after ${MAX_ROUNDS} rounds`);
      }
    } finally {
      this.isQueued = false;
    }
    for (const { controller } of this.chassis.values()) controller?.sendPending();
  }

  private takeTurns(): boolean {
    let wasBusy = this.flowSource instanceof Northd && this.flowSource.run();
    for (const chassis of this.chassis.values()) {
      if (this.plane?.eager) chassis.wake();
      wasBusy = chassis.update() || wasBusy;
    }
    for (const gateway of this.vteps.values()) wasBusy = gateway.update() || wasBusy;
    return wasBusy;
  }
}
