import { concatBytes, readBig } from "../bytes.ts";
import { storeChecksum, viewOf } from "../checksum.ts";
import type { Ip } from "../layers.ts";
import { IpProto } from "../protocols.ts";

export function be16(value: number): number[] {
  return [(value >> 8) & 0xff, value & 0xff];
}

export function be32(value: number): number[] {
  return [...be16(value >>> 16), ...be16(value)];
}

export function padded(bytes: ArrayLike<number>, multiple: number): Uint8Array {
  return concatBytes([bytes, new Uint8Array((multiple - (bytes.length % multiple)) % multiple)]);
}

/** What an IP layer's addresses add to a transport checksum. A Routing header's final stop is the destination. */
export function addressSum({ src, dst, extensions }: Ip): number {
  const route = extensions?.find(({ type, data }) => type === IpProto.routing && data[1] > 0 && data.length >= 22);
  const isSegmentRouting = route?.data[0] === 4;
  const last = route ? readBig(route.data, isSegmentRouting ? 6 : route.data.length - 16, 16) : dst.value;
  // A ones' complement sum of 16-bit words is the whole number modulo 0xffff.
  return Number((src.value + last) % 0xffffn);
}

/** Fills in the Internet checksum at `at`, with a pseudo-header if `ip` is given. */
export function withChecksum(bytes: Uint8Array, at: number, ip?: Ip, protocol: number = 0): Uint8Array {
  storeChecksum(viewOf(bytes), at, 0, bytes.length, ip ? addressSum(ip) + protocol + bytes.length : 0);
  return bytes;
}
