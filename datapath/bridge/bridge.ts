import { isDeepStrictEqual } from "node:util";
import { InputError } from "../base/errors.ts";
import type { Wildcards } from "../classifier/wildcards.ts";
import { type Action, type ControllerAction, ReservedPort } from "../openflow/action.ts";
import type { Flow } from "../openflow/flow.ts";
import { Match } from "../openflow/match.ts";
import type { Key } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { TlvMap } from "../tunnel/tlv-map.ts";
import type { BridgeListener } from "./listener.ts";
import type { Mirrors } from "./mirrors.ts";
import { MacTable } from "./normal/mac-table.ts";
import { DEFAULT_NORMAL_CONFIG, type NormalConfig } from "./normal/config.ts";
import type { Snooping } from "./normal/snooping.ts";
import type { Monitoring } from "./observers.ts";
import { Policer } from "./policer.ts";
import { Port, type PortConfig } from "./port.ts";
import { portMac } from "./port-mac.ts";
import type { Switch } from "./switch.ts";
import type { FlowEntry } from "./tables/flow-entry.ts";
import { FlowTables } from "./tables/flow-tables.ts";
import { GroupTable } from "./tables/group-table.ts";
import { MeterTable } from "./tables/meter-table.ts";
import type { DropReason, Place, TraceNode } from "./trace.ts";

/** Numbers above this are reserved. */
export const MAX_PORT_NUMBER = 0xfeff;

type FailMode = "standalone" | "secure";

/** Supplies a bridge's flows as packets need them, through `flows.install`. */
export interface FlowPager {
  /** As `flows.lookup` would answer with every flow installed. It also examines the bits by which it left flows out. */
  lookup(table: number, key: Key, wildcards: Wildcards | undefined): FlowEntry | undefined;
  prepareAll(): void;
}

export interface PacketIn {
  /** The controller's own copy, with registers and other metadata in its key. */
  readonly packet: Packet;
  readonly action: ControllerAction;
  readonly flow?: Flow | undefined;
  readonly trace?: TraceNode | undefined;
  /** If the action paused the pipeline: goes on from there, with the packet and its key as they then are. */
  readonly resume?: ((packet: Packet, trace?: TraceNode) => void) | undefined;
}

/** What a spanning tree protocol lets each port do. */
export interface PortGates {
  learns(port: Port): boolean;
  /** Why the port may not forward. Nothing if it may. */
  obstacle(port: Port): DropReason | undefined;
}

export const STANDALONE_FLOW: Flow = {
  table: 0,
  priority: 0,
  match: Match.all,
  actions: [{ type: "output", port: ReservedPort.normal }],
  cookie: 0n,
};

/** An OpenFlow switch: ports, and the tables that say what happens between them. Make one with `Switch.addBridge`. */
export class Bridge {
  readonly name: string;
  readonly switch: Switch;
  readonly place: Place;
  readonly flows: FlowTables;
  readonly groups: GroupTable;
  readonly meters: MeterTable;
  readonly macTable: MacTable;
  readonly tlvMap: TlvMap = new TlvMap();
  /** Names that commands may use for tables. */
  tableNames: ReadonlyMap<number, string> = new Map();
  /** After setting it, or when it would now install other flows, call `Switch.invalidate`. */
  pager: FlowPager | undefined = undefined;
  controller: ((packetIn: PacketIn) => void) | undefined = undefined;
  /** Features that most bridges lack. After setting one, call `Switch.invalidate`. */
  mirrors: Mirrors | undefined = undefined;
  snooping: Snooping | undefined = undefined;
  listener: BridgeListener | undefined = undefined;
  gates: PortGates | undefined = undefined;
  monitoring: Monitoring | undefined = undefined;
  /** These stand in for the MAC and the datapath ID that follow from its name. */
  ownMac: bigint | undefined = undefined;
  ownDatapathId: bigint | undefined = undefined;
  private readonly byNumber = new Map<number, Port>();
  /** No number below this one is free. */
  private firstFree = 1;
  private mode: FailMode = "standalone";
  private normal = DEFAULT_NORMAL_CONFIG;

  constructor(name: string, owner: Switch) {
    this.name = name;
    this.switch = owner;
    this.place = { host: owner.name, bridge: name };
    this.flows = new FlowTables(this);
    this.groups = new GroupTable(this);
    this.meters = new MeterTable(this);
    this.macTable = new MacTable(this);
    this.flows.install(STANDALONE_FLOW);
  }

  get mac(): bigint {
    return this.ownMac ?? portMac({ name: this.name, bridge: this });
  }

