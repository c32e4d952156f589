import { matchesTerms, TupleTable } from "../../classifier/tuple-table.ts";
import type { Packet } from "../../packet/packet.ts";
import { type Counter, newCounter } from "../counter.ts";
import type { Effect, Operation } from "./operation.ts";
import type { Plan } from "./plan.ts";

const ANY_LENGTH = 0x3fff_ffff;

/** The outcome of one pass through the flow tables, and the packets for which it holds. */
export class Decision {
  /** The bits of the packet that the pass looked at, as the terms of a match. */
  terms: readonly number[] = [];
  /** The lengths that every `check_pkt_larger` of the pass would answer alike. */
  shortest = 0;
  longest: number = ANY_LENGTH;
  operations: readonly Operation[] = [];
  /** The same, as the executor runs them. */
  plan: Plan | undefined = undefined;
  readonly effects: Effect[] = [];
  /** The flows, groups and patch ports that each packet counts for. */
  readonly counters: Counter[] = [];
  /** Lookups and buckets that the pass took. */
  work = 0;
  /** Traffic that the counters have yet to be credited with. */
  packets = 0;
  bytes = 0;
  used = 0;
  /** The cache hits that they have been credited with. */
  readonly total: Counter = newCounter();
  /** Another decision with the same terms, for other lengths. */
  next: Decision | undefined = undefined;

  fits(packet: Packet): boolean {
    if (this.shortest === 0 && this.longest === ANY_LENGTH) return true;
    return packet.wireLength >= this.shortest && packet.wireLength <= this.longest;
  }
}

/** The cached decisions for one starting point. Any that matches a packet is right for it, so they have no order. */
export class DecisionSet {
  /** The cache's generation when these were made. */
  generation = -1;
  private tables: TupleTable<Decision>[] = [];
  private latest: Decision | undefined = undefined;

  find(packet: Packet): Decision | undefined {
    const { latest } = this;
    return latest !== undefined && matchesTerms(latest.terms, packet.key) && latest.fits(packet)
      ? latest
      : this.search(packet);
  }

  add(decision: Decision): void {
    let table = this.tables.find((candidate) => candidate.hasShape(decision.terms));
    if (!table) this.tables.push((table = new TupleTable(decision.terms)));
    decision.next = table.put(decision);
    this.latest = decision;
  }

  clear(): void {
    this.tables = [];
    this.latest = undefined;
  }

  all(): Decision[] {
    const all: Decision[] = [];
    for (const head of this.tables.flatMap((table) => table.values())) {
      for (let decision: Decision | undefined = head; decision; decision = decision.next) all.push(decision);
    }
    return all;
  }

  /** Keeps the decisions that were used at `time` or later, and returns how many they are. */
  keepUsedSince(time: number): number {
    const kept = this.all().filter(({ used }) => used >= time);
    this.clear();
    for (const decision of kept) this.add(decision);
    return kept.length;
  }

  private search(packet: Packet): Decision | undefined {
    const { tables } = this;
    for (let index = 0; index < tables.length; index++) {
      let decision = tables[index].find(packet.key);
      while (decision !== undefined && !decision.fits(packet)) decision = decision.next;
      if (decision === undefined) continue;
      if (index > 0) this.promote(index);
      return (this.latest = decision);
    }
    return undefined;
  }

  /** Busy shapes drift to the front. */
  private promote(index: number): void {
    const table = this.tables[index];
    this.tables[index] = this.tables[index - 1];
    this.tables[index - 1] = table;
  }
}
