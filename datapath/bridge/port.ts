import type { Packet } from "../packet/packet.ts";
import type { TunnelConfig } from "../tunnel/config.ts";
import type { Tunnel } from "../tunnel/tunnels.ts";
import type { Bridge } from "./bridge.ts";
import { type Counter, newCounter } from "./counter.ts";
import type { VlanConfig } from "./normal/vlan.ts";
import type { Policer, PolicingConfig } from "./policer.ts";
import type { TraceNode } from "./trace.ts";
import type { Start } from "./translate/start.ts";

export interface PortConfig {
  readonly name: string;
  readonly kind: "plain" | "internal" | "patch" | "tunnel";
  /** The lowest free number unless given. An internal port with its bridge's name is the local port. */
  readonly ofport?: number | undefined;
  /** For a patch port, the name of the other end. That must name this one in turn. */
  readonly peer?: string | undefined;
  readonly tunnel?: TunnelConfig | undefined;
  /** For NORMAL. A trunk of every VLAN unless given. */
  readonly vlan?: VlanConfig | undefined;
  /** NORMAL forwards nothing between two protected ports. */
  readonly protected?: boolean | undefined;
  readonly policing?: PolicingConfig | undefined;
}

export interface PortStats {
  readonly rx: Readonly<Counter>;
  readonly tx: Readonly<Counter>;
}

/** What `ovs-ofctl mod-port` has turned off. */
export interface PortBlocks {
  readonly receive?: boolean | undefined;
  readonly forward?: boolean | undefined;
  readonly flood?: boolean | undefined;
}

const NOTHING_BLOCKED: PortBlocks = {};

export class Port {
  readonly bridge: Bridge;
  readonly name: string;
  readonly ofport: number;
  /** Change it with `Bridge.reconfigurePort`. */
  config: PortConfig;
  /** Takes the frames that leave by a plain or internal port. */
  transmit: ((frame: Uint8Array, trace?: TraceNode) => void) | undefined = undefined;
  /** Sees each arriving packet before the flow tables do, and keeps it from them by returning true. */
  divert: ((packet: Packet, trace?: TraceNode) => boolean) | undefined = undefined;
  tunnel: Tunnel<Port> | undefined = undefined;
  policer: Policer | undefined = undefined;
  /** Where its frames enter the flow tables, with the decisions cached for them. */
  start: Start | undefined = undefined;
  /** These two may lag behind the cache. `stats` does not. */
  readonly rx: Counter = newCounter();
  readonly tx: Counter = newCounter();
  private isLive = true;
  private blocks = NOTHING_BLOCKED;

  constructor(bridge: Bridge, ofport: number, config: PortConfig) {
    this.bridge = bridge;
    this.name = config.name;
    this.ofport = ofport;
    this.config = config;
  }

  /** Whether its link, and BFD if it runs, are up. Groups and bundles heed it. Plain output does not. */
  get live(): boolean {
    return this.isLive;
  }

  set live(live: boolean) {
    if (live === this.isLive) return;
    this.isLive = live;
    this.bridge.switch.invalidate();
  }

  get blocked(): PortBlocks {
    return this.blocks;
  }

  set blocked(blocks: PortBlocks) {
    this.blocks = blocks;
    this.bridge.switch.invalidate();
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

  /** Sends a frame straight out of this port, past the flow tables. */
  send(frame: Uint8Array, trace?: TraceNode): void {
    this.bridge.switch.executor.send(this, frame, trace);
  }
}
