/** Spreads a bond's hash buckets over its members, and moves some now and then to even out the load. */
import { type Counter, newCounter } from "../bridge/counter.ts";
import type { Switch } from "../bridge/switch.ts";
import type { Bond, Member } from "./bond.ts";

const BUCKETS = 256;
/** A difference smaller than this many bytes, or this share of the lighter load, is not worth a move. */
const SMALLEST_IMBALANCE = 100_000;
const SMALLEST_SHARE = 1 / 32;

export interface Bucket {
  member: Member;
  /** Its bytes are halved at each rebalancing, so they measure recent load. */
  readonly traffic: Counter;
}

export class Balancer {
  readonly buckets: Map<number, Bucket> = new Map();
  /** When it will next rebalance. An idle bond does not. */
  due: number | undefined = undefined;
  private readonly bond: Bond;
  private readonly owner: Switch;
  private assigned = 0;

  constructor(bond: Bond, owner: Switch) {
    this.bond = bond;
    this.owner = owner;
  }

  /** A bucket that has no enabled member gets the next in turn. */
  bucketFor(hash: number, fallback: Member): Bucket {
    const enabled = this.enabled();
    const bucket = this.buckets.get(hash % BUCKETS);
    this.schedule();
    if (bucket && enabled.includes(bucket.member)) return bucket;
    const member = enabled[this.assigned++ % enabled.length] ?? fallback;
    const fresh = { member, traffic: bucket?.traffic ?? newCounter() };
    this.buckets.set(hash % BUCKETS, fresh);
    return fresh;
  }

  private enabled(): Member[] {
    return this.bond.members.filter((member) => member.enabled);
  }

  private schedule(): void {
    const { clock } = this.owner;
    const interval = this.bond.config.rebalanceInterval;
    if (this.due !== undefined || interval === 0) return;
    this.due = (Math.floor(clock.now / interval) + 1) * interval;
    clock.after(this.due - clock.now, () => this.rebalance());
  }

  private rebalance(): void {
    // With the cache empty, the next packet is translated, and so starts the timer again.
    this.owner.invalidate();
    this.due = undefined;
    while (this.moveOne());
    const buckets = [...this.buckets.values()];
    for (const { traffic } of buckets) traffic.bytes = Math.floor(traffic.bytes / 2);
    if (buckets.some(({ traffic }) => traffic.bytes > 0)) this.schedule();
  }

  /** Moves the bucket that best evens out the busiest member and the idlest. False if none would help. */
  private moveOne(): boolean {
    const buckets = [...this.buckets.values()];
    const loads = this.enabled().map((member) => {
      const own = buckets.filter((bucket) => bucket.member === member);
      return { member, own, bytes: own.reduce((sum, { traffic }) => sum + traffic.bytes, 0) };
    });
    if (loads.sort((a, b) => b.bytes - a.bytes).length < 2) return false;
    const [busiest, idlest] = [loads[0], loads[loads.length - 1]];
    const gap = busiest.bytes - idlest.bytes;
    if (gap < Math.max(SMALLEST_IMBALANCE, idlest.bytes * SMALLEST_SHARE)) return false;
    const gapAfter = ({ traffic }: Bucket): number => Math.abs(gap - 2 * traffic.bytes);
    const [best] = busiest.own.sort((a, b) => gapAfter(a) - gapAfter(b));
    if (gapAfter(best) >= gap) return false;
    best.member = idlest.member;
    return true;
  }
}
