/**
 * The connections of one switch, in flat typed arrays.
 *
 * A connection is a row of `words`. Both of its tuples are in one open-addressed index, and a lookup returns a
 * reference to a tuple: the row's number doubled, plus one for the reply direction.
 *
 * Nothing is ever unlinked. A connection whose expiry time has passed is simply not found, and ending one sets that
 * time to zero. When the rows run out, the live ones are packed together and the index is built again, in larger arrays
 * if need be. So there are no timers, and the cost of cleaning is spread over the insertions that caused it.
 */
import type { Clock } from "../base/clock.ts";
import { Timeout } from "./timeouts.ts";
import { copyTuple, hashTuple, hashWords, isSameTuple, Tuple } from "./tuple.ts";

/** Live connections on one switch. Past this, commits have no effect. */
const MAX_CONNECTIONS = 1 << 21;

/** The words that TCP keeps for each end. */
export const Peer = { state: 0, sent: 1, limit: 2, window: 3, scale: 4, size: 5 } as const;

/** A row starts with the original tuple and the reply tuple. */
export const Row = {
  mark: 2 * Tuple.size,
  label: 2 * Tuple.size + 1,
  /** `CtState.snat` or `CtState.dnat`, as it is done to packets in the original direction, or 0. */
  nat: 2 * Tuple.size + 5,
  /** The originator's, then the responder's. Other protocols use only the responder's `state`. */
  peers: 2 * Tuple.size + 6,
  size: 2 * Tuple.size + 6 + 2 * Peer.size,
} as const;

export const NOT_FOUND = -1;

const SMALLEST_CAPACITY = 64;
/** Two tuples a row, in an index that is at most half full. */
const SLOTS_PER_ROW = 4;
/** Milliseconds between attempts to find room in a table that is at its limit. */
const FULL_TABLE_RETRY = 1000;

/** Where in `words` the row of a reference starts. */
export function rowAt(reference: number): number {
  return (reference >> 1) * Row.size;
}

/** Where in `words` the tuple of a reference starts. */
export function tupleAt(reference: number): number {
  return rowAt(reference) + (reference & 1) * Tuple.size;
}

export class ConnectionTable {
  /** Replaced when the table grows. */
  words: Int32Array = new Int32Array(0);
  private expiries: Float64Array = new Float64Array(0);
  /** References plus one, so that zero is an empty slot. */
  private slots: Int32Array = new Int32Array(1);
  private rows = 0;
  private fullUntil = 0;
  private readonly clock: Clock;
  private readonly limit: number;

  /** `limit` is a power of two. */
  constructor(clock: Clock, limit: number = MAX_CONNECTIONS) {
    this.clock = clock;
    this.limit = limit;
  }

  find(tuple: Int32Array): number {
    const { slots, words } = this;
    const mask = slots.length - 1;
    for (let slot = hashTuple(tuple, 0) & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const reference = slots[slot] - 1;
      if (isSameTuple(tuple, 0, words, tupleAt(reference)) && this.isLive(reference)) return reference;
    }
    return NOT_FOUND;
  }

  /** As `find`, for a tuple that is in no array. */
  findIpv4(kind: number, ports: number, src: number, dst: number): number {
    const { slots, words } = this;
    const mask = slots.length - 1;
    for (let slot = hashWords(kind, ports, src, dst, 0) & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const reference = slots[slot] - 1;
      const at = tupleAt(reference);
      if (words[at + Tuple.ports] !== ports || words[at + Tuple.src] !== src || words[at + Tuple.dst] !== dst) continue;
      if (words[at + Tuple.kind] === kind && this.isLive(reference)) return reference;
    }
    return NOT_FOUND;
  }

  /** Notes a packet of any protocol but TCP. Returns whether its connection has had an answer. */
  hear(reference: number): boolean {
    const isAnswered = (this.words[rowAt(reference) + Row.peers + Peer.size + Peer.state] |= reference & 1) !== 0;
    this.keepFor(reference, isAnswered ? Timeout.answered : Timeout.unanswered);
    return isAnswered;
  }

  isLive(reference: number): boolean {
    return reference >> 1 < this.rows && this.expiries[reference >> 1] > this.clock.now;
  }

  /** Adds a connection whose other words are zero, unless the table is full. Earlier references may go stale. */
  add(original: Int32Array, reply: Int32Array, timeout: number): number {
    if (this.rows === this.expiries.length && !this.makeRoom()) return NOT_FOUND;
    const reference = 2 * this.rows++;
    const { words } = this;
    const row = rowAt(reference);
    copyTuple(words, row, original, 0);
    copyTuple(words, row + Tuple.size, reply, 0);
    this.keepFor(reference, timeout);
    this.link(reference + 1);
    this.link(reference);
    return reference;
  }

  keepFor(reference: number, timeout: number): void {
    this.expiries[reference >> 1] = this.clock.now + timeout;
  }

  remove(reference: number): void {
    this.expiries[reference >> 1] = 0;
  }

  removeAll(references: Iterable<number>): void {
    for (const reference of references) this.remove(reference);
    this.fullUntil = 0;
  }

  /** The original direction of each live connection, oldest first. */
  references(): number[] {
    const live: number[] = [];
    for (let reference = 0; reference < 2 * this.rows; reference += 2) if (this.isLive(reference)) live.push(reference);
    return live;
  }

  /**
   * A reply tuple may equal another connection's tuple. The newer one then comes first, and so is the one found.
   * A dead tuple's slot is taken over, or one connection made again and again would make a long chain.
   */
  private link(reference: number): void {
    const { slots, words } = this;
    const mask = slots.length - 1;
    let carried = reference;
    let slot = hashTuple(words, tupleAt(reference)) & mask;
    for (; slots[slot] !== 0 && this.isLive(slots[slot] - 1); slot = (slot + 1) & mask) {
      const resident = slots[slot] - 1;
      if (!isSameTuple(words, tupleAt(resident), words, tupleAt(carried))) continue;
      slots[slot] = carried + 1;
      carried = resident;
    }
    slots[slot] = carried + 1;
  }

  private makeRoom(): boolean {
    if (this.clock.now < this.fullUntil) return false;
    const live = this.references();
    let capacity = SMALLEST_CAPACITY;
    while (capacity < 2 * live.length) capacity *= 2;
    if (capacity > this.limit) this.fullUntil = this.clock.now + FULL_TABLE_RETRY;
    if (live.length === this.limit) return false;
    this.rebuild(live, Math.min(capacity, this.limit));
    return true;
  }

  private rebuild(live: readonly number[], capacity: number): void {
    const { words, expiries } = this;
    this.words = new Int32Array(capacity * Row.size);
    this.expiries = new Float64Array(capacity);
    this.slots = new Int32Array(capacity * SLOTS_PER_ROW);
    this.rows = live.length;
    live.forEach((reference, row) => {
      const from = rowAt(reference);
      for (let index = 0; index < Row.size; index++) this.words[row * Row.size + index] = words[from + index];
      this.expiries[row] = expiries[reference >> 1];
      this.link(2 * row + 1);
      this.link(2 * row);
    });
  }
}
