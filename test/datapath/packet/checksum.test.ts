import { expect, test } from "vitest";
import { Random } from "../../../datapath/base/random.ts";
import { pseudoHeaderSum, sumBytes, sumIpv4Header, viewOf } from "../../../datapath/packet/checksum.ts";

/** RFC 1071, a byte at a time. */
function plainSum(bytes: Uint8Array, initial = 0) {
  let sum = bytes.reduce((so, byte, at) => so + (at % 2 === 0 ? byte * 256 : byte), initial);
  while (sum > 0xffff) sum = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return sum;
}

test("sums of any length and alignment agree with the plain one", () => {
  const random = new Random(1);
  for (let round = 0; round < 2000; round++) {
    const bytes = Uint8Array.from({ length: 200 }, () => (round % 2 === 0 ? random.below(256) : 255));
    const [view, start, length, initial] = [viewOf(bytes), random.below(40), random.below(160), random.below(70_000)];
    const part = (from: number, to: number) => bytes.subarray(start + from, start + to);
    expect(sumBytes(view, start, start + length, initial)).toBe(plainSum(part(0, length), initial));
    const header = 20 + 4 * random.below(3);
    expect(sumIpv4Header(view, start, start + header)).toBe(plainSum(part(0, header)));
    expect(pseudoHeaderSum(view, start, false, 17, initial)).toBe(plainSum(part(12, 20), 17 + initial));
    expect(pseudoHeaderSum(view, start, true, 6, initial)).toBe(plainSum(part(8, 40), 6 + initial));
  }
});

test("the largest datagram does not overflow the sum", () => {
  const bytes = new Uint8Array(65_575).fill(255);
  expect(sumBytes(viewOf(bytes), 0, bytes.length, 0xffff)).toBe(plainSum(bytes, 0xffff));
});
