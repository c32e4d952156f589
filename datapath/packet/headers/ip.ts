import { InputError } from "../../base/errors.ts";
import { concatBytes, ipBytes, read16 } from "../bytes.ts";
import { sumBytes } from "../checksum.ts";
import type { Ip, Ipv6Extension } from "../layers.ts";
import { HeaderSize, IpProto, Ipv4Flag, ipv6ExtensionSize, isIpv6Extension, MAX_IP_LENGTH } from "../protocols.ts";
import { hex, type Reader } from "./reader.ts";
import { be16, be32, padded, withChecksum } from "./writer.ts";

const DEFAULT_TTL = 64;

/** Narrows the reader to a datagram of `size` bytes. One that claims more than is there is read as far as it goes. */
function enterDatagram(reader: Reader, size: number, protocol: string): void {
  reader.isPartial = !reader.check(size <= reader.remaining, `truncated ${protocol} datagram`);
  reader.end = Math.min(reader.end, reader.at + size);
  reader.layers.datagram = reader.bytes.subarray(reader.at, reader.end);
}

export function decodeIpv4(reader: Reader): void {
  if (!reader.expect(HeaderSize.ipv4, "IPv4")) return;
  const { bytes, at } = reader;
  const headerSize = (bytes[at] & 15) * 4;
  const total = read16(bytes, at + 2);
  if (!reader.check(headerSize >= HeaderSize.ipv4 && headerSize <= total, "bad IPv4 length")) return;
  if (!reader.expect(headerSize, "IPv4")) return;
  reader.check(bytes[at] >> 4 === 4, "bad IPv4 version");
  reader.check(sumBytes(reader.view, at, at + headerSize) === 0xffff, "bad IPv4 checksum");
  enterDatagram(reader, total, "IPv4");
  reader.number("ip4.version_ihl", 1, hex);
  const tos = reader.number("ip4.tos", 1, hex);
  reader.number("ip4.length", 2);
  const id = reader.number("ip4.id", 2);
  const flags = reader.number("ip4.flags_offset", 2, hex);
  const ttl = reader.number("ip4.ttl", 1);
  const protocol = reader.number("ip4.proto", 1);
  reader.number("ip4.checksum", 2, hex);
  const src = reader.ip("ip4.src", 4);
  const dst = reader.ip("ip4.dst", 4);
  const options = reader.slice("ip4.options", headerSize - HeaderSize.ipv4);
  const fragment = { offset: (flags & Ipv4Flag.offsetMask) * 8, more: (flags & Ipv4Flag.moreFragments) !== 0 };
  const ip = { src, dst, protocol, ttl, tos, id, dontFragment: (flags & Ipv4Flag.dontFragment) !== 0, options };
  reader.layers.ip = fragment.offset > 0 || fragment.more ? { ...ip, fragment } : ip;
}

export function decodeIpv6(reader: Reader): void {
  if (!reader.expect(HeaderSize.ipv6, "IPv6")) return;
  enterDatagram(reader, HeaderSize.ipv6 + read16(reader.bytes, reader.at + 4), "IPv6");
  const first = reader.number("ip6.class_label", 4, hex);
  reader.check(first >>> 28 === 6, "bad IPv6 version");
  reader.number("ip6.length", 2);
  const next = reader.number("ip6.proto", 1);
  const ttl = reader.number("ip6.ttl", 1);
  const src = reader.ip("ip6.src", 6);
  const dst = reader.ip("ip6.dst", 6);
  reader.layers.ip = {
    src,
    dst,
    ttl,
    tos: (first >>> 20) & 0xff,
    label: first & 0xfffff,
    ...decodeExtensions(reader, next),
  };
}

function decodeExtensions(reader: Reader, first: number): Pick<Ip, "protocol" | "extensions" | "id" | "fragment"> {
  const extensions: Ipv6Extension[] = [];
  let protocol = first;
  while (isIpv6Extension(protocol)) {
    const type = protocol;
    const size = ipv6ExtensionSize(type, reader.bytes[reader.at + 1] ?? 0);
    if (!reader.expect(size, "IPv6 extension")) break;
    protocol = reader.number("ip6.extension.proto", 1);
    reader.number("ip6.extension.length", 1);
    if (type === IpProto.fragment) {
      const position = reader.number("ip6.fragment.offset_flags", 2, hex);
      const fragment = { offset: position & ~7, more: (position & 1) !== 0 };
      return { protocol, extensions, fragment, id: reader.number("ip6.fragment.id", 4) };
    }
    extensions.push({ type, data: reader.slice("ip6.extension.data", size - 2) });
  }
  return { protocol, extensions };
}

function checkedLength(length: number): number[] {
  if (length <= MAX_IP_LENGTH) return be16(length);
  throw new InputError(`an IP datagram cannot be ${length} bytes long`, { hint: `The most is ${MAX_IP_LENGTH}.` });
}

export function encodeIpv4(ip: Ip, protocol: number, body: Uint8Array): Uint8Array {
  const options = padded(ip.options ?? [], 4);
  const size = HeaderSize.ipv4 + options.length;
  const flags = (ip.dontFragment ? Ipv4Flag.dontFragment : 0) | (ip.fragment?.more ? Ipv4Flag.moreFragments : 0);
  const header = concatBytes([
    [0x40 | (size / 4), ip.tos ?? 0],
    checkedLength(size + body.length),
    be16(ip.id ?? 0),
    be16(flags | ((ip.fragment?.offset ?? 0) >> 3)),
    [ip.ttl ?? DEFAULT_TTL, protocol, 0, 0],
    ipBytes(ip.src),
    ipBytes(ip.dst),
    options,
  ]);
  return concatBytes([withChecksum(header, 10), body]);
}

function encodeExtension({ type, data }: Ipv6Extension, next: number): Uint8Array {
  const isAuthentication = type === IpProto.authentication;
  const header = padded(concatBytes([[next, 0], data]), isAuthentication ? 4 : 8);
  header[1] = isAuthentication ? header.length / 4 - 2 : header.length / 8 - 1;
  return header;
}

export function encodeIpv6(ip: Ip, protocol: number, body: Uint8Array): Uint8Array {
  const extensions = [...(ip.extensions ?? [])];
  if (ip.fragment) {
    const position = ip.fragment.offset | (ip.fragment.more ? 1 : 0);
    extensions.push({ type: IpProto.fragment, data: concatBytes([be16(position), be32(ip.id ?? 0)]) });
  }
  const chain = extensions.map((header, index) => encodeExtension(header, extensions[index + 1]?.type ?? protocol));
  const payload = concatBytes([...chain, body]);
  return concatBytes([
    be32((6 << 28) | ((ip.tos ?? 0) << 20) | (ip.label ?? 0)),
    checkedLength(payload.length),
    [extensions[0]?.type ?? protocol, ip.ttl ?? DEFAULT_TTL],
    ipBytes(ip.src),
    ipBytes(ip.dst),
    payload,
  ]);
}
