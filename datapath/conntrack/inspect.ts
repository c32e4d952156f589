/** Finds the tuple that a packet belongs to, and whether it is fit to be tracked at all. */
import { read16, read32 } from "../packet/bytes.ts";
import { pseudoHeaderSum, sumBytes, sumIpv4Header } from "../packet/checksum.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import {
  EthType,
  HeaderSize,
  Icmp6Type,
  IcmpType,
  IpProto,
  Ipv4Flag,
  ipv6ExtensionSize,
  isIpv6Extension,
} from "../packet/protocols.ts";
import { addressWords, hasPorts, icmpCounterpart, IPV6, isIcmp, protocolOf, reverseTuple, Tuple } from "./tuple.ts";

/** A `related` packet is an ICMP error. Its tuple is that of an answer to the datagram that it quotes. */
type Inspection = "tracked" | "related" | "invalid";

/** The datagram inside an ICMP error. Positions are in the packet's `data`. */
export interface Quote {
  readonly l3: number;
  readonly l4: number;
  readonly protocol: number;
}

/** Fills in `tuple`, unless the packet is invalid. */
export function inspect(packet: Packet, zone: number, tuple: Int32Array): Inspection {
  const { key } = packet;
  const isIpv6 = key[Word.ethType] === EthType.ipv6;
  if (packet.l4 < 0 || key[Word.ipFrag] !== 0) return "invalid";
  const kind = (zone << 16) | (isIpv6 ? IPV6 : 0) | key[Word.ipProto];
  packet.hasSoundChecksums ||= isSound(packet, kind);
  if (!packet.hasSoundChecksums) return "invalid";
  tuple[Tuple.kind] = kind;
  if (isIpv6) readAddresses(packet.data, packet.l3, tuple);
  else {
    tuple[Tuple.src] = key[Word.ipSrc];
    tuple[Tuple.dst] = key[Word.ipDst];
  }
  if (isIcmp(kind) && isIcmpError(isIpv6, key[Word.tpSrc])) return inspectQuote(packet, tuple);
  return readPorts(packet, packet.l4, tuple) ? "tracked" : "invalid";
}

export function isSound({ data, view, l3, l4, end }: Packet, kind: number): boolean {
  const isIpv6 = (kind & IPV6) !== 0;
  if (!isIpv6 && sumIpv4Header(view, l3, l4) !== 0xffff) return false;
  const protocol = protocolOf(kind);
  const size = end - l4;
  if (protocol === IpProto.tcp) {
    const headerSize = (data[l4 + 12] >> 4) * 4;
    if (headerSize < HeaderSize.tcp || headerSize > size) return false;
  } else if (protocol === IpProto.udp) {
    const length = read16(data, l4 + 4);
    if (length < HeaderSize.udp || length > size) return false;
    if (!isIpv6 && read16(data, l4 + 6) === 0) return true;
  } else if (!isIcmp(kind)) return true;
  else if (size < HeaderSize.icmp) return false;
  const initial = protocol === IpProto.icmp ? 0 : pseudoHeaderSum(view, l3, isIpv6, protocol, size);
  return sumBytes(view, l4, end, initial) === 0xffff;
}

/** Where an IP header's source address starts. The destination follows it. */
export function sourceAddressAt(l3: number, kind: number): number {
  return l3 + (kind & IPV6 ? 8 : 12);
}

function readAddresses(data: Uint8Array, l3: number, tuple: Int32Array): void {
  const words = addressWords(tuple[Tuple.kind]);
  const at = sourceAddressAt(l3, tuple[Tuple.kind]);
  for (let index = 0; index < words; index++) {
    tuple[Tuple.src + 2 * index] = read32(data, at + 4 * index);
    tuple[Tuple.dst + 2 * index] = read32(data, at + 4 * (words + index));
  }
}

function readPorts({ data, view }: Packet, l4: number, tuple: Int32Array): boolean {
  const kind = tuple[Tuple.kind];
  if (hasPorts(kind)) {
    const ports = (tuple[Tuple.ports] = view.getInt32(l4));
    return ports >>> 16 !== 0 && (ports & 0xffff) !== 0;
  }
  tuple[Tuple.ports] = isIcmp(kind) ? (read16(data, l4 + 4) << 16) | data[l4] : 0;
  return !isIcmp(kind) || (data[l4 + 1] === 0 && icmpCounterpart(kind, data[l4]) >= 0);
}

function isIcmpError(isIpv6: boolean, type: number): boolean {
  if (isIpv6) return type >= Icmp6Type.unreachable && type <= Icmp6Type.parameterProblem;
  const isAboutDelivery = type >= IcmpType.unreachable && type <= IcmpType.redirect;
  return isAboutDelivery || type === IcmpType.timeExceeded || type === IcmpType.parameterProblem;
}

/** Nothing if the quoted IP header is cut short or is that of a fragment. */
export function findQuote({ data, key, l4, end }: Packet): Quote | undefined {
  const l3 = l4 + HeaderSize.icmp;
  if (key[Word.ethType] === EthType.ipv4) {
    const size = (data[l3] & 15) * 4;
    const isFragment = read16(data, l3 + 6) & (Ipv4Flag.moreFragments | Ipv4Flag.offsetMask);
    return size < HeaderSize.ipv4 || l3 + size > end || isFragment
      ? undefined
      : { l3, l4: l3 + size, protocol: data[l3 + 9] };
  }
  let protocol = data[l3 + 6];
  let at = l3 + HeaderSize.ipv6;
  while (at <= end && isIpv6Extension(protocol)) {
    if (at + 8 > end || (protocol === IpProto.fragment && read16(data, at + 2) !== 0)) return undefined;
    [protocol, at] = [data[at], at + ipv6ExtensionSize(protocol, data[at + 1])];
  }
  return at > end ? undefined : { l3, l4: at, protocol };
}

function inspectQuote(packet: Packet, tuple: Int32Array): Inspection {
  const quote = findQuote(packet);
  if (!quote) return "invalid";
  const kind = (tuple[Tuple.kind] = (tuple[Tuple.kind] & ~0xff) | quote.protocol);
  const source = sourceAddressAt(quote.l3, kind);
  for (let index = 0; index < addressWords(kind); index++) {
    // An error goes back to whoever sent the datagram that it quotes.
    if (read32(packet.data, source + 4 * index) !== tuple[Tuple.dst + 2 * index]) return "invalid";
  }
  // ICMP need quote only 8 bytes of the payload. ICMPv6 has no such excuse.
  const needed = kind & IPV6 && quote.protocol === IpProto.tcp ? HeaderSize.tcp : 8;
  if ((hasPorts(kind) || isIcmp(kind)) && quote.l4 + needed > packet.end) return "invalid";
  readAddresses(packet.data, quote.l3, tuple);
  if (!readPorts(packet, quote.l4, tuple)) return "invalid";
  reverseTuple(tuple, tuple);
  return "related";
}
