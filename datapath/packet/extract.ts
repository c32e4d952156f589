/**
 * Reads a frame's headers into its key, as Open vSwitch's userspace datapath does.
 *
 * No frame is refused. Reading stops at the first header that is short or unsound, and every field from there on stays
 * zero: an IPv4 packet with a bad length still has Ethertype 0x0800, but no addresses. Checksums and IP version numbers
 * are not looked at.
 */
import { type Key, Word } from "./key.ts";
import type { Packet } from "./packet.ts";
import {
  EthType,
  Frag,
  HeaderSize,
  Icmp6Type,
  IpProto,
  Ipv4Flag,
  ipv6ExtensionSize,
  isIpv6Extension,
  isVlanType,
  NdOption,
  VLAN_PRESENT,
} from "./protocols.ts";

/** Smaller values of the type field are 802.3 lengths. */
export const SMALLEST_ETHERTYPE = 0x600;
const SNAP_SIZE = 8;

/** The packet's header words must be zero beforehand. */
export function extractHeaders(packet: Packet): void {
  const { view, key, start } = packet;
  const end = start + packet.length;
  packet.l3 = packet.l4 = -1;
  packet.end = end;
  if (packet.length < HeaderSize.ethernet) return;
  readMac(view, start, key, Word.ethDst);
  readMac(view, start + 6, key, Word.ethSrc);
  let type = view.getUint16(start + 12);
  let at = start + HeaderSize.ethernet;
  if (isVlanType(type) && at + HeaderSize.vlan <= end) {
    key[Word.vlanTpid] = type;
    key[Word.vlanTci] = view.getUint16(at) | VLAN_PRESENT;
    type = view.getUint16(at + 2);
    at += HeaderSize.vlan;
    if (packet.readsTwoTags && isVlanType(type) && at + HeaderSize.vlan <= end) {
      key[Word.innerVlan] = view.getInt32(at - 2);
      type = view.getUint16(at + 2);
      at += HeaderSize.vlan;
    }
  }
  if (type < SMALLEST_ETHERTYPE) {
    type = snapType(view, at, end);
    at += SNAP_SIZE;
  }
  key[Word.ethType] = type;
  if (type === EthType.ipv4) extractIpv4(packet, at);
  else if (type === EthType.ipv6) extractIpv6(packet, at);
  else if (type === EthType.arp || type === EthType.rarp) extractArp(packet, at);
}

function readMac(view: DataView, at: number, key: Key, word: number): void {
  key[word] = view.getUint16(at);
  key[word + 1] = view.getInt32(at + 2);
}

function readIpv6(view: DataView, at: number, key: Key, word: number): void {
  for (let index = 0; index < 4; index++) key[word + index] = view.getInt32(at + 4 * index);
}

/** The Ethertype in an LLC and SNAP header with the null organisation code. */
export function snapType(view: DataView, at: number, end: number): number {
  if (at + SNAP_SIZE > end || view.getUint32(at) !== 0xaaaa0300 || view.getUint16(at + 4) !== 0) return EthType.none;
  const type = view.getUint16(at + 6);
  return type < SMALLEST_ETHERTYPE ? EthType.none : type;
}

function extractArp(packet: Packet, at: number): void {
  const { view, key } = packet;
  if (at + HeaderSize.arp > packet.end) return;
  const isIpv4OverEthernet = view.getInt32(at) === 0x0001_0800 && view.getUint16(at + 4) === 0x0604;
  if (!isIpv4OverEthernet) return;
  packet.l3 = at;
  const opcode = view.getUint16(at + 6);
  if (opcode <= 0xff) key[Word.ipProto] = opcode;
  readMac(view, at + 8, key, Word.arpSha);
  key[Word.ipSrc] = view.getInt32(at + 14);
  readMac(view, at + 18, key, Word.arpTha);
  key[Word.ipDst] = view.getInt32(at + 24);
}

function extractIpv4(packet: Packet, at: number): void {
  const { view, data, key } = packet;
  const available = packet.end - at;
  if (available < HeaderSize.ipv4) return;
  const headerSize = (data[at] & 15) * 4;
  const total = view.getUint16(at + 2);
  if (headerSize < HeaderSize.ipv4 || headerSize > total || total > available) return;
  packet.l3 = at;
  packet.l4 = at + headerSize;
  packet.end = at + total;
  key[Word.ipTos] = data[at + 1];
  key[Word.ipTtl] = data[at + 8];
  key[Word.ipProto] = data[at + 9];
  key[Word.ipSrc] = view.getInt32(at + 12);
  key[Word.ipDst] = view.getInt32(at + 16);
  const fragment = view.getUint16(at + 6);
  if (fragment & Ipv4Flag.offsetMask) {
    key[Word.ipFrag] = Frag.any | Frag.later;
    return;
  }
  if (fragment & Ipv4Flag.moreFragments) key[Word.ipFrag] = Frag.any;
  extractTransport(packet);
}

