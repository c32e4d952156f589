import { type Key, KEY_WORDS, Word } from "../packet/key.ts";

/** The words before this one, here called registers, exist only in translation. The packet does not carry them. */
export const REGISTER_WORDS: number = Word.ctState;

const KEYS_PER_SLAB = 64;
const KEY_BYTES = KEY_WORDS * Int32Array.BYTES_PER_ELEMENT;
const FRAME_SLAB_BYTES = 8192;

let keys = new ArrayBuffer(0);
let keysUsed = KEYS_PER_SLAB;
let frames = new ArrayBuffer(0);
let framesUsed = 0;

/** Copies are cut from a slab, as a typed array with memory of its own is slow to make. */
export function copyKey(key: Key): Key {
  if (keysUsed === KEYS_PER_SLAB) {
    keys = new ArrayBuffer(KEYS_PER_SLAB * KEY_BYTES);
    keysUsed = 0;
  }
  const copy = new Int32Array(keys, KEY_BYTES * keysUsed++, KEY_WORDS);
  copy.set(key);
  return copy;
}

/** Likewise for a frame that an event keeps. */
export function copyFrame(frame: Uint8Array): Uint8Array {
  const { length } = frame;
  if (length > FRAME_SLAB_BYTES / 4) return new Uint8Array(frame);
  if (framesUsed + length > frames.byteLength) {
    frames = new ArrayBuffer(FRAME_SLAB_BYTES);
    framesUsed = 0;
  }
  const copy = new Uint8Array(frames, framesUsed, length);
  copy.set(frame);
  framesUsed += length;
  return copy;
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
