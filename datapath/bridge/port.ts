import type { Bond } from "../bond/bond.ts";
import type { Packet } from "../packet/packet.ts";
import type { TunnelConfig } from "../tunnel/config.ts";
import type { Tunnel } from "../tunnel/tunnels.ts";
import type { Bridge } from "./bridge.ts";
import { type Counter, newCounter } from "./counter.ts";
import { drops } from "./drops.ts";
import type { VlanConfig } from "./normal/vlan.ts";
import type { Policer, PolicingConfig } from "./policer.ts";
import type { TraceNode } from "./trace.ts";
import type { Start } from "./translate/start.ts";

export interface PortConfig {
  readonly name: string;
  /** A null port discards what it is sent. */
  readonly kind: "plain" | "internal" | "patch" | "tunnel" | "null";
  /** The lowest free number unless given. An internal port with its bridge's name is the local port. */
  readonly ofport?: number | undefined;
  /** For a patch port, the name of the other end. That must name this one in turn. */
  readonly peer?: string | undefined;
  readonly tunnel?: TunnelConfig | undefined;
  /** For NORMAL. A trunk of every VLAN unless given. */
  readonly vlan?: VlanConfig | undefined;
  /** Nothing is forwarded between two protected ports. */
  readonly protected?: boolean | undefined;
  readonly policing?: PolicingConfig | undefined;
  readonly mac?: bigint | undefined;
  /** The largest payload that it sends. Without it, there is no limit. */
  readonly mtu?: number | undefined;
  /** Under snooping, whether it gets all multicast traffic, and whether it gets all membership reports. */
  readonly floodsMulticast?: boolean | undefined;
  readonly floodsReports?: boolean | undefined;
}

interface PortStats {
  readonly rx: Readonly<Counter>;
  readonly tx: Readonly<Counter>;
}

/** What `ovs-ofctl mod-port` has turned off. */
interface PortBlocks {
  readonly receive?: boolean | undefined;
  readonly forward?: boolean | undefined;
  readonly flood?: boolean | undefined;
}

/** What can keep a port from being live. */
export type Fault = "admin" | "carrier" | "BFD" | "CFM" | "LACP";

/** Something that runs on a port. */
interface PortProtocol {
  /** Sees each arriving packet before the flow tables do, and keeps it from them by returning true. */
  take?(packet: Packet): boolean;
  faultsChanged?(): void;
}

/** What decides when, and whether, a port's frames leave. */
export interface Egress {
  /** The DSCP that a queue gives to its packets. */
  dscpOf(queue: number): number | undefined;
  /** The frame is borrowed. */
  enqueue(frame: Uint8Array, queue: number, trace: TraceNode | undefined): void;
}

/** What every port says its speed is, in bits a second. Only QoS makes frames take time to send. */
export const LINK_SPEED = 10_000_000_000;

const NOTHING_BLOCKED: PortBlocks = {};
const NO_FAULTS: readonly Fault[] = [];

export class Port {
  readonly bridge: Bridge;
  readonly name: string;
  readonly ofport: number;
  /** Unique on its switch. */
  readonly ifindex: number;
  /** Change it with `Bridge.reconfigurePort`. */
  config: PortConfig;
  /** Takes the frames that leave by a plain or internal port. */
  transmit: ((frame: Uint8Array, trace?: TraceNode) => void) | undefined = undefined;
  /** Sees each arriving packet before the flow tables do, and keeps it from them by returning true. `attach` sets it. */
  divert: ((packet: Packet, trace?: TraceNode) => boolean) | undefined = undefined;
  tunnel: Tunnel<Port> | undefined = undefined;
  policer: Policer | undefined = undefined;
  /** After setting either of these, call `Switch.invalidate`. */
  bond: Bond | undefined = undefined;
  egress: Egress | undefined = undefined;
  /** The link that is plugged into it. */
  cable: { readonly name: string; readonly mtu: number } | undefined = undefined;
  /** Where its frames enter the flow tables, with the decisions cached for them. */
  start: Start | undefined = undefined;
  /** These two may lag behind the cache. `stats` does not. */
  readonly rx: Counter = newCounter();
  readonly tx: Counter = newCounter();
  /** Frames that its queues or its cable have not carried. */
  txDropped = 0;
  /** How often its link has gone down or come up. */
  linkResets = 0;
  isRemoved = false;
  private knownFaults = NO_FAULTS;
  private protocols: Map<string, PortProtocol> | undefined = undefined;
  private blocks = NOTHING_BLOCKED;

