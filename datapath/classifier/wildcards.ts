import { type Key, newKey, Word } from "../packet/key.ts";

/** Other words are examined whole: they take few values, and every further mask makes the cache slower. */
function tracksPrefixes(word: number): boolean {
  return (word >= Word.ipSrc && word < Word.ipv6Label) || word === Word.tpSrc || word === Word.tpDst;
}

/** Records which bits of a packet an answer depends on. Any packet that agrees in those bits gets the same answer. */
export class Wildcards {
  /** Bits of the packet that have been looked at. */
  readonly examined: Key = newKey();
  /** Bits that have been overwritten. Looking at them tells nothing about the packet. */
  readonly fixed: Key = newKey();

  examine(word: number, mask: number): void {
    this.examined[word] |= mask & ~this.fixed[word];
  }

  examineTerms(terms: readonly number[]): void {
    for (let at = 0; at < terms.length; at += 3) this.examine(terms[at], terms[at + 1]);
  }

  /** Examines `key` as far as the first bit in which it differs from these terms. */
  examineMismatch(terms: readonly number[], key: Key): void {
    for (let at = 0; at < terms.length; at += 3) {
      const word = terms[at];
      const mask = terms[at + 1];
      const difference = (key[word] & mask) ^ terms[at + 2];
      const isCutShort = difference !== 0 && tracksPrefixes(word);
      this.examine(word, isCutShort ? mask & ((1 << 31) >> Math.clz32(difference)) : mask);
      if (difference !== 0) return;
    }
  }

  /** Whether examining these terms would add nothing. */
  knows(terms: readonly number[]): boolean {
    const { examined, fixed } = this;
    for (let at = 0; at < terms.length; at += 3) {
      if (terms[at + 1] & ~(examined[terms[at]] | fixed[terms[at]])) return false;
    }
    return true;
  }
}
