import { type Key, KEY_WORDS, Word } from "../packet/key.ts";

/** The words before this one, here called registers, exist only in translation. The packet does not carry them. */
export const REGISTER_WORDS: number = Word.ctState;

const KEYS_PER_SLAB = 64;

let slab = new Int32Array(0);
let slabUsed = 0;

/** Copies are cut from a slab, as a typed array with memory of its own is slow to make. */
export function copyKey(key: Key): Key {
  if (slabUsed === slab.length) {
    slab = new Int32Array(KEYS_PER_SLAB * KEY_WORDS);
    slabUsed = 0;
  }
  slab.set(key, slabUsed);
  return slab.subarray(slabUsed, (slabUsed += KEY_WORDS));
}

/** A packet's fields at one moment of a trace. Most tables change only registers, so their snapshots share the rest. */
export class Snapshot {
  readonly registers: readonly number[];
  /** Right in every word but the registers. */
  readonly rest: Key;
  private whole: Key | undefined;

  /** Takes the registers of `key`. Without `rest` it keeps `key` itself, which must then never change. */
  constructor(key: Key, rest?: Key) {
    const registers = Array<number>(REGISTER_WORDS);
    for (let word = 0; word < REGISTER_WORDS; word++) registers[word] = key[word];
    this.registers = registers;
    this.rest = rest ?? key;
    this.whole = rest ? undefined : key;
  }

  get key(): Key {
    if (!this.whole) (this.whole = copyKey(this.rest)).set(this.registers);
    return this.whole;
  }
}
