import { mix } from "../base/random.ts";
import type { Key } from "../packet/key.ts";
import { Digest } from "./digest.ts";

/** Anything that is found by the word, mask and value triples of a `Match`. */
export interface Tuple {
  readonly terms: readonly number[];
  /** A number that a large table keeps at hand. */
  readonly standing?: number;
}

const EMPTY = 0;
const FIRST_CAPACITY = 8;
const NO_SLOTS: never[] = [];
/** From this many slots, a table outgrows the CPU's caches and gets a `Digest`. */
const DIGEST_CAPACITY = 1024;

/** The sign bit is set, so that no hash reads as an empty slot. */
function seal(hash: number): number {
  return mix(hash, 0) | (1 << 31);
}

function hashValues(terms: readonly number[]): number {
  let hash = 0;
  for (let at = 2; at < terms.length; at += 3) hash = mix(hash, terms[at]);
  return seal(hash);
}

/** The same for all terms that have the same words and masks. */
export function hashShape(terms: readonly number[]): number {
  let hash = 0;
  for (let at = 0; at < terms.length; at += 3) hash = mix(mix(hash, terms[at]), terms[at + 1]);
  return hash >> 2;
}

export function matchesTerms(terms: readonly number[], key: Key): boolean {
  for (let at = 0; at < terms.length; at += 3) if ((key[terms[at]] & terms[at + 1]) !== terms[at + 2]) return false;
  return true;
}

function sameValues(a: readonly number[], b: readonly number[]): boolean {
  for (let at = 2; at < a.length; at += 3) if (a[at] !== b[at]) return false;
  return true;
}

/** A hash table of tuples that all have the same words and masks. It probes linearly. */
export class TupleTable<T extends Tuple> {
  /** The terms of some member. Only the words and masks count. */
  readonly shape: readonly number[];
  size = 0;
  private only: T | undefined = undefined;
  private digest: Digest | undefined = undefined;
  /** Most tables never have a second tuple, and these are made for it. */
  private hashes: number[] = NO_SLOTS;
  private tuples: (T | undefined)[] = NO_SLOTS;

  constructor(shape: readonly number[]) {
    this.shape = shape;
  }

  hasShape(terms: readonly number[]): boolean {
    const { shape } = this;
    if (shape.length !== terms.length) return false;
    for (let at = 0; at < shape.length; at += 3) {
      if (shape[at] !== terms[at] || shape[at + 1] !== terms[at + 1]) return false;
    }
    return true;
  }

  /** The tuple that `key` matches. */
  find(key: Key): T | undefined {
    const { shape, hashes, only } = this;
    // Most tables have one tuple, and most keys differ from it in the first word.
    if (only !== undefined) return matchesTerms(only.terms, key) ? only : undefined;
    if (this.size === 0) return undefined;
    let hash = 0;
    for (let at = 0; at < shape.length; at += 3) hash = mix(hash, key[shape[at]] & shape[at + 1]);
    hash = seal(hash);
    if (this.digest !== undefined) {
      const slot = this.digest.find(key, hash);
      return slot < 0 ? undefined : this.tuples[slot];
    }
    const last = hashes.length - 1;
    for (let slot = hash & last; hashes[slot] !== EMPTY; slot = (slot + 1) & last) {
      if (hashes[slot] !== hash) continue;
      const tuple = this.tuples[slot];
      if (tuple !== undefined && matchesTerms(tuple.terms, key)) return tuple;
    }
    return undefined;
  }

  /** The standing of what `find` has just returned, with no wait for the tuple to come from main memory. */
  standingOf(found: T): number {
    return this.digest === undefined || this.only !== undefined ? (found.standing ?? 0) : this.digest.foundStanding;
  }

  get(terms: readonly number[]): T | undefined {
    if (this.hashes === NO_SLOTS) return this.only && sameValues(this.only.terms, terms) ? this.only : undefined;
    return this.tuples[this.slotOf(terms, hashValues(terms))];
  }

  /** Adds the tuple, and returns the one with the same values that it replaces. */
  put(tuple: T): T | undefined {
    if (this.hashes === NO_SLOTS) {
      const { only } = this;
      if (!only || sameValues(only.terms, tuple.terms)) {
        this.only = tuple;
        this.size = 1;
        return only;
      }
      this.grow();
      const first = hashValues(only.terms);
      this.fill(this.slotOf(only.terms, first), first, only);
    }
    const hash = hashValues(tuple.terms);
    const slot = this.slotOf(tuple.terms, hash);
    const replaced = this.tuples[slot];
    this.fill(slot, hash, tuple);
    if (replaced === undefined && ++this.size * 2 > this.hashes.length) this.grow();
    this.only = this.size === 1 ? tuple : undefined;
    return replaced;
  }

  delete(terms: readonly number[]): void {
    const { hashes, tuples } = this;
    if (hashes === NO_SLOTS) {
      if (this.get(terms)) [this.only, this.size] = [undefined, 0];
      return;
    }
    const last = hashes.length - 1;
    let hole = this.slotOf(terms, hashValues(terms));
    if (hashes[hole] === EMPTY) return;
    // Moves back each later tuple that the hole would cut off from its first slot.
    for (let slot = (hole + 1) & last; hashes[slot] !== EMPTY; slot = (slot + 1) & last) {
      if (((slot - hashes[slot]) & last) < ((slot - hole) & last)) continue;
      this.fill(hole, hashes[slot], tuples[slot]);
      hole = slot;
    }
    this.fill(hole, EMPTY, undefined);
    this.size--;
    this.only = undefined;
  }

  values(): T[] {
    return this.only ? [this.only] : this.tuples.filter((tuple) => tuple !== undefined);
  }

  private slotOf(terms: readonly number[], hash: number): number {
    const { hashes } = this;
    const last = hashes.length - 1;
    let slot = hash & last;
    for (; hashes[slot] !== EMPTY; slot = (slot + 1) & last) {
      if (hashes[slot] !== hash) continue;
      const tuple = this.tuples[slot];
      if (tuple !== undefined && sameValues(tuple.terms, terms)) break;
    }
    return slot;
  }

  private fill(slot: number, hash: number, tuple: T | undefined): void {
    this.hashes[slot] = hash;
    this.tuples[slot] = tuple;
    this.digest?.set(slot, hash, tuple?.terms, tuple?.standing);
  }

  private grow(): void {
    const { hashes, tuples } = this;
    const capacity = hashes.length * 2 || FIRST_CAPACITY;
    this.hashes = Array<number>(capacity).fill(EMPTY);
    this.tuples = Array<T | undefined>(capacity);
    if (capacity >= DIGEST_CAPACITY) this.digest = new Digest(this.shape, capacity);
    for (let from = 0; from < hashes.length; from++) {
      if (hashes[from] === EMPTY) continue;
      let slot = hashes[from] & (capacity - 1);
      while (this.hashes[slot] !== EMPTY) slot = (slot + 1) & (capacity - 1);
      this.fill(slot, hashes[from], tuples[from]);
    }
  }
}
