import type { Clock } from "../base/clock.ts";
import { InputError, type Warn } from "../base/errors.ts";
import type { Random } from "../base/random.ts";
import { type Transit, UNTRACKED } from "../base/transit.ts";
import { Conntrack } from "../conntrack/conntrack.ts";
import type { IpAddress } from "../packet/address.ts";
import { Tunnels } from "../tunnel/tunnels.ts";
import { Bridge } from "./bridge.ts";
import { MegaflowCache } from "./execute/cache.ts";
import { Executor } from "./execute/executor.ts";
import type { Port } from "./port.ts";
import type { TraceNode } from "./trace.ts";
import { TracedPasses } from "./traced-passes.ts";

export interface SwitchOptions {
  readonly name: string;
  readonly clock: Clock;
  readonly random: Random;
  readonly warn: Warn;
  /** False translates every frame afresh, and has conntrack take no shortcut. The answers are the same. */
  readonly cache?: boolean | undefined;
  readonly transit?: Transit | undefined;
}

/** One host's Open vSwitch: bridges that share conntrack, a cache and an underlay. An idle one costs next to nothing. */
export class Switch {
  readonly name: string;
  readonly clock: Clock;
  readonly random: Random;
  readonly warn: Warn;
  readonly transit: Transit;
  readonly bridges: Map<string, Bridge> = new Map();
  /** The ports of all bridges. The bridges keep it current. */
  readonly portsByName: Map<string, Port> = new Map();
  readonly cache: MegaflowCache;
  readonly tracedPasses: TracedPasses;
  /** Its IP addresses on the underlay. */
  addresses: readonly IpAddress[] = [];
  /** Takes the frames that tunnels send. It may hand them straight to any switch, this one included. */
  underlay: ((frame: Uint8Array, trace?: TraceNode) => void) | undefined = undefined;
  /** Takes the frames for NetFlow, sFlow and IPFIX collectors. */
  collectors: ((frame: Uint8Array) => void) | undefined = undefined;
  /** Hears that a port has been turned on or off, or has gained or lost its carrier. */
  linkChanged: ((port: Port) => void) | undefined = undefined;
  /** While it is set, arriving frames are dropped. After changing it, call `invalidate`. */
  awaitsFlows = false;
  /** Whether it looks past a second VLAN tag, as ovn-controller has it do. */
  readsTwoTags = false;
  portsMade = 0;
  private madeConntrack: Conntrack | undefined = undefined;
  private madeTunnels: Tunnels<Port> | undefined = undefined;
  private madeExecutor: Executor | undefined = undefined;

  constructor({ name, clock, random, warn, cache = true, transit = UNTRACKED }: SwitchOptions) {
    this.name = name;
    this.clock = clock;
    this.random = random;
    this.warn = warn;
    this.transit = transit;
    this.cache = new MegaflowCache(clock, cache);
    this.tracedPasses = new TracedPasses(this.cache);
  }

  get conntrack(): Conntrack {
    return (this.madeConntrack ??= new Conntrack(this.clock, this.random.fork("conntrack"), this.cache.isEnabled));
  }

  get tunnels(): Tunnels<Port> {
    return (this.madeTunnels ??= new Tunnels<Port>(this.clock, this));
  }

  get executor(): Executor {
    return (this.madeExecutor ??= new Executor(this));
  }

  /** The new bridge is standalone and has no ports, not even its local one. */
  addBridge(name: string): Bridge {
    if (this.bridges.has(name)) throw new InputError(`there is already a bridge named ${JSON.stringify(name)}`);
    const bridge = new Bridge(name, this);
    this.bridges.set(name, bridge);
    return bridge;
  }

  removeBridge(name: string): void {
    const bridge = this.bridges.get(name);
    if (!bridge) return;
    for (const port of bridge.ports.values()) bridge.removePort(port);
    bridge.pager = undefined;
    bridge.flows.delete({});
    this.bridges.delete(name);
  }

  portNamed(name: string): Port | undefined {
    return this.portsByName.get(name);
  }

  receiveUnderlay(frame: Uint8Array, trace?: TraceNode): void {
    this.executor.receiveUnderlay(frame, trace);
  }

  /** Forgets every cached decision, and leaves all counters up to date. */
  invalidate(): void {
    this.cache.invalidate();
  }

  /** Credits flows, groups and ports with the traffic that cached decisions have carried. */
  settleCounters(): void {
    this.cache.settleCounters();
  }
}
