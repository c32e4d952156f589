/**
 * A packet's fields as translation changes them, with what must be known to cache the result.
 *
 * Translation never touches the packet. A write goes into this key and marks its bits fixed, since they no longer
 * depend on the packet, and unsent, until an operation carries them to it. A read of any other bit marks it examined.
 * Every write is logged, so the end of a `clone` costs as much as was written in it, not a copy of the key.
 */
import { Wildcards } from "../../classifier/wildcards.ts";
import { FIRST_HEADER_WORD, type Key, KEY_WORDS, newKey, Word } from "../../packet/key.ts";
import type { Writes } from "../execute/operation.ts";

/** The words before this one, here called registers, exist only in translation. The packet does not carry them. */
export const REGISTER_WORDS: number = Word.ctState;

const SNAPSHOTS_PER_SLAB = 32;

export function writeKey(key: Key, writes: Writes): void {
  for (let at = 0; at < writes.length; at += 3) key[writes[at]] = (key[writes[at]] & ~writes[at + 1]) | writes[at + 2];
}

/** Gives a key the result of `WorkingKey.metadata`. */
export function loadRegisters(key: Key, metadata: Writes): void {
  writeKey(key.fill(0, 0, REGISTER_WORDS), metadata);
}

export class WorkingKey extends Wildcards {
  readonly key: Key = newKey();
  private readonly unsent = newKey();
  private original = this.key;
  /** Fours of a word and its former value, fixed bits and unsent bits. */
  private readonly log: number[] = [];
  private logLength = 0;
  private lastSnapshot: Key | undefined = undefined;
  private slab: Int32Array = new Int32Array(0);
  private slabUsed = 0;

  begin(original: Key, metadata: Writes): void {
    this.original = original;
    this.key.set(original);
    loadRegisters(this.key, metadata);
    this.examined.fill(0);
    this.unsent.fill(0);
    this.fixed.fill(0).fill(-1, 0, REGISTER_WORDS);
    for (let at = 0; at < metadata.length; at += 3) this.fixed[metadata[at]] |= metadata[at + 1];
    this.logLength = 0;
    this.lastSnapshot = undefined;
  }

  read(word: number, mask: number = -1): number {
    this.examine(word, mask);
    return this.key[word] & mask;
  }

  /** Reads bits as the packet had them before any write. */
  readOriginal(word: number, mask: number): number {
    this.examined[word] |= mask;
    return this.original[word] & mask;
  }

  write(word: number, value: number, mask: number = -1): void {
    this.assume(word, value, mask);
    this.unsent[word] |= mask;
  }

  /** Notes what an operation does to the packet by itself. */
  assume(word: number, value: number, mask: number = -1): void {
    this.save(word);
    this.key[word] = (this.key[word] & ~mask) | (value & mask);
    this.fixed[word] |= mask;
  }

  /** Zeroes the words from `first` up to `end`. */
  clear(first: number, end: number): void {
    for (let word = first; word < end; word++)
      if (this.key[word] !== 0 || this.fixed[word] !== -1) this.assume(word, 0);
  }

  /** A point to `restore` to. */
  mark(): number {
    return this.logLength;
  }

  restore(mark: number): void {
    const { log } = this;
    while (this.logLength > mark) {
      const at = (this.logLength -= 4);
      this.key[log[at]] = log[at + 1];
      this.fixed[log[at]] = log[at + 2];
      this.unsent[log[at]] = log[at + 3];
      this.lastSnapshot = undefined;
    }
  }

  /** The writes to these words that the packet has not been given. */
  unsentWrites(first: number, end: number): Writes {
    return this.termsOf(this.unsent, this.key, first, end);
  }

  /** As `unsentWrites`, but they then count as sent. */
  takeWrites(first: number, end: number): Writes {
    const writes = this.unsentWrites(first, end);
    for (let at = 0; at < writes.length; at += 3) {
      this.save(writes[at]);
      this.unsent[writes[at]] = 0;
    }
    return writes;
  }

  fixedWrites(first: number, end: number): Writes {
    return this.termsOf(this.fixed, this.key, first, end);
  }

  /** The registers that are not zero, and the fixed bits of the metadata from word `first` on. */
  metadata(first: number): Writes {
    const registers: number[] = [];
    for (let word = 0; word < REGISTER_WORDS; word++)
      if (this.key[word] !== 0) registers.push(word, -1, this.key[word]);
    return registers.concat(this.fixedWrites(first, FIRST_HEADER_WORD));
  }

  /** The match that every packet meets for which translation would go the same way. */
  examinedTerms(): readonly number[] {
    return this.termsOf(this.examined, this.original, REGISTER_WORDS, KEY_WORDS);
  }

  /** A copy of the key for a trace. Copies are cut from a slab, as a typed array of its own is slow to make. */
  snapshot(): Key {
    if (this.lastSnapshot) return this.lastSnapshot;
    if (this.slabUsed === this.slab.length) {
      this.slab = new Int32Array(SNAPSHOTS_PER_SLAB * KEY_WORDS);
      this.slabUsed = 0;
    }
    this.slab.set(this.key, this.slabUsed);
    return (this.lastSnapshot = this.slab.subarray(this.slabUsed, (this.slabUsed += KEY_WORDS)));
  }

  private termsOf(masks: Key, values: Key, first: number, end: number): number[] {
    const terms: number[] = [];
    for (let word = first; word < end; word++) {
      if (masks[word] !== 0) terms.push(word, masks[word], values[word] & masks[word]);
    }
    return terms;
  }

  private save(word: number): void {
    const { log, logLength } = this;
    log[logLength] = word;
    log[logLength + 1] = this.key[word];
    log[logLength + 2] = this.fixed[word];
    log[logLength + 3] = this.unsent[word];
    this.logLength += 4;
    this.lastSnapshot = undefined;
  }
}
