/**
 * One chassis's ovn-controller.
 *
 * It always keeps the southbound database current: the chassis's row, its claims and its progress. The work on the
 * switch (tunnels, patch ports, zones, flows) waits until the chassis is awake, so that an idle one costs little.
 */
import type { Clock } from "../../datapath/base/clock.ts";
import type { Warn } from "../../datapath/base/errors.ts";
import type { Random } from "../../datapath/base/random.ts";
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import type { Switch } from "../../datapath/bridge/switch.ts";
import type { Chassis } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Interface, VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import { ensureBridge } from "../../topology/ovsdb/vswitch-ports.ts";
import type { TableLayout } from "../lflow/layout.ts";
import { AffinityMemory } from "./affinity.ts";
import { type Bindings, findBindings, NO_BINDINGS, writeClaims } from "./bindings.ts";
import { type ChassisView, isResident, mappedLocalnet } from "./chassis-view.ts";
import { Pager } from "./flows/pager.ts";
import { ChassisProgram, type SharedFlows } from "./flows/program.ts";
import { HairpinMemory } from "./hairpin-memory.ts";
import { interfacesById } from "./interfaces.ts";
import type { PacketIns } from "./packet-ins.ts";
import { GENEVE_OPTION } from "./physical/tunnel-key.ts";
import { Pinctrl } from "./pinctrl/pinctrl.ts";
import { register, reportProgress, unregister } from "./registration.ts";
import { readSettings, type Settings } from "./settings.ts";
import type { BindingWatcher, SouthboundIndex } from "./southbound-index.ts";
import { Wiring } from "./wiring.ts";

/** What all of a network's controllers share. */
export interface ControlPlane {
  readonly clock: Clock;
  readonly random: Random;
  readonly index: SouthboundIndex;
  readonly flows: SharedFlows;
  readonly packetIns: PacketIns;
  readonly layout: TableLayout;
  readonly warn: Warn;
  /** Installs every flow at once: the plain reference for paging. */
  readonly eager: boolean;
  log(chassis: string, text: string): void;
}

/** The machine that a controller runs on. */
export interface Machine {
  readonly name: string;
  readonly db: VswitchDb;
  /** Nothing until the machine is woken. */
  readonly awakeSwitch: Switch | undefined;
  wake(): Switch;
}

export class Controller implements BindingWatcher {
  private readonly machine: Machine;
  private readonly plane: ControlPlane;
  private readonly wiring: Wiring;
  private settings: Settings;
  private self: Chassis | undefined;
  private interfaces: ReadonlyMap<string, Interface> = new Map();
  private bindings: Bindings = NO_BINDINGS;
  private view: ChassisView | undefined;
  private programmed:
    | {
        readonly bridge: Bridge;
        readonly pager: Pager;
        readonly affinity: AffinityMemory;
        readonly hairpins: HairpinMemory;
      }
    | undefined;
  private pinctrl: Pinctrl | undefined;
  private isConnected = true;
  /** The versions of its inputs that the controller has acted on. */
  private readonly seen = { local: -1, topology: -1, southbound: -1, configuration: -1, flows: -1, awake: false };
  private bindingsAreStale = true;

  constructor(machine: Machine, plane: ControlPlane) {
    this.machine = machine;
    this.plane = plane;
    this.wiring = new Wiring(machine.db, plane.index, (zone) => machine.awakeSwitch?.conntrack.flush(zone));
    this.settings = readSettings(machine.db);
    plane.index.watchChassis(machine.name, this);
    this.start();
  }

  get isRunning(): boolean {
    return this.pinctrl !== undefined;
  }

  get integrationBridge(): string {
    return this.settings.bridge;
  }

  /** Whether the chassis takes part in failover, for which BFD must run even when there is no traffic. */
  get needsSwitch(): boolean {
    return this.plane.index.bfdPeersOf(this.machine.name) !== undefined;
  }

  start(): void {
    this.pinctrl ??= this.newPinctrl();
    this.seen.local = -1;
    if (this.isConnected) this.self = register(this.plane.index.sb, this.machine.name, this.settings, this.plane.warn);
  }

  /** Exits gracefully. The switch keeps its flows, as a real one does. */
  stop(): void {
    this.freeze();
    this.pinctrl?.stop();
    this.pinctrl = undefined;
    if (!this.isConnected) return;
    if (this.self) writeClaims(this.plane.index, this.self, this.bindings, NO_BINDINGS);
    this.bindings = NO_BINDINGS;
    unregister(this.plane.index.sb, this.machine.name);
    this.wiring.removeTunnels(this.settings);
  }

  /** While it is cut off from the southbound database, the chassis runs on the flows that it had. */
  setConnected(isConnected: boolean): void {
    if (!isConnected) this.freeze();
    this.isConnected = isConnected;
    this.seen.local = -1;
  }

  bindingChanged(): void {
    this.bindingsAreStale = true;
  }

