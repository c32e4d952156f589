import fc from "fast-check";
import { expect, test } from "vitest";
import { parseIp } from "../../datapath/packet/address.ts";
import { pseudoHeaderSum, viewOf } from "../../datapath/packet/checksum.ts";
import { decodeFrame, encodeFrame } from "../../datapath/packet/codec.ts";
import { IpProto, TcpFlag } from "../../datapath/packet/protocols.ts";
import { finishOffloads } from "../../sim/live/offloads.ts";

const eth = { src: 1n, dst: 2n };
const ipOf = (isIpv6: boolean) =>
  isIpv6
    ? { src: parseIp("fd00::1")!, dst: parseIp("fd00::2")! }
    : { src: parseIp("10.0.0.1")!, dst: parseIp("10.0.0.2")! };

/** As a kernel hands it to a card. */
function unfinished(frame: Uint8Array, isIpv6: boolean, protocol: number): Uint8Array {
  const copy = frame.slice();
  const l4 = isIpv6 ? 54 : 34;
  const sum = pseudoHeaderSum(viewOf(copy), 14, isIpv6, protocol, copy.length - l4);
  viewOf(copy).setUint16(l4 + (protocol === IpProto.tcp ? 16 : 6), sum);
  return copy;
}

test("a long TCP segment becomes sound ones that fit the MTU, and carry the same stream", () => {
  const cases = fc.record({
    isIpv6: fc.boolean(),
    size: fc.nat(20_000),
    mtu: fc.integer({ min: 576, max: 9000 }),
    seq: fc.constantFrom(1, 0xffff_ff00),
  });
  const property = fc.property(cases, ({ isIpv6, size, mtu, seq }) => {
    const payload = Uint8Array.from({ length: size }, (_, index) => index % 251);
    const flags = TcpFlag.ack | TcpFlag.psh | TcpFlag.fin;
    const whole = encodeFrame({ eth, ip: ipOf(isIpv6), tcp: { src: 1, dst: 2, flags, seq }, payload });
    const pieces = finishOffloads(unfinished(whole, isIpv6, IpProto.tcp), mtu);
    let offset = 0;
    for (const piece of pieces) {
      const { tcp, problems, payload: part } = decodeFrame(piece);
      expect(piece.length - 14).toBeLessThanOrEqual(mtu);
      expect([problems, tcp?.seq, tcp?.flags]).toEqual([
        [],
        (seq + offset) >>> 0,
        piece === pieces.at(-1) ? flags : TcpFlag.ack,
      ]);
      expect(Buffer.compare(part, payload.subarray(offset, (offset += part.length)))).toBe(0);
    }
    expect(offset).toBe(size);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([false, true])("a UDP checksum is finished, but a wrong one stays wrong (IPv6: %s)", (isIpv6) => {
  const frame = encodeFrame({ eth, ip: ipOf(isIpv6), udp: { src: 1, dst: 2 }, payload: Uint8Array.of(1, 2, 3) });
  expect(finishOffloads(unfinished(frame, isIpv6, IpProto.udp), 1500)).toEqual([frame]);
  frame[frame.length - 1]++;
  expect(finishOffloads(frame.slice(), 1500)).toEqual([frame]);
});

test("a frame that is cut anywhere passes unchanged", () => {
  const frame = encodeFrame({ eth, ip: ipOf(false), tcp: { src: 1, dst: 2, flags: TcpFlag.syn } });
  for (let length = 0; length <= frame.length; length++) {
    expect(finishOffloads(frame.slice(0, length), 1500)).toEqual([frame.slice(0, length)]);
  }
});