function extractIpv6(packet: Packet, at: number): void {
  const { view, data, key } = packet;
  if (at + HeaderSize.ipv6 > packet.end) return;
  const end = at + HeaderSize.ipv6 + view.getUint16(at + 4);
  if (end > packet.end) return;
  packet.l3 = at;
  packet.end = end;
  readIpv6(view, at + 8, key, Word.ipv6Src);
  readIpv6(view, at + 24, key, Word.ipv6Dst);
  if (!skipExtensions(packet)) return;
  const first = view.getInt32(at);
  key[Word.ipTos] = (first >>> 20) & 0xff;
  key[Word.ipv6Label] = first & 0xfffff;
  key[Word.ipTtl] = data[at + 7];
  if (!(key[Word.ipFrag] & Frag.later)) extractTransport(packet);
}

/** Finds the upper-layer header. In a later fragment there is none, and the protocol reads as 44. */
function skipExtensions(packet: Packet): boolean {
  const { view, data, key, end } = packet;
  let protocol = data[packet.l3 + 6];
  let at = packet.l3 + HeaderSize.ipv6;
  let frag = 0;
  while (isIpv6Extension(protocol) && !(frag & Frag.later)) {
    if (at + 8 > end) return false;
    const size = ipv6ExtensionSize(protocol, data[at + 1]);
    if (at + size > end) return false;
    const position = protocol === IpProto.fragment ? view.getUint16(at + 2) : 0;
    if (position !== 0) frag = position & ~7 ? Frag.any | Frag.later : Frag.any;
    if (!(frag & Frag.later)) protocol = data[at];
    at += size;
  }
  packet.l4 = at;
  key[Word.ipProto] = protocol;
  key[Word.ipFrag] = frag;
  return true;
}

function extractTransport(packet: Packet): void {
  const { view, data, key, l4 } = packet;
  const protocol = key[Word.ipProto];
  if (packet.end - l4 < transportHeaderSize(protocol)) return;
  if (protocol === IpProto.tcp && !fitsTcpOptions(packet)) return;
  if (protocol === IpProto.tcp || protocol === IpProto.udp || protocol === IpProto.sctp) {
    key[Word.tpSrc] = view.getUint16(l4);
    key[Word.tpDst] = view.getUint16(l4 + 2);
    if (protocol === IpProto.tcp) key[Word.tcpFlags] = view.getUint16(l4 + 12) & 0xfff;
    return;
  }
  key[Word.tpSrc] = data[l4];
  key[Word.tpDst] = data[l4 + 1];
  if (isNeighborDiscovery(key)) extractNeighborDiscovery(packet);
}

function fitsTcpOptions({ data, l4, end }: Packet): boolean {
  const size = (data[l4 + 12] >> 4) * 4;
  return size >= HeaderSize.tcp && size <= end - l4;
}

/** The bytes that a protocol's header needs. It is more than any datagram has for one that the switch does not read. */
export function transportHeaderSize(protocol: number): number {
  switch (protocol) {
    case IpProto.tcp:
      return HeaderSize.tcp;
    case IpProto.udp:
      return HeaderSize.udp;
    case IpProto.sctp:
      return HeaderSize.sctp;
    case IpProto.icmp:
    case IpProto.igmp:
    case IpProto.icmp6:
      return HeaderSize.icmp;
    default:
      return 0x10000;
  }
}

export function isNeighborDiscovery(key: Key): boolean {
  const type = key[Word.tpSrc];
  const isNdType = type === Icmp6Type.neighborSolicitation || type === Icmp6Type.neighborAdvertisement;
  return key[Word.ipProto] === IpProto.icmp6 && isNdType && key[Word.tpDst] === 0;
}

function extractNeighborDiscovery(packet: Packet): void {
  const { view, data, key, l4, end } = packet;
  if (l4 + HeaderSize.nd > end) return;
  readIpv6(view, l4 + 8, key, Word.ndTarget);
  for (let at = l4 + HeaderSize.nd; at + 8 <= end; at += data[at + 1] * 8) {
    const size = data[at + 1] * 8;
    if (size === 0 || at + size > end) return;
    if (size !== 8 || (data[at] !== NdOption.sourceMac && data[at] !== NdOption.targetMac)) continue;
    const word = data[at] === NdOption.sourceMac ? Word.arpSha : Word.arpTha;
    if (key[word] !== 0 || key[word + 1] !== 0) {
      // A repeated address option voids the whole message.
      key.fill(0, Word.arpSha, Word.arpTha + 2).fill(0, Word.ndTarget, Word.ndTarget + 4);
      return;
    }
    readMac(view, at + 2, key, word);
  }
}
