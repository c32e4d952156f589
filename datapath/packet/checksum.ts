/** The Internet checksum (RFC 1071), its incremental update (RFC 1624), and SCTP's CRC32c. */
import { read16, write16 } from "./bytes.ts";

/** Adds carries back in until a sum fits 16 bits. */
export function fold(sum: number): number {
  const once = (sum & 0xffff) + (sum >>> 16);
  return (once & 0xffff) + (once >>> 16);
}

/** What 32 aligned bits add to a sum. */
export function halves(word: number): number {
  return (word >>> 16) + (word & 0xffff);
}

/** Spelled out, as a turn of a loop costs V8 more than the sum in it. */
function sumOf20(view: DataView, at: number): number {
  const first = halves(view.getInt32(at)) + halves(view.getInt32(at + 4)) + halves(view.getInt32(at + 8));
  return first + halves(view.getInt32(at + 12)) + halves(view.getInt32(at + 16));
}

/** As `sumBytes`, and quicker for a header with no options. */
export function sumIpv4Header(view: DataView, l3: number, l4: number): number {
  return l4 - l3 === 20 ? fold(sumOf20(view, l3)) : sumBytes(view, l3, l4);
}

/** The ones' complement sum of up to 128 KiB. Data whose checksum is right sums to 0xffff. */
export function sumBytes(view: DataView, start: number, end: number, initial: number = 0): number {
  let sum = initial;
  let at = start;
  for (; at + 20 <= end; at += 20) sum = (sum + sumOf20(view, at)) | 0;
  for (; at + 4 <= end; at += 4) sum = (sum + halves(view.getInt32(at))) | 0;
  if (at + 2 <= end) sum = (sum + view.getUint16(at)) | 0;
  if ((end - start) & 1) sum = (sum + (view.getUint8(end - 1) << 8)) | 0;
  return fold(sum);
}

/** What the IPv4 or IPv6 header at `l3` adds to the checksum of the `length` bytes that it carries. */
export function pseudoHeaderSum(view: DataView, l3: number, isIpv6: boolean, protocol: number, length: number): number {
  return isIpv6
    ? sumBytes(view, l3 + 8, l3 + 40, protocol + length)
    : fold(halves(view.getInt32(l3 + 12)) + halves(view.getInt32(l3 + 16)) + protocol + length);
}

/** Computes the checksum of a range and stores it at `at`, which is inside the range. */
export function storeChecksum(view: DataView, at: number, start: number, end: number, initial: number = 0): void {
  view.setUint16(at, 0);
  view.setUint16(at, ~sumBytes(view, start, end, initial));
}

/** Corrects the checksum at `at` for 16 or 32 aligned bits that changed. */
export function adjustChecksum(bytes: Uint8Array, at: number, before: number, after: number): void {
  const removed = (~before >>> 16) + (~before & 0xffff);
  write16(bytes, at, ~fold((~read16(bytes, at) & 0xffff) + removed + (after >>> 16) + (after & 0xffff)));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

const CASTAGNOLI = 0x82f63b78;
let crcTable: Int32Array | undefined;

function buildCrcTable(): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ CASTAGNOLI : crc >>> 1;
    return crc;
  });
}

/** The right checksum for an SCTP packet, whatever it now holds. It goes on the wire little-endian. */
export function sctpChecksum(bytes: Uint8Array, start: number, end: number): number {
  const table = (crcTable ??= buildCrcTable());
  let crc = -1;
  for (let at = start; at < end; at++) {
    const isChecksumField = at >= start + 8 && at < start + 12;
    crc = table[(crc ^ (isChecksumField ? 0 : bytes[at])) & 0xff] ^ (crc >>> 8);
  }
  return ~crc;
}
