/** OpenFlow can only test bits. This turns inequalities and orderings into lists of bit patterns. */
import { ones } from "../../../datapath/packet/address.ts";
import type { Ordering } from "./expression.ts";
import { MAX_MATCH_FLOWS, tooManyFlows } from "./limits.ts";

export interface Pattern {
  readonly value: bigint;
  readonly mask: bigint;
}

/** The fewest prefixes that cover the numbers from `low` to `high`. */
function interval(low: bigint, high: bigint, bits: number): Pattern[] {
  const all = ones(bits);
  const patterns: Pattern[] = [];
  for (let value = low; value <= high;) {
    let size = value === 0n ? all + 1n : value & -value;
    while (value + size - 1n > high) size >>= 1n;
    patterns.push({ value, mask: all ^ (size - 1n) });
    value += size;
  }
  return patterns;
}

/** The numbers that stand in `relation` to every one of `bounds`, or if `negated`, all the others. */
export function ordered(relation: Ordering, bounds: readonly bigint[], bits: number, negated: boolean): Pattern[] {
  const isUpperBound = relation[0] === "<";
  const tightest = bounds.reduce((best, bound) => (bound < best === isUpperBound ? bound : best));
  const firstAbove = relation === "<=" || relation === ">" ? tightest + 1n : tightest;
  return isUpperBound === negated ? interval(firstAbove, ones(bits), bits) : interval(0n, firstAbove - 1n, bits);
}

/** Differing in any one bit is enough, which is how OVN writes it. */
function differingFrom({ value, mask }: Pattern): Pattern[] {
  const patterns: Pattern[] = [];
  for (let bit = 1n; bit <= mask; bit <<= 1n) {
    if (mask & bit) patterns.push({ value: ~value & bit, mask: bit });
  }
  return patterns;
}

/**
 * The numbers that match none of `excluded`. Multiplying out one inequality per member would grow exponentially, so
 * this walks a binary trie from the top bit down and keeps the branches that no member reaches.
 */
export function complement(excluded: readonly Pattern[], bits: number): Pattern[] {
  if (excluded.length === 1) return differingFrom(excluded[0]);
  const patterns: Pattern[] = [];
  let steps = 0;
  // Most of the trie leads to one member, and then each of its remaining bits gives one branch.
  const leave = (value: bigint, mask: bigint, bit: bigint, member: Pattern): void => {
    for (; bit > 0n; bit >>= 1n) {
      if ((member.mask & bit) === 0n) continue;
      mask |= bit;
      patterns.push({ value: value | (~member.value & bit), mask });
      value |= member.value & bit;
    }
  };
  const split = (value: bigint, mask: bigint, bit: bigint, members: readonly Pattern[]): void => {
    steps += members.length;
    if (patterns.length > MAX_MATCH_FLOWS || steps > 4 * MAX_MATCH_FLOWS) throw tooManyFlows();
    if (members.length === 0) return void patterns.push({ value, mask });
    if (members.length === 1) return leave(value, mask, bit, members[0]);
    if (members.some((member) => (member.mask & ~mask) === 0n)) return;
    if (!members.some((member) => member.mask & bit)) return split(value, mask, bit >> 1n, members);
    for (const side of [0n, bit]) {
      const reaching = members.filter((member) => ((member.value ^ side) & member.mask & bit) === 0n);
      split(value | side, mask | bit, bit >> 1n, reaching);
    }
  };
  split(0n, 0n, 1n << BigInt(bits - 1), excluded);
  return patterns;
}
