import fc from "fast-check";
import { expect, test } from "vitest";
import { readSubfield, subfield, writeSubfield } from "../../../datapath/openflow/field.ts";
import { fields, reg, tunMetadata, xreg, xxreg } from "../../../datapath/openflow/fields.ts";
import { formatMatch } from "../../../datapath/openflow/format-match.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { parseMatch } from "../../../datapath/openflow/parse-match.ts";
import { keyOf } from "../../../datapath/openflow/prerequisites.ts";
import { newKey } from "../../../datapath/packet/key.ts";

const OPTIONS = { seed: 1, numRuns: 500 };

function requirementOn(choices: (typeof fields.metadata)[]) {
  return fc
    .tuple(fc.constantFrom(...choices), fc.nat(), fc.nat(), fc.bigInt(0n, 2n ** 128n))
    .map(([field, a, b, value]) => {
      const offset = a % field.bits;
      const sub = subfield(field, offset, 1 + (b % (field.bits - offset)));
      return { sub, value: BigInt.asUintN(sub.bits, value) };
    });
}

function matchOn(choices: (typeof fields.metadata)[], base = Match.all) {
  const lists = fc.array(requirementOn(choices), { maxLength: 4 });
  return lists.map((list) => list.reduce((match, { sub, value }) => match.withSubfield(sub, value), base));
}

test("a match requires the bits that writing the subfield sets, from a number or a bigint", () => {
  const anyField = requirementOn([...Object.values(fields), xxreg(1), xreg(3), tunMetadata(0)]);
  fc.assert(
    fc.property(anyField, ({ sub, value }) => {
      const key = newKey();
      writeSubfield(key, sub, value);
      const match = Match.all.withSubfield(sub, value);
      expect(readSubfield(key, sub)).toBe(value);
      expect(keyOf(match)).toEqual(key);
      expect(Match.all.withSubfield(sub, sub.bits <= 53 ? Number(value) : value).id).toBe(match.id);
      writeSubfield(key, sub, value ^ 1n);
      expect(match.matches(key)).toBe(false);
    }),
    OPTIONS,
  );
});

test("and, covers and equals agree with trying every packet", () => {
  const small = fc.tuple(fc.nat(7), fc.nat(7), fc.nat(3), fc.nat(3));
  const match = small.map(([a, maskA, b, maskB]) => Match.all.with(reg(5), b, maskB).with(reg(0), a, maskA));
  const keys = Array.from({ length: 32 }, (_, n) => keyOf(Match.all.with(reg(0), n & 7).with(reg(5), n >> 3)));
  const packets = (m: Match | undefined) => keys.flatMap((key, index) => (m?.matches(key) ? index : []));
  fc.assert(
    fc.property(match, match, (a, b) => {
      const common = packets(a).filter((index) => packets(b).includes(index));
      expect(packets(a.and(b))).toEqual(common);
      expect(a.covers(b)).toBe(common.length === packets(b).length);
      expect(a.equals(b)).toBe(a.covers(b) && b.covers(a));
    }),
    OPTIONS,
  );
});

test("a match reads back from its text", () => {
  const { metadata, ct_label, tun_id, eth_dst, ipv6_src, ipv6_label, tcp_dst, tcp_flags } = fields;
  const choices = [
    metadata,
    ct_label,
    tun_id,
    eth_dst,
    ipv6_src,
    ipv6_label,
    tcp_dst,
    tcp_flags,
    xxreg(0),
    tunMetadata(0),
  ];
  fc.assert(
    fc.property(matchOn(choices, parseMatch("tcp6")), (match) => {
      expect(parseMatch(formatMatch(match)).terms).toEqual(match.terms);
    }),
    OPTIONS,
  );
});

test("a match in a datapath is that match with all of metadata set", () => {
  const property = fc.property(matchOn([fields.metadata, reg(0), fields.eth_src]), fc.nat(2 ** 24), (match, key) => {
    expect(match.inDatapath(key).terms).toEqual(match.with(fields.metadata, key).terms);
  });
  fc.assert(property, OPTIONS);
});
