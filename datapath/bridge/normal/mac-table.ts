import type { Timer } from "../../base/clock.ts";
import type { Bridge } from "../bridge.ts";
import type { Port } from "../port.ts";

export interface MacEntry {
  /** All 48 bits. */
  readonly mac: number;
  readonly vlan: number;
  readonly port: Port;
  /** When a frame last came from it, on the clock. */
  seen: number;
  /** What `seen` was when it took its place in its port's queue. */
  queued: number;
  /** Until then, no bond may claim it. */
  lockedUntil: number;
}

/** Milliseconds between two searches for entries that are too old. */
const SHORTEST_SWEEP = 1000;

function idOf(mac: number, vlan: number): string {
  return `${vlan} ${mac}`;
}

/** Which port each MAC is behind. Every change to it invalidates the cache. */
export class MacTable {
  /** Set once the bridge has had a bond. Until then, nothing need be locked. */
  hasBonds = false;
  private readonly bridge: Bridge;
  private readonly byId = new Map<string, MacEntry>();
  /** Each port's entries, the next to be evicted first. */
  private readonly queues = new Map<Port, Set<MacEntry>>();
  private timer: Timer | undefined = undefined;

  constructor(bridge: Bridge) {
    this.bridge = bridge;
  }

  entries(): MacEntry[] {
    return [...this.byId.values()];
  }

  find(mac: number, vlan: number): MacEntry | undefined {
    return this.byId.get(idOf(mac, vlan));
  }

  isLocked(mac: number, vlan: number): boolean {
    return this.bridge.switch.clock.now < (this.find(mac, vlan)?.lockedUntil ?? 0);
  }

  learn(mac: number, vlan: number, port: Port): MacEntry {
    const { clock } = this.bridge.switch;
    const known = this.find(mac, vlan);
    if (known?.port === port) return known;
    if (known) this.remove(known);
    else if (this.byId.size >= this.bridge.normalConfig.macTableSize) this.evict();
    const entry = { mac, vlan, port, seen: clock.now, queued: clock.now, lockedUntil: known?.lockedUntil ?? 0 };
    this.byId.set(idOf(mac, vlan), entry);
    this.queues.set(port, (this.queues.get(port) ?? new Set()).add(entry));
    this.bridge.switch.invalidate();
    this.timer ??= clock.after(this.lifetime, () => this.applyLimits());
    return entry;
  }

  /** Forgets the MACs behind one port, or all of them. */
  flush(port?: Port): void {
    for (const entry of (port ? this.queues.get(port) : this.byId.values()) ?? []) this.remove(entry);
  }

  /** Forgets the entries that are too old or too many. */
  applyLimits(): void {
    const { clock } = this.bridge.switch;
    let oldest = Infinity;
    while (this.byId.size > this.bridge.normalConfig.macTableSize) this.evict();
    for (const entry of this.byId.values()) {
      if (entry.seen + this.lifetime <= clock.now) this.remove(entry);
      else oldest = Math.min(oldest, entry.seen);
    }
    this.timer?.cancel();
    const wait = Math.max(SHORTEST_SWEEP, oldest + this.lifetime - clock.now);
    this.timer = this.byId.size > 0 ? clock.after(wait, () => this.applyLimits()) : undefined;
  }

  private get lifetime(): number {
    return 1000 * this.bridge.normalConfig.macAgingTime;
  }

  /** The port with the most entries loses one, so that a flood of addresses from one port harms no other. */
  private evict(): void {
    let longest = new Set<MacEntry>();
    const firstSeen = ([first]: Set<MacEntry>): number => first.seen;
    for (const queue of this.queues.values()) {
      if ((queue.size - longest.size || firstSeen(longest) - firstSeen(queue)) > 0) longest = queue;
    }
    for (const entry of longest) {
      if (entry.queued === entry.seen) return this.remove(entry);
      entry.queued = entry.seen;
      longest.delete(entry);
      longest.add(entry);
    }
  }

  private remove(entry: MacEntry): void {
    const queue = this.queues.get(entry.port);
    if (queue?.delete(entry) && queue.size === 0) this.queues.delete(entry.port);
    this.byId.delete(idOf(entry.mac, entry.vlan));
    this.bridge.switch.invalidate();
    if (this.byId.size > 0) return;
    this.timer?.cancel();
    this.timer = undefined;
  }
}
