import fc from "fast-check";
import { expect, test } from "vitest";
import { newKey, Word } from "../../datapath/packet/key.ts";
import { Match } from "../../datapath/openflow/match.ts";
import { NO_PACKETS, PacketSets, TooComplex } from "../../sim/analysis/sets/packet-sets.ts";
import { annotate } from "../../sim/lflow/match/annotate.ts";
import { evaluateMatch } from "../../sim/lflow/match/evaluate.ts";
import { parseMatch } from "../../sim/lflow/match/parse.ts";
import { EMPTY_SCOPE } from "../../sim/lflow/scope.ts";

const small = fc.nat(7);
const term = fc.oneof(
  fc.constantFrom("ip4", "tcp", "udp", "arp", "1"),
  fc
    .tuple(fc.constantFrom("tcp.dst", "udp.dst", "tcp.src"), fc.constantFrom("==", "!=", "<", ">="), small)
    .map((parts) => parts.join(" ")),
  fc.tuple(small, small).map(([a, b]) => `ip4.src == {0.0.0.${a}, 0.0.0.${b & 6}/31}`),
);
const { match } = fc.letrec<{ match: string }>((tie) => ({
  match: fc.oneof(
    { maxDepth: 3 },
    term,
    fc.tuple(tie("match"), fc.constantFrom("&&", "||"), tie("match")).map(([a, op, b]) => `(${a}) ${op} (${b})`),
  ),
}));
const words = fc.record({
  ethType: fc.constantFrom(0x800, 0x806, 0x86dd),
  ipProto: fc.constantFrom(1, 6, 17),
  ipSrc: small,
  tpSrc: small,
  tpDst: small,
});

test("operations on sets agree with evaluating the matches", () => {
  const sets = new PacketSets();
  const setOf = (text) => sets.ofFormula(annotate(parseMatch(text).expression, EMPTY_SCOPE));
  const property = fc.property(match, match, words, (a, b, values) => {
    const key = newKey();
    for (const [name, value] of Object.entries(values)) key[Word[name]] = value;
    const packet = sets.ofMatch(
      Object.keys(values).reduce((so, name) => so.withWord(Word[name], values[name]), Match.all),
    );
    const [inA, inB] = [a, b].map((text) => evaluateMatch(text, key, EMPTY_SCOPE));
    const results = (["and", "or", "minus"] as const).map((operation) => sets[operation](setOf(a), setOf(b)));
    expect(results.map((set) => sets.overlap(set, packet))).toEqual([inA && inB, inA || inB, inA && !inB]);
    for (const set of results.filter((each) => each !== NO_PACKETS)) {
      expect(sets.minus(sets.ofMatch(sets.example(set)), set)).toBe(NO_PACKETS);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test("it refuses to grow past its limit", () => {
  const sets = new PacketSets(new Map(), 4096);
  const pairs = Array.from({ length: 16 }, (_, bit) =>
    Match.all.withWord(Word.ipSrc, -1, 1 << bit).withWord(Word.ipDst, -1, 1 << bit),
  );
  expect(() => sets.union(pairs.map((pair) => sets.ofMatch(pair)))).toThrow(TooComplex);
});
