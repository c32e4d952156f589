import type { Switch } from "../switch.ts";
import type { Expiry, FlowEntry } from "./flow-entry.ts";

function shorter(timeout: number, other: number): number {
  return other > 0 && (timeout === 0 || other < timeout) ? other : timeout;
}

/** When the flow will expire if no more packets use it. */
export function expiryTime({ expiry, used }: FlowEntry): number {
  if (!expiry) return Infinity;
  const { idleTimeout, hardTimeout, modified } = expiry;
  const idleEnd = idleTimeout > 0 ? Math.max(used, modified) + 1000 * idleTimeout : Infinity;
  return Math.min(idleEnd, hardTimeout > 0 ? modified + 1000 * hardTimeout : Infinity);
}

/** Expires flows. A packet costs nothing here: a timer that fires too early is simply set again. */
export class Timeouts {
  private readonly owner: Switch;
  private readonly expire: (entry: FlowEntry) => void;

  constructor(owner: Switch, expire: (entry: FlowEntry) => void) {
    this.owner = owner;
    this.expire = expire;
  }

  /** Gives the entry these timeouts, where they are shorter than those it has. */
  shorten(entry: FlowEntry, idle: number, hard: number, modified: number): void {
    if (idle === 0 && hard === 0) return;
    const expiry = (entry.expiry ??= { idleTimeout: 0, hardTimeout: 0, modified, timer: undefined });
    const idleTimeout = shorter(expiry.idleTimeout, idle);
    const hardTimeout = shorter(expiry.hardTimeout, hard);
    if (idleTimeout === expiry.idleTimeout && hardTimeout === expiry.hardTimeout) return;
    expiry.idleTimeout = idleTimeout;
    expiry.hardTimeout = hardTimeout;
    this.arm(entry, expiry);
  }

  private remaining(entry: FlowEntry): number {
    return expiryTime(entry) - this.owner.clock.now;
  }

  private arm(entry: FlowEntry, expiry: Expiry): void {
    expiry.timer?.cancel();
    expiry.timer = this.owner.clock.after(this.remaining(entry), () => {
      this.owner.settleCounters();
      if (this.remaining(entry) > 0) this.arm(entry, expiry);
      else this.expire(entry);
    });
  }
}
