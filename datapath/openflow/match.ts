import { type Key, Word } from "../packet/key.ts";
import type { Field, Subfield } from "./field.ts";

/** Sets the masked bits of one word in a list of terms, in place. */
function put(terms: number[], word: number, mask: number, value: number): void {
  if (mask === 0) return;
  let at = terms.length;
  while (at > 0 && terms[at - 3] > word) at -= 3;
  if (at > 0 && terms[at - 3] === word) {
    terms[at - 2] |= mask;
    terms[at - 1] = (terms[at - 1] & ~mask) | (value & mask);
  } else if (at === terms.length) terms.push(word, mask, value & mask);
  else terms.splice(at, 0, word, mask, value & mask);
}

export function low32(value: bigint | number): number {
  return typeof value === "number" ? value | 0 : Number(BigInt.asIntN(32, value));
}

/** The bits that a flow requires of a key. It never changes, and equal matches have equal terms. */
export class Match {
  static readonly all: Match = new Match([]);

  /** Triples of word, mask and value, as int32, in order of word. No mask is 0, and a value lies within its mask. */
  readonly terms: readonly number[];
  private cachedId: string | undefined = undefined;

  constructor(terms: readonly number[]) {
    this.terms = terms;
  }

  /** Also requires `value` of the field, or of its masked bits. That replaces what was required of those bits. */
  with(field: Field, value: bigint | number, mask?: bigint | number): Match {
    return this.withBits(field, 0, field.bits, value, mask);
  }

  withSubfield({ field, offset, bits }: Subfield, value: bigint | number, mask?: bigint | number): Match {
    return this.withBits(field, offset, bits, value, mask);
  }

  withWord(word: number, value: number, mask: number = -1): Match {
    const terms = this.terms.slice();
    put(terms, word, mask | 0, value);
    return new Match(terms);
  }

  /** Also requires the whole of `metadata` to be this number, as every flow of a logical datapath does. */
  inDatapath(key: number): Match {
    const { terms } = this;
    if (terms.length > 0 && terms[0] <= Word.metadata + 1)
      return this.withWord(Word.metadata, 0).withWord(Word.metadata + 1, key);
    return new Match([Word.metadata, -1, 0, Word.metadata + 1, -1, key | 0].concat(terms));
  }

  /** Requires nothing of the field. */
  without(field: Field): Match {
    const cleared = Match.all.with(field, 0);
    const terms: number[] = [];
    for (let at = 0; at < this.terms.length; at += 3) {
      const word = this.terms[at];
      put(terms, word, this.terms[at + 1] & ~cleared.maskAt(word), this.terms[at + 2]);
    }
    return new Match(terms);
  }

  /** What both require, or nothing if they contradict each other. */
  and(other: Match): Match | undefined {
    const a = this.terms;
    const b = other.terms;
    if (a.length === 0 || b.length === 0) return a.length === 0 ? other : this;
    const terms: number[] = [];
    for (let i = 0, j = 0; i < a.length || j < b.length;) {
      if (j === b.length || (i < a.length && a[i] < b[j])) terms.push(a[i++], a[i++], a[i++]);
      else if (i === a.length || b[j] < a[i]) terms.push(b[j++], b[j++], b[j++]);
      else if ((a[i + 2] ^ b[j + 2]) & a[i + 1] & b[j + 1]) return undefined;
      else {
        terms.push(a[i], a[i + 1] | b[j + 1], a[i + 2] | b[j + 2]);
        i += 3;
        j += 3;
      }
    }
    return new Match(terms);
  }

  matches(key: Key): boolean {
    const { terms } = this;
    for (let at = 0; at < terms.length; at += 3) if ((key[terms[at]] & terms[at + 1]) !== terms[at + 2]) return false;
    return true;
  }

  /** Whether every packet that `other` matches, this matches too. */
  covers(other: Match): boolean {
    const a = this.terms;
    const b = other.terms;
    for (let i = 0, j = 0; i < a.length; i += 3) {
      while (j < b.length && b[j] < a[i]) j += 3;
      if (j === b.length || b[j] !== a[i] || a[i + 1] & ~b[j + 1] || (b[j + 2] & a[i + 1]) !== a[i + 2]) return false;
    }
    return true;
  }

  equals(other: Match): boolean {
    return this.terms.length === other.terms.length && this.terms.every((term, at) => term === other.terms[at]);
  }

  /** A key for maps: the same for equal matches and only for them. */
  get id(): string {
    return (this.cachedId ??= this.terms.join());
  }

  maskAt(word: number): number {
    const at = this.indexOf(word);
    return at < 0 ? 0 : this.terms[at + 1];
  }

  valueAt(word: number): number {
    const at = this.indexOf(word);
    return at < 0 ? 0 : this.terms[at + 2];
  }

  /** What is required of a field, if anything. */
  get(field: Field): { value: bigint; mask: bigint } | undefined {
    let value = 0n;
    let mask = 0n;
    for (let word = field.word; word < field.word + field.words; word++) {
      const at = this.indexOf(word);
      if (at < 0) continue;
      const position = BigInt(32 * (field.word + field.words - 1 - word) - field.shift);
      mask |= BigInt(this.terms[at + 1] >>> 0) << position;
      value |= BigInt(this.terms[at + 2] >>> 0) << position;
    }
    if (mask !== 0n) mask = BigInt.asUintN(field.bits, mask);
    return mask === 0n ? undefined : { value: value & mask, mask };
  }

  private indexOf(word: number): number {
    for (let at = 0; at < this.terms.length; at += 3) if (this.terms[at] === word) return at;
    return -1;
  }

  private withBits(field: Field, offset: number, bits: number, value: bigint | number, mask?: bigint | number): Match {
    const terms = this.terms.slice();
    const start = field.shift + offset;
    // Each turn takes the bits that fall in one word, from the least significant on.
    for (let done = 0; done < bits;) {
      const shift = (start + done) & 31;
      const count = Math.min(32 - shift, bits - done);
      const wanted = (-1 >>> (32 - count)) & (mask === undefined ? -1 : bitsFrom(mask, done));
      put(terms, field.word + field.words - 1 - ((start + done) >> 5), wanted << shift, bitsFrom(value, done) << shift);
      done += count;
    }
    if (field.presence) put(terms, field.presence.word, field.presence.mask, -1);
    // The copy sheds the spare room of an array that has grown, which would triple the size of a flow's match.
    return new Match(terms.slice());
  }
}

/** The 32 bits of `value` from bit `position` up. */
function bitsFrom(value: bigint | number, position: number): number {
  if (position === 0) return low32(value);
  return low32(typeof value === "number" ? Math.floor(value / 2 ** position) : value >> BigInt(position));
}