  get datapathId(): bigint {
    return this.ownDatapathId ?? this.mac;
  }

  get failMode(): FailMode {
    return this.mode;
  }

  /** As in Open vSwitch, a change empties the flow tables. A standalone bridge then starts with one NORMAL flow. */
  set failMode(mode: FailMode) {
    this.setFailMode(mode, false);
  }

  /** The flows are kept while a controller is in charge of them. */
  setFailMode(mode: FailMode, keepsFlows: boolean): void {
    if (mode === this.mode) return;
    this.mode = mode;
    if (!keepsFlows) this.resetTables();
  }

  resetTables(): void {
    this.flows.delete({});
    if (this.mode === "standalone") this.flows.install(STANDALONE_FLOW);
    this.switch.invalidate();
  }

  get normalConfig(): NormalConfig {
    return this.normal;
  }

  set normalConfig(config: NormalConfig) {
    if (isDeepStrictEqual(config, this.normal)) return;
    const old = this.normal;
    this.normal = config;
    if (isDeepStrictEqual(config.floodVlans, old.floodVlans)) this.macTable.applyLimits();
    else this.macTable.flush();
    this.switch.invalidate();
  }

  /** By OpenFlow port number. */
  get ports(): ReadonlyMap<number, Port> {
    return this.byNumber;
  }

  portNamed(name: string): Port | undefined {
    const port = this.switch.portNamed(name);
    return port?.bridge === this ? port : undefined;
  }

  addPort(config: PortConfig): Port {
    if (this.switch.portNamed(config.name)) {
      throw new InputError(`there is already a port named ${JSON.stringify(config.name)}`);
    }
    const port = new Port(this, this.numberFor(config), config);
    this.attachTunnel(port, config);
    port.policer = config.policing && new Policer(config.policing);
    this.byNumber.set(port.ofport, port);
    this.switch.portsByName.set(port.name, port);
    this.switch.invalidate();
    return port;
  }

  /** Changes anything but a port's name and number. */
  reconfigurePort(port: Port, config: PortConfig): void {
    const old = port.config;
    if (isDeepStrictEqual(config, old)) return;
    this.detachTunnel(port);
    try {
      this.attachTunnel(port, config);
    } catch (error) {
      this.attachTunnel(port, old);
      throw error;
    }
    if (!isDeepStrictEqual(config.policing, old.policing))
      port.policer = config.policing && new Policer(config.policing);
    if (!isDeepStrictEqual(config.vlan, old.vlan) || config.protected !== old.protected) this.forget(port);
    port.config = config;
    this.switch.invalidate();
  }

  removePort(port: Port): void {
    if (this.byNumber.get(port.ofport) !== port) return;
    this.detachTunnel(port);
    this.forget(port);
    port.isRemoved = true;
    this.byNumber.delete(port.ofport);
    this.firstFree = Math.min(this.firstFree, port.ofport);
    this.switch.portsByName.delete(port.name);
    this.switch.invalidate();
  }

  receive(port: Port, frame: Uint8Array, trace?: TraceNode): void {
    this.switch.executor.receive(port, frame, trace);
  }

  /** Runs `actions` on a copy of the packet. Its in_port and other metadata are those in its key. */
  packetOut(packet: Packet, actions: readonly Action[], trace?: TraceNode): void {
    this.switch.executor.packetOut(this, packet, actions, trace);
  }

  /** Forgets what NORMAL has learned is behind a port. */
  forget(port: Port): void {
    this.macTable.flush(port);
    this.snooping?.flush(port);
  }

  private numberFor({ name, kind, ofport }: PortConfig): number {
    if (kind === "internal" && name === this.name) return ReservedPort.local;
    while (this.byNumber.has(this.firstFree)) this.firstFree++;
    const number = ofport ?? this.firstFree;
    if (number < 1 || number > MAX_PORT_NUMBER) {
      throw new InputError(`a port cannot have number ${number}`, { hint: `They run from 1 to ${MAX_PORT_NUMBER}.` });
    }
    const holder = this.byNumber.get(number);
    if (holder) throw new InputError(`port ${JSON.stringify(holder.name)} already has number ${number}`);
    return number;
  }

  private attachTunnel(port: Port, { tunnel }: PortConfig): void {
    port.tunnel = tunnel && this.switch.tunnels.add(port, tunnel, this.tlvMap);
  }

  private detachTunnel(port: Port): void {
    if (port.tunnel) this.switch.tunnels.remove(port.tunnel);
    port.tunnel = undefined;
  }
}
