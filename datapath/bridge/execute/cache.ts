/**
 * The megaflow cache: decisions, each good for every packet that agrees in the bits that its pass looked at.
 *
 * It is a tree. Each port has a set of decisions for the frames that it receives, and each `ct` action in a decision
 * has a set for what follows conntrack. Registers are constant within a set, so they are neither stored in the packet
 * nor compared.
 *
 * Any change to flows, groups, ports or learned MACs starts a new generation, which empties every set without visiting
 * it. Counters stay exact because a decision counts its own traffic, and hands it on before anyone can look.
 */
import type { Clock } from "../../base/clock.ts";
import type { Packet } from "../../packet/packet.ts";
import { credit } from "../counter.ts";
import type { Decision, DecisionSet } from "./decision.ts";

export const DEFAULT_FLOW_LIMIT = 200_000;
export const DEFAULT_MAX_IDLE = 10_000;

export class MegaflowCache {
  readonly isEnabled: boolean;
  /** The most decisions that it holds. When it is full, it starts again. */
  flowLimit: number = DEFAULT_FLOW_LIMIT;
  /** Milliseconds for which an unused decision is sure to be kept. */
  maxIdle: number = DEFAULT_MAX_IDLE;
  generation = 0;
  size = 0;
  hits = 0;
  misses = 0;
  private readonly clock: Clock;
  private sets: DecisionSet[] = [];
  private unsettled: Decision[] = [];
  private swept = 0;

  constructor(clock: Clock, isEnabled: boolean) {
    this.clock = clock;
    this.isEnabled = isEnabled;
  }

  find(set: DecisionSet, packet: Packet): Decision | undefined {
    const decision = set.generation === this.generation ? set.find(packet) : undefined;
    if (decision === undefined) this.misses++;
    else this.hits++;
    return decision;
  }

  add(set: DecisionSet, decision: Decision): void {
    if (this.clock.now - this.swept > this.maxIdle) this.evictIdle();
    if (this.size >= this.flowLimit) this.invalidate();
    if (this.flowLimit === 0) return;
    if (set.generation !== this.generation) {
      set.clear();
      set.generation = this.generation;
      this.sets.push(set);
    }
    set.add(decision);
    this.size++;
  }

  count(decision: Decision, length: number): void {
    if (decision.packets++ === 0) this.unsettled.push(decision);
    decision.bytes += length;
    decision.used = this.clock.now;
  }

  /** Whether a set's decisions are still good. */
  holds(set: DecisionSet): boolean {
    return set.generation === this.generation;
  }

  settleCounters(): void {
    for (let decision = this.unsettled.pop(); decision; decision = this.unsettled.pop()) {
      for (const counter of decision.counters) credit(counter, decision.packets, decision.bytes, decision.used);
      credit(decision.total, decision.packets, decision.bytes, decision.used);
      decision.packets = decision.bytes = 0;
    }
  }

  invalidate(): void {
    this.settleCounters();
    this.generation++;
    if (this.sets.length > 0) this.sets = [];
    this.size = 0;
  }

  private evictIdle(): void {
    this.settleCounters();
    this.swept = this.clock.now;
    this.size = 0;
    this.sets = this.sets.filter((set) => {
      const kept = set.keepUsedSince(this.swept - this.maxIdle);
      this.size += kept;
      if (kept === 0) set.generation = -1;
      return kept > 0;
    });
  }
}
