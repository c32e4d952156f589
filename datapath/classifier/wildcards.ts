import { type Key, newKey } from "../packet/key.ts";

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

  /** Whether examining these terms would add nothing. */
  knows(terms: readonly number[]): boolean {
    const { examined, fixed } = this;
    for (let at = 0; at < terms.length; at += 3) {
      if (terms[at + 1] & ~(examined[terms[at]] | fixed[terms[at]])) return false;
    }
    return true;
  }
}
