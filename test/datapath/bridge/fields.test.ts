import fc from "fast-check";
import { expect, test } from "vitest";
import { move, setField } from "../../../datapath/bridge/translate/fields.ts";
import { WorkingKey } from "../../../datapath/bridge/translate/working-key.ts";
import { readSubfield, subfield, writeSubfield } from "../../../datapath/openflow/field.ts";
import { fields, reg, xreg, xxreg } from "../../../datapath/openflow/fields.ts";
import { KEY_WORDS, Word } from "../../../datapath/packet/key.ts";
import { EthType } from "../../../datapath/packet/protocols.ts";

const OPTIONS = { seed: 1, numRuns: 1000 };
const anyField = fc.constantFrom(reg(0), reg(1), xreg(0), xxreg(0), fields.eth_src, fields.ip_dscp, fields.pkt_mark);
const anyKey = fc
  .int32Array({ minLength: KEY_WORDS, maxLength: KEY_WORDS })
  .map((key) => key.fill(EthType.ipv4, Word.ethType, Word.ethType + 1));

function workingWith(key: Int32Array) {
  const working = new WorkingKey();
  working.key.set(key);
  return working;
}

test("a move copies the bits that a plain read and write would", () => {
  const property = fc.property(anyKey, anyField, anyField, fc.nat(), fc.nat(), fc.nat(), (key, a, b, size, x, y) => {
    const bits = 1 + (size % Math.min(a.bits, b.bits));
    const [from, to] = [subfield(a, x % (a.bits - bits + 1), bits), subfield(b, y % (b.bits - bits + 1), bits)];
    const working = workingWith(key);
    move(working, from, to);
    writeSubfield(key, to, readSubfield(key, from));
    expect(working.key).toEqual(key);
  });
  fc.assert(property, OPTIONS);
});

test("set_field changes the masked bits and no others", () => {
  const wide = fc.bigInt(0n, 2n ** 128n);
  const property = fc.property(
    anyKey,
    anyField,
    wide,
    fc.option(wide, { nil: undefined }),
    (key, field, bits, some) => {
      const whole = subfield(field, 0, field.bits);
      const mask = BigInt.asUintN(field.bits, some ?? -1n);
      const working = workingWith(key);
      setField(working, { type: "set_field", field, value: bits & mask, mask: some === undefined ? undefined : mask });
      writeSubfield(key, whole, (readSubfield(key, whole) & ~mask) | (bits & mask));
      expect(working.key).toEqual(key);
    },
  );
  fc.assert(property, OPTIONS);
});
