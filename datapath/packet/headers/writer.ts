import { concatBytes, ipBytes } from "../bytes.ts";
import { storeChecksum, sumBytes, viewOf } from "../checksum.ts";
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
  const last = route && (isSegmentRouting ? route.data.subarray(6, 22) : route.data.subarray(-16));
  const addresses = concatBytes([ipBytes(src), last ?? ipBytes(dst)]);
  return sumBytes(viewOf(addresses), 0, addresses.length);
}

/** Fills in the Internet checksum at `at`, with a pseudo-header if `ip` is given. */
export function withChecksum(bytes: Uint8Array, at: number, ip?: Ip, protocol: number = 0): Uint8Array {
  storeChecksum(viewOf(bytes), at, 0, bytes.length, ip ? addressSum(ip) + protocol + bytes.length : 0);
  return bytes;
}