  /** Catches up with both databases. Returns whether there was anything to catch up with. */
  update(): boolean {
    if (!this.isRunning || !this.isConnected) return false;
    const { seen, machine } = this;
    const { index, flows, clock } = this.plane;
    const isAwake = machine.awakeSwitch !== undefined;
    const localChanged = seen.local !== machine.db.version || seen.awake !== isAwake || this.self?._deleted === true;
    const rebind = localChanged || this.bindingsAreStale || seen.topology !== index.topologyVersion;
    if (!rebind && seen.southbound === index.sb.version && seen.flows === flows.source.version) return false;
    if (localChanged) this.readLocal();
    if (rebind && this.self) this.rebind(this.self, isAwake);
    reportProgress(index.sb, machine.name, clock.now);
    const hasOnlyLearned =
      !rebind && seen.configuration === index.configurationVersion && seen.flows === flows.source.version;
    if (hasOnlyLearned && !this.plane.eager) this.programLearned();
    else this.program();
    seen.local = machine.db.version;
    seen.topology = index.topologyVersion;
    seen.southbound = index.sb.version;
    seen.configuration = index.configurationVersion;
    seen.flows = flows.source.version;
    seen.awake = isAwake;
    this.bindingsAreStale = false;
    return true;
  }

  /** Sends what had been waiting on the configuration: held packets and announcements. */
  sendPending(): void {
    if (this.isConnected) this.pinctrl?.run();
  }

  private readLocal(): void {
    const { db, name } = this.machine;
    const { index, warn } = this.plane;
    const former = this.settings;
    this.settings = readSettings(db);
    if (former.externalIds !== this.settings.externalIds || !this.self || this.self._deleted || this.seen.local < 0) {
      this.self = register(index.sb, name, this.settings, warn);
    }
    this.interfaces = interfacesById(ensureBridge(db, this.settings.bridge, { fail_mode: "secure" }));
    for (const id of this.interfaces.keys()) index.watchPort(id, this);
  }

  private rebind(self: Chassis, isAwake: boolean): void {
    const { index } = this.plane;
    const { settings, interfaces } = this;
    const bindings = findBindings(index, self, interfaces, this.wiring.reachableChassis());
    writeClaims(index, self, this.bindings, bindings);
    this.bindings = bindings;
    if (isAwake) this.view = this.wiring.update(self, settings, interfaces, bindings);
  }

  private program(): void {
    const { view, plane } = this;
    const target = this.machine.awakeSwitch;
    const bridge = target?.bridges.get(this.settings.bridge);
    if (!view || !target || !bridge) return;
    if (this.programmed?.bridge !== bridge) {
      this.programmed = {
        bridge,
        pager: this.takeOver(bridge),
        affinity: new AffinityMemory(bridge, plane.flows.source),
        hairpins: new HairpinMemory(bridge),
      };
    }
    const { pager, affinity, hairpins } = this.programmed;
    target.invalidate();
    hairpins.follow(view, plane.layout);
    const program = new ChassisProgram(view, plane.layout, plane.flows);
    affinity.follow(program);
    pager.follow(program);
    if (plane.eager) pager.prepareAll();
  }

  /** Most conversations begin by teaching a router a MAC, which leaves all but these tables as they are. */
  private programLearned(): void {
    const { layout } = this.plane;
    this.machine.awakeSwitch?.invalidate();
    for (const table of [layout.macBinding, layout.macLookup, layout.getFdb, layout.lookupFdb]) {
      this.programmed?.pager.expire(table);
    }
  }

  private takeOver(bridge: Bridge): Pager {
    const pager = new Pager(bridge);
    bridge.tlvMap.add(GENEVE_OPTION);
    bridge.switch.readsTwoTags = true;
    bridge.pager = pager;
    bridge.controller = (packetIn) =>
      this.plane.packetIns.queue(this.machine.name, packetIn.trace, () => {
        const text = `the controller on ${this.machine.name} is stopped, so nothing answers the packet`;
        if (this.pinctrl) this.pinctrl.receive(packetIn);
        else packetIn.trace?.add({ kind: "drop", reason: { code: "controller-stopped", text } });
      });
    return pager;
  }

  private freeze(): void {
    this.machine.wake();
    this.programmed?.pager.freeze();
  }

  private newPinctrl(): Pinctrl {
    const { machine, plane } = this;
    return new Pinctrl({
      chassisName: machine.name,
      clock: plane.clock,
      random: plane.random.fork(`controller ${machine.name}`),
      sb: plane.index.sb,
      get layout(): TableLayout {
        return plane.layout;
      },
      warn: plane.warn,
      connected: () => this.isConnected,
      chassisRow: () => this.self,
      log: (text) => plane.log(machine.name, text),
      bridge: () => machine.wake().bridges.get(this.settings.bridge) ?? machine.wake().addBridge(this.settings.bridge),
      isResident: (binding) => isResident(this.self, this.bindings, binding),
      localBindings: () => this.bindings.claimed,
      remembers: (datapath) => this.view?.remembered.has(datapath) ?? false,
      localnetPort: (datapath) => this.view && mappedLocalnet(this.view, datapath),
    });
  }
}