  constructor(bridge: Bridge, ofport: number, config: PortConfig) {
    this.bridge = bridge;
    this.name = config.name;
    this.ofport = ofport;
    this.ifindex = ++bridge.switch.portsMade;
    this.config = config;
  }

  get faults(): readonly Fault[] {
    return this.knownFaults;
  }

  /** Whether it has no fault. Groups and bonds heed it, and plain output does not. Setting it is `mod-port up`. */
  get live(): boolean {
    return this.knownFaults.length === 0;
  }

  set live(live: boolean) {
    this.setFault("admin", !live);
  }

  get isLinkUp(): boolean {
    return !this.knownFaults.includes("admin") && !this.knownFaults.includes("carrier");
  }

  get blocked(): PortBlocks {
    return this.blocks;
  }

  set blocked(blocks: PortBlocks) {
    this.blocks = blocks;
    this.bridge.switch.invalidate();
  }

  /** A LISP tunnel carries no Ethernet, so it takes no part in flooding. */
  get isFlooded(): boolean {
    return !this.blocks.flood && this.config.tunnel?.type !== "lisp";
  }

  /** The port that stands for it in NORMAL, where a bond is one port. */
  get bundle(): Port {
    return this.bond?.members[0].port ?? this;
  }

  /** The other end of a patch port, if the two name each other. */
  get peer(): Port | undefined {
    const { kind, peer: name } = this.config;
    const peer = kind === "patch" && name !== undefined ? this.bridge.switch.portNamed(name) : undefined;
    return peer !== this && peer?.config.kind === "patch" && peer.config.peer === this.name ? peer : undefined;
  }

  get stats(): PortStats {
    this.bridge.switch.settleCounters();
    return { rx: { ...this.rx }, tx: { ...this.tx } };
  }

  setFault(fault: Fault, isPresent: boolean): void {
    const { knownFaults: faults, isLinkUp } = this;
    if (faults.includes(fault) === isPresent) return;
    this.knownFaults = isPresent ? [...faults, fault] : faults.filter((other) => other !== fault);
    if (isLinkUp !== this.isLinkUp) this.linkResets++;
    this.bridge.switch.invalidate();
    for (const protocol of this.protocols?.values() ?? []) protocol.faultsChanged?.();
    if (fault === "admin" || fault === "carrier") this.bridge.switch.linkChanged?.(this);
  }

  /** Starts or, without a protocol, ends what runs under `name`. */
  attach(name: string, protocol: PortProtocol | undefined): void {
    const protocols = (this.protocols ??= new Map());
    if (protocol) protocols.set(name, protocol);
    else protocols.delete(name);
    const takers = [...protocols].filter(([, each]) => each.take);
    this.divert = takers.length === 0 ? undefined : (packet, trace) => this.offer(packet, takers, trace);
  }

  /** Sends a frame straight out of this port, past the flow tables. */
  send(frame: Uint8Array, trace?: TraceNode): void {
    this.bridge.switch.executor.send(this, frame, trace);
  }

  /** Sends a protocol's frame once the work in hand is done, so that no answer can interrupt that. */
  post(frame: Uint8Array): void {
    const { clock, transit } = this.bridge.switch;
    clock.defer(() => {
      if (!this.isRemoved) transit.inBackground(() => this.send(frame));
    });
  }

  private offer(packet: Packet, takers: readonly [string, PortProtocol][], trace: TraceNode | undefined): boolean {
    for (const [name, protocol] of takers) {
      if (!protocol.take?.(packet)) continue;
      const { bridge } = this;
      trace?.add({ kind: "drop", place: bridge.place, reason: drops.controlFrame(name, this.name) });
      // With no actions, all that happens is what happens to any frame on its way in.
      if (bridge.mirrors) bridge.packetOut(packet, [], trace);
      return true;
    }
    return false;
  }
}
