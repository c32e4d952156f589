/**
 * Sets of packets, as binary decision diagrams over the bits of a key.
 *
 * A set is the number of its root node. Equal nodes are made only once, so equal sets have equal numbers, and asking
 * whether two rules overlap or whether several together hide a third is exact, with no sets multiplied out.
 */
import { Match } from "../../../datapath/openflow/match.ts";
import type { Formula } from "../../lflow/match/annotate.ts";

export type PacketSet = number;

export const NO_PACKETS: PacketSet = 0;
export const ALL_PACKETS: PacketSet = 1;

/** About 200 MB. */
const MAX_NODES = 1 << 23;
const SMALLEST_CAPACITY = 1 << 10;
const LEAF_BIT = 0x7fff_ffff;
const Operation = { and: 1, or: 2, minus: 3 } as const;

export class TooComplex extends Error {}

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e37_79b1) + Math.imul(b, 0x85eb_ca6b) + Math.imul(c, 0xc2b2_ae35);
  return mixed ^ (mixed >>> 15);
}

export class PacketSets {
  /** Triples: the bit that a node tests, and the nodes for 0 and for 1. Bits count from the top of the first word. */
  private nodes = Int32Array.of(LEAF_BIT, 0, 0, LEAF_BIT, 1, 1);
  private count = 2;
  private slots = new Int32Array(0);
  /** Quadruples of an operation, its operands and its result. A collision only forgets one. */
  private memo = new Int32Array(0);
  private readonly unions = new WeakMap<readonly Match[], PacketSet>();
  private readonly widths: ReadonlyMap<number, number>;
  private readonly limit: number;

  /** `widths` has the words whose values are known to be small, with the number of bits that they need. */
  constructor(widths: ReadonlyMap<number, number> = new Map(), limit: number = MAX_NODES) {
    this.widths = widths;
    this.limit = limit;
    this.resize(SMALLEST_CAPACITY);
  }

  and(a: PacketSet, b: PacketSet): PacketSet {
    return this.apply(Operation.and, a, b);
  }

  or(a: PacketSet, b: PacketSet): PacketSet {
    return this.apply(Operation.or, a, b);
  }

  minus(a: PacketSet, b: PacketSet): PacketSet {
    return this.apply(Operation.minus, a, b);
  }

  overlap(a: PacketSet, b: PacketSet): boolean {
    return this.and(a, b) !== NO_PACKETS;
  }

  /** Joins neighbours first, so that the early members are not copied again for each later one. */
  union(sets: readonly PacketSet[]): PacketSet {
    if (sets.length < 2) return sets[0] ?? NO_PACKETS;
    return this.or(this.union(sets.slice(0, sets.length >> 1)), this.union(sets.slice(sets.length >> 1)));
  }

  ofMatch({ terms }: Match): PacketSet {
    let set = ALL_PACKETS;
    for (let at = terms.length - 3; at >= 0; at -= 3) {
      const width = this.widths.get(terms[at]) ?? 32;
      for (let shift = 0; shift < width; shift++) {
        if (((terms[at + 1] >>> shift) & 1) === 0) continue;
        const bit = 32 * terms[at] + 31 - shift;
        set = (terms[at + 2] >>> shift) & 1 ? this.node(bit, NO_PACKETS, set) : this.node(bit, set, NO_PACKETS);
      }
    }
    return set;
  }

  ofFormula(formula: Formula): PacketSet {
    if (typeof formula === "boolean") return formula ? ALL_PACKETS : NO_PACKETS;
    if (formula.kind === "test") return this.and(this.ofFormula(formula.prerequisite), this.ofAny(formula.options));
    const operands = formula.operands.map((operand) => this.ofFormula(operand));
    return formula.kind === "or" ? this.union(operands) : operands.reduceRight((a, b) => this.and(a, b), ALL_PACKETS);
  }

  /** Some packets of a set that is not empty. */
  example(set: PacketSet): Match {
    let match = Match.all;
    for (let node = set; node > ALL_PACKETS;) {
      const [bit, low, high] = this.nodes.subarray(3 * node);
      match = match.withWord(bit >> 5, low === NO_PACKETS ? -1 : 0, 1 << (31 - (bit & 31)));
      node = low === NO_PACKETS ? high : low;
    }
    return match;
  }

  private ofAny(options: readonly Match[]): PacketSet {
    let set = this.unions.get(options);
    if (set === undefined) this.unions.set(options, (set = this.union(options.map((each) => this.ofMatch(each)))));
    return set;
  }

  private apply(operation: number, a: PacketSet, b: PacketSet): PacketSet {
    if (operation === Operation.minus) {
      if (a === b || a === NO_PACKETS || b === ALL_PACKETS) return NO_PACKETS;
      if (b === NO_PACKETS) return a;
    } else {
      const neutral = operation === Operation.and ? ALL_PACKETS : NO_PACKETS;
      if (a === b || b === neutral) return a;
      if (a === neutral) return b;
      if (a <= ALL_PACKETS || b <= ALL_PACKETS) return 1 - neutral;
    }
    const { nodes, memo } = this;
    const at = (hash(operation, a, b) << 2) & (memo.length - 1);
    if (memo[at] === operation && memo[at + 1] === a && memo[at + 2] === b) return memo[at + 3];
    const bit = Math.min(nodes[3 * a], nodes[3 * b]);
    const splitsA = nodes[3 * a] === bit;
    const splitsB = nodes[3 * b] === bit;
    const low = this.apply(operation, splitsA ? nodes[3 * a + 1] : a, splitsB ? nodes[3 * b + 1] : b);
    const high = this.apply(operation, splitsA ? nodes[3 * a + 2] : a, splitsB ? nodes[3 * b + 2] : b);
    const result = this.node(bit, low, high);
    memo[at] = operation;
    memo[at + 1] = a;
    memo[at + 2] = b;
    return (memo[at + 3] = result);
  }

  private node(bit: number, low: PacketSet, high: PacketSet): PacketSet {
    if (low === high) return low;
    if (3 * this.count === this.nodes.length) this.resize(2 * this.count);
    const slot = this.slotOf(bit, low, high);
    if (this.slots[slot] !== 0) return this.slots[slot];
    const at = 3 * this.count;
    this.nodes[at] = bit;
    this.nodes[at + 1] = low;
    this.nodes[at + 2] = high;
    return (this.slots[slot] = this.count++);
  }

  /** The slot that holds such a node, or the free one where it belongs. */
  private slotOf(bit: number, low: PacketSet, high: PacketSet): number {
    const { nodes, slots } = this;
    const mask = slots.length - 1;
    for (let slot = hash(bit, low, high) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slots[slot];
      if (at === 0 || (nodes[at] === bit && nodes[at + 1] === low && nodes[at + 2] === high)) return slot;
    }
  }

  private resize(capacity: number): void {
    if (capacity > this.limit) throw new TooComplex();
    const nodes = new Int32Array(3 * capacity);
    nodes.set(this.nodes);
    this.nodes = nodes;
    this.slots = new Int32Array(2 * capacity);
    this.memo = new Int32Array(capacity);
    for (let node = 2; node < this.count; node++) {
      this.slots[this.slotOf(nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2])] = node;
    }
  }
}
