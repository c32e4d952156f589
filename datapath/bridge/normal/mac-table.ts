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
}

function idOf(mac: number, vlan: number): string {
  return `${vlan} ${mac}`;
}

/** Which port each MAC is behind. Every change to it invalidates the cache. */
export class MacTable {
  private readonly bridge: Bridge;
  private readonly byId = new Map<string, MacEntry>();
  private timer: Timer | undefined = undefined;

  constructor(bridge: Bridge) {
    this.bridge = bridge;
  }

  entries(): MacEntry[] {
    return [...this.byId.values()];
  }

  portFor(mac: number, vlan: number): Port | undefined {
    return this.byId.get(idOf(mac, vlan))?.port;
  }

  learn(mac: number, vlan: number, port: Port): MacEntry {
    const id = idOf(mac, vlan);
    const known = this.byId.get(id);
    if (known?.port === port) return known;
    if (!known && this.byId.size >= this.bridge.normalConfig.macTableSize) this.evictOldest();
    const entry = { mac, vlan, port, seen: this.bridge.switch.clock.now };
    this.byId.set(id, entry);
    this.bridge.switch.invalidate();
    this.timer ??= this.bridge.switch.clock.after(this.lifetime, () => this.age());
    return entry;
  }

  /** Forgets the MACs behind one port, or all of them. */
  flush(port?: Port): void {
    this.forget((entry) => port === undefined || entry.port === port);
  }

  private get lifetime(): number {
    return 1000 * this.bridge.normalConfig.macAgingTime;
  }

  private oldest(): MacEntry | undefined {
    let oldest: MacEntry | undefined;
    for (const entry of this.byId.values()) if (!oldest || entry.seen < oldest.seen) oldest = entry;
    return oldest;
  }

  private evictOldest(): void {
    const oldest = this.oldest();
    if (oldest) this.byId.delete(idOf(oldest.mac, oldest.vlan));
  }

  private age(): void {
    const { clock } = this.bridge.switch;
    this.forget((entry) => entry.seen + this.lifetime <= clock.now);
    const oldest = this.oldest();
    this.timer = oldest && clock.after(oldest.seen + this.lifetime - clock.now, () => this.age());
  }

  private forget(isGone: (entry: MacEntry) => boolean): void {
    const before = this.byId.size;
    for (const [id, entry] of this.byId) if (isGone(entry)) this.byId.delete(id);
    if (this.byId.size < before) this.bridge.switch.invalidate();
    if (this.byId.size > 0) return;
    this.timer?.cancel();
    this.timer = undefined;
  }
}
