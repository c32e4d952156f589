import fc from "fast-check";
import { Address4, Address6 } from "ip-address";
import { expect, test } from "vitest";
import * as address from "../../../datapath/packet/address.ts";
import { hexDigits } from "../../../datapath/packet/hex.ts";
import { ip } from "../../support/frames.ts";

const { formatIp, formatMac, formatPrefix, networkOf, parseIp, parseMac, parsePrefix, prefixContains } = address;

/** Mostly zero groups, since runs of them are what is hard to print. */
const sparseIpv6 = fc
  .array(fc.oneof(fc.constant(0), fc.constantFrom(0, 1, 0x10, 0x100), fc.nat(0xfffe)), { minLength: 8, maxLength: 8 })
  .map((groups) => groups.reduce((value, group) => (value << 16n) | BigInt(group), 0n));

test("addresses parse as ip-address parses them", () => {
  fc.assert(
    fc.property(fc.ipV4(), (text) => parseIp(text)?.value === new Address4(text).bigInt()),
    { seed: 1 },
  );
  fc.assert(
    fc.property(fc.ipV6(), (text) => parseIp(text)?.value === new Address6(text).bigInt()),
    { seed: 1, numRuns: 500 },
  );
});

test("MACs and words print as toString prints them", () => {
  const plainMac = (value: bigint) => value.toString(16).padStart(12, "0").match(/../g)!.join(":");
  fc.assert(
    fc.property(fc.bigInt(0n, address.BROADCAST_MAC), (value) => formatMac(value) === plainMac(value)),
    { seed: 1 },
  );
  fc.assert(
    fc.property(
      fc.integer(),
      fc.nat(31),
      (word, shift) => hexDigits(word >> shift) === ((word >> shift) >>> 0).toString(16),
    ),
    { seed: 1, numRuns: 500 },
  );
});

test("addresses print as ip-address prints them", () => {
  fc.assert(
    fc.property(fc.ipV4(), (text) => formatIp(ip(text)) === text),
    { seed: 1 },
  );
  const property = fc.property(sparseIpv6, (value) => {
    expect(formatIp({ version: 6, value })).toBe(Address6.fromBigInt(value).correctForm());
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(formatIp(ip("::ffff:a00:1"))).toBe("::ffff:10.0.0.1");
});

test("prefixes hold what ip-address says that they hold", () => {
  const property = fc.property(sparseIpv6, fc.nat(128), fc.nat(127), (value, length, bit) => {
    const text = `${formatIp({ version: 6, value })}/${length}`;
    const other = value ^ (1n << BigInt(bit));
    const prefix = parsePrefix(text)!;
    expect(networkOf(prefix).value).toBe(new Address6(text).startAddress().bigInt());
    expect(prefixContains(prefix, { version: 6, value: other })).toBe(
      Address6.fromBigInt(other).isInSubnet(new Address6(text)),
    );
  });
  fc.assert(property, { seed: 1 });
  expect(prefixContains(parsePrefix("0.0.0.0/0")!, ip("::"))).toBe(false);
});

test.each([
  "",
  "1.2.3",
  "1.2.3.256",
  "1.2.3.4 ",
  ":::",
  "1::2::3",
  "1:2:3:4:5:6:7",
  "12345::",
  "::g",
  "1:2:3:4:5:6:7:8::",
  "::1.2.3",
])("%j is no address", (text) => expect(parseIp(text)).toBeUndefined());

test.each([
  ["10.1.2.3", "10.1.2.3/32"],
  ["10.1.2.3/255.255.240.0", "10.1.2.3/20"],
  ["0.0.0.0/0.0.0.0", "0.0.0.0/0"],
  ["fd00::1/ffff::", "fd00::1/16"],
  ["10.0.0.0/33", undefined],
  ["10.0.0.0/255.0.255.0", undefined],
  ["10.0.0.0/0.255.255.255", undefined],
  ["10.0.0.0/", undefined],
])("the prefix %s", (text, expected) => {
  const prefix = parsePrefix(text);
  expect(prefix && formatPrefix(prefix)).toBe(expected);
});

test("MACs", () => {
  expect(formatMac(parseMac("0:1B:2c:3:4:ff")!)).toBe("00:1b:2c:03:04:ff");
  expect(["0:1:2:3:4", "0:1:2:3:4:100", "00-01-02-03-04-05"].map(parseMac)).toEqual([undefined, undefined, undefined]);
});

test("derived addresses", () => {
  expect(formatIp(address.linkLocal(0x5254_0012_3456n))).toBe("fe80::5054:ff:fe12:3456");
  expect(formatIp(address.solicitedNode(ip("fd00::1234:5678")))).toBe("ff02::1:ff34:5678");
  expect(formatMac(address.multicastMac(ip("239.129.2.3")))).toBe("01:00:5e:01:02:03");
  expect(formatMac(address.multicastMac(ip("ff02::1:ff34:5678")))).toBe("33:33:ff:34:56:78");
});
