/**
 * A packet's fields as translation changes them, with what must be known to cache the result.
 *
 * Translation never touches the packet. A write goes into this key and marks its bits fixed, since they no longer
 * depend on the packet, and unsent, until an operation carries them to it. A read of any other bit marks it examined.
 * Every write is logged, so the end of a `clone` costs as much as was written in it, not a copy of the key.
 */
import { Wildcards } from "../../classifier/wildcards.ts";
import { FIRST_HEADER_WORD, type Key, KEY_WORDS, newKey } from "../../packet/key.ts";
import type { Writes } from "../execute/operation.ts";
import { copyKey, REGISTER_WORDS, Snapshot } from "../snapshot.ts";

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
  /** The latest snapshot, and its words beside the registers, for as long as each is still true. */
  private latest: Snapshot | undefined = undefined;
  private latestRest: Key | undefined = undefined;

  begin(original: Key, metadata: Writes): void {
    this.original = original;
    this.key.set(original);
    loadRegisters(this.key, metadata);
    this.examined.fill(0);
    this.unsent.fill(0);
    this.fixed.fill(0).fill(-1, 0, REGISTER_WORDS);
    for (let at = 0; at < metadata.length; at += 3) this.fixed[metadata[at]] |= metadata[at + 1];
    this.logLength = 0;
    this.latest = this.latestRest = undefined;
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
    this.put(word, (this.key[word] & ~mask) | (value & mask));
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
      this.put(log[at], log[at + 1]);
      this.fixed[log[at]] = log[at + 2];
      this.unsent[log[at]] = log[at + 3];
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
    return this.termsOf(this.fixed, this.key, first, FIRST_HEADER_WORD, registers);
  }

  /** The match that every packet meets for which translation would go the same way. */
  examinedTerms(): readonly number[] {
    return this.termsOf(this.examined, this.original, REGISTER_WORDS, KEY_WORDS);
  }

  snapshot(): Snapshot {
    return (this.latest ??= new Snapshot(this.key, (this.latestRest ??= copyKey(this.key))));
  }

  private put(word: number, value: number): void {
    if (this.key[word] === value) return;
    this.key[word] = value;
    this.latest = undefined;
    if (word >= REGISTER_WORDS) this.latestRest = undefined;
  }

  private termsOf(masks: Key, values: Key, first: number, end: number, terms: number[] = []): number[] {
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
  }
}
