/** What STP and RSTP have in common: their ports, their frames, and their hold on the bridge. */
import type { Clock } from "../base/clock.ts";
import type { Bridge, PortGates } from "../bridge/bridge.ts";
import { isAddressedTo, payloadOf } from "../bridge/control-frames.ts";
import { drops } from "../bridge/drops.ts";
import { portMac } from "../bridge/port-mac.ts";
import type { Port } from "../bridge/port.ts";
import type { DropReason } from "../bridge/trace.ts";
import type { Packet } from "../packet/packet.ts";
import {
  type Bpdu,
  BRIDGE_GROUP_MAC,
  compareVectors,
  decodeBpdu,
  encodeBpdu,
  type Times,
  type Vector,
} from "./bpdu.ts";

export interface TreeConfig {
  readonly id: bigint;
  /** What it tells the others while it is the root. */
  readonly times: Times;
  /** Those that take part. The bridge's other ports always forward. */
  readonly ports: readonly TreePortConfig[];
  /** For RSTP: whether it speaks only STP, and how many frames a port may send in a burst. */
  readonly forcesStp?: boolean | undefined;
  readonly holdCount?: number | undefined;
}

export interface TreePortConfig {
  readonly port: Port;
  /** Its priority and then its number, in 16 bits. */
  readonly id: number;
  readonly cost: number;
  /** For RSTP. */
  readonly isAdminEdge?: boolean | undefined;
  readonly isAutoEdge?: boolean | undefined;
  readonly isPointToPoint?: boolean | undefined;
  readonly checksMigration?: boolean | undefined;
}

type TreeRole = "root" | "designated" | "alternate" | "backup" | "disabled";
type TreeState = "disabled" | "blocking" | "listening" | "discarding" | "learning" | "forwarding";

export class TreePort {
  config: TreePortConfig;
  role: TreeRole = "disabled";
  state: TreeState = "disabled";
  /** The best that has been offered on its wire, perhaps by itself. */
  vector: Vector = { root: 0n, cost: 0, bridge: 0n, port: 0 };
  isLinkUp = false;
  /** When it joined the tree, and when it entered its state. */
  created = 0;
  since = 0;
  sent = 0;
  received = 0;
  errors = 0;

  constructor(config: TreePortConfig) {
    this.config = config;
  }
}

const MAX_COST = 0xffff_ffff;

export abstract class SpanningTree<P extends TreePort = TreePort> implements PortGates {
  abstract readonly protocol: "STP" | "RSTP";
  readonly bridge: Bridge;
  readonly ports: Map<Port, P> = new Map();
  config: TreeConfig;
  /** This bridge's way to the root. */
  rootVector: Vector;
  rootPort: P | undefined = undefined;
  rootTimes: Times;
  protected readonly clock: Clock;

  constructor(bridge: Bridge, config: TreeConfig) {
    this.bridge = bridge;
    this.clock = bridge.switch.clock;
    this.config = config;
    this.rootVector = this.ownVector();
    this.rootTimes = config.times;
  }

  configure(config: TreeConfig): void {
    const wanted = new Map(config.ports.map((each) => [each.port, each]));
    for (const [port, own] of this.ports) {
      if (wanted.has(port) && wanted.get(port)?.id === own.config.id && config.id === this.config.id) continue;
      this.setLink(own, false);
      this.ports.delete(port);
    }
    this.config = config;
    for (const [port, each] of wanted) {
      const own = this.ports.get(port) ?? Object.assign(this.newPort(each), { created: this.clock.now });
      this.ports.set(port, Object.assign(own, { config: each }));
    }
    for (const port of this.bridge.ports.values()) {
      const faultsChanged = (): void => this.followLinks();
      port.attach(this.protocol, { take: (packet) => this.take(port, packet), faultsChanged });
    }
    this.bridge.gates = this;
    this.bridge.switch.invalidate();
    this.followLinks();
  }

  stop(): void {
    for (const own of this.ports.values()) this.setLink(own, false);
    this.ports.clear();
    for (const port of this.bridge.ports.values()) port.attach(this.protocol, undefined);
    this.bridge.gates = undefined;
    this.bridge.switch.invalidate();
  }

  learns(port: Port): boolean {
    const state = this.ports.get(port)?.state ?? "forwarding";
    return state === "learning" || state === "forwarding";
  }

  obstacle(port: Port): DropReason | undefined {
    const { state = "forwarding", role } = this.ports.get(port) ?? {};
    if (role === "alternate" || role === "backup") return drops.redundantPort(this.protocol, port.name);
    if (role === "disabled") return { code: "link-down", text: `the link of port ${port.name} is down` };
    return state === "forwarding" ? undefined : drops.spanningTree(this.protocol, port.name, state);
  }

  protected abstract newPort(config: TreePortConfig): P;
  /** The port's `isLinkUp` has changed. */
  protected abstract linkChanged(port: P): void;
  /** False if the protocol has no use for such a frame. */
  protected abstract receive(port: P, bpdu: Bpdu): boolean;
  /** Works out the tree again. */
  protected abstract update(): void;

  protected send(port: P, bpdu: Bpdu): void {
    port.sent++;
    port.config.port.post(encodeBpdu(portMac(port.config.port), bpdu));
  }

  protected setState(port: P, state: TreeState): void {
    if (state === port.state) return;
    port.state = state;
    port.since = this.clock.now;
    if (!this.learns(port.config.port)) this.bridge.forget(port.config.port);
    this.bridge.switch.invalidate();
  }

  /** Takes the best way to the root among these ports' vectors, unless this bridge is better than any. */
  protected chooseRoot(candidates: readonly P[]): void {
    const ways = candidates.map((port) => ({
      port,
      vector: { ...port.vector, cost: Math.min(MAX_COST, port.vector.cost + port.config.cost) },
    }));
    const best = ways
      .filter(({ vector }) => vector.root < this.config.id && vector.bridge !== this.config.id)
      .sort((a, b) => compareVectors(a.vector, b.vector) || a.port.config.id - b.port.config.id)
      .at(0);
    this.rootPort = best?.port;
    this.rootVector = best?.vector ?? this.ownVector();
  }

  /** What this bridge would offer on a port's wire. */
  protected offerOn({ config }: P): Vector {
    return { root: this.rootVector.root, cost: this.rootVector.cost, bridge: this.config.id, port: config.id };
  }

  private ownVector(): Vector {
    return { root: this.config.id, cost: 0, bridge: this.config.id, port: 0 };
  }

  private followLinks(): void {
    for (const [port, own] of this.ports) this.setLink(own, port.isLinkUp);
    this.update();
  }

  private setLink(port: P, isUp: boolean): void {
    if (isUp === port.isLinkUp) return;
    port.isLinkUp = isUp;
    this.linkChanged(port);
  }

  /** Even a port that takes no part keeps these frames from the flow tables. */
  private take(port: Port, packet: Packet): boolean {
    if (!isAddressedTo(packet, BRIDGE_GROUP_MAC)) return false;
    const own = this.ports.get(port);
    if (!own?.isLinkUp) return true;
    const bpdu = decodeBpdu(payloadOf(packet));
    if (bpdu && this.receive(own, bpdu)) own.received++;
    else own.errors++;
    return true;
  }
}
