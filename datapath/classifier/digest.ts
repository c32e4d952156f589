import type { Key } from "../packet/key.ts";

/**
 * A packed copy of a large `TupleTable`. A miss reads only a byte a slot, which stays in the CPU's caches, and a hit
 * compares values that lie together instead of following three pointers.
 */
export class Digest {
  /** That of the slot which `find` last returned. */
  foundStanding = 0;
  private readonly shape: readonly number[];
  /** The top of each slot's hash, which is zero if the slot is empty. */
  private readonly tags: Uint8Array;
  /** Each slot's values, and then its standing. */
  private readonly rows: Int32Array;
  private readonly width: number;

  constructor(shape: readonly number[], capacity: number) {
    this.shape = shape;
    this.width = shape.length / 3;
    this.tags = new Uint8Array(capacity);
    this.rows = new Int32Array(capacity * (this.width + 1));
  }

  set(slot: number, hash: number, terms: readonly number[] | undefined, standing: number = 0): void {
    const { width, rows } = this;
    const row = slot * (width + 1);
    this.tags[slot] = hash >>> 24;
    for (let word = 0; terms && word < width; word++) rows[row + word] = terms[3 * word + 2];
    rows[row + width] = standing;
  }

  /** The slot that `key` matches, or -1. */
  find(key: Key, hash: number): number {
    const { shape, tags, rows, width } = this;
    const last = tags.length - 1;
    for (let slot = hash & last; tags[slot] !== 0; slot = (slot + 1) & last) {
      if (tags[slot] !== hash >>> 24) continue;
      const row = slot * (width + 1);
      let word = 0;
      while (word < width && rows[row + word] === (key[shape[3 * word]] & shape[3 * word + 1])) word++;
      if (word < width) continue;
      this.foundStanding = rows[row + width];
      return slot;
    }
    return -1;
  }
}
