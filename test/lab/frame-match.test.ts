import { expect, test } from "vitest";
import { parseIp } from "../../datapath/packet/address.ts";
import { encodeFrame, toHex } from "../../datapath/packet/codec.ts";
import { frameMismatches } from "../../sim/lab/frame-match.ts";

function datagram(ttl: number) {
  const ip = { src: parseIp("10.0.0.1")!, dst: parseIp("10.0.0.2")!, ttl };
  return encodeFrame({ eth: { src: 1n, dst: 2n }, ip, udp: { src: 1000, dst: 53 } });
}

const compare = (expected: string[], actual: Uint8Array[]) =>
  frameMismatches(new Map([["b", expected]]), new Map([["b", actual]]));

test("frames match in any order, and a loose pattern leaves a strict one its frame", () => {
  const anything = ".".repeat(toHex(datagram(1)).length);
  expect(compare([anything, toHex(datagram(64))], [datagram(64), datagram(63)])).toEqual([]);
});

test("a near miss names the field that differs, and not the checksum that follows from it", () => {
  expect(compare([toHex(datagram(64))], [datagram(63)])).toEqual([
    { field: "frames.b: ip4.ttl", expected: "64", actual: "63" },
  ]);
});

test("a second copy, a missing frame and a frame elsewhere are each a mismatch", () => {
  const hex = toHex(datagram(64));
  expect(compare([hex], [datagram(64), datagram(64)])).toMatchObject([{ expected: "nothing" }]);
  expect(compare([hex, hex], [datagram(64)])).toMatchObject([{ actual: "nothing" }]);
  expect(frameMismatches(new Map(), new Map([["c", [datagram(64)]]]))).toMatchObject([{ field: "frames.c" }]);
});
