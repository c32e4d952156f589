/**
 * Changes a packet's headers, as Open vSwitch's set actions do.
 *
 * Checksums are adjusted, not recomputed, so one that was wrong stays wrong. Setting a field that the frame lacks
 * changes only the key.
 */
import { read16, read32, write16, write32 } from "./bytes.ts";
import { adjustChecksum, sctpChecksum } from "./checksum.ts";
import { isNeighborDiscovery, transportHeaderSize } from "./extract.ts";
import { FIRST_HEADER_WORD, Word } from "./key.ts";
import type { Packet } from "./packet.ts";
import {
  EthType,
  Frag,
  HeaderSize,
  IpProto,
  ipv6ExtensionSize,
  isVlanType,
  NdOption,
  VLAN_PRESENT,
} from "./protocols.ts";

const MAC_PAIR_SIZE = 12;

/** Sets one word of the key, and the bytes that it stands for. */
export function setHeaderWord(packet: Packet, word: number, value: number): void {
  if (packet.key[word] !== (value | 0)) changeHeaderWord(packet, word, value);
}

function changeHeaderWord(packet: Packet, word: number, value: number): void {
  const { key } = packet;
  if (word >= FIRST_HEADER_WORD && packet.length >= HeaderSize.ethernet) {
    if (word === Word.vlanTci) return setVlanTci(packet, value);
    if (word < Word.ethSrc) writeMacWord(packet.data, packet.start, word - Word.ethDst, value);
    else if (word < Word.vlanTci) writeMacWord(packet.data, packet.start + 6, word - Word.ethSrc, value);
    // Open vSwitch takes protocol 0, or ARP opcode 0, to mean that there is no header to change.
    else if (packet.l3 >= 0 && key[Word.ipProto] !== 0) writeNetworkWord(packet, word, value);
  }
  key[word] = value;
}

export function pushVlan(packet: Packet, tpid: number, tci: number): void {
  if (packet.readsTwoTags && hasTag(packet))
    packet.key[Word.innerVlan] = read32(packet.data, packet.start + MAC_PAIR_SIZE);
  if (packet.length >= HeaderSize.ethernet) {
    packet.reserveHeadroom(HeaderSize.vlan);
    moveMacs(packet, -HeaderSize.vlan);
    write16(packet.data, packet.start + MAC_PAIR_SIZE, tpid);
    write16(packet.data, packet.start + MAC_PAIR_SIZE + 2, tci & ~VLAN_PRESENT);
  }
  packet.key[Word.vlanTpid] = tpid;
  packet.key[Word.vlanTci] = tci | VLAN_PRESENT;
}

export function popVlan(packet: Packet): void {
  const { key, data } = packet;
  if (key[Word.vlanTci] & VLAN_PRESENT && hasTag(packet)) moveMacs(packet, HeaderSize.vlan);
  // A tag that was read as the Ethertype stays hidden.
  const showsNextTag = hasTag(packet) && (key[Word.innerVlan] !== 0 || !isVlanType(key[Word.ethType]));
  key[Word.innerVlan] = 0;
  key[Word.vlanTpid] = showsNextTag ? read16(data, packet.start + MAC_PAIR_SIZE) : 0;
  key[Word.vlanTci] = showsNextTag ? read16(data, packet.start + MAC_PAIR_SIZE + 2) | VLAN_PRESENT : 0;
}

function hasTag({ data, start, length }: Packet): boolean {
  return length >= HeaderSize.ethernet + HeaderSize.vlan && isVlanType(read16(data, start + MAC_PAIR_SIZE));
}

function moveMacs(packet: Packet, distance: number): void {
  const { view, start } = packet;
  const first = view.getInt32(start);
  const second = view.getInt32(start + 4);
  const third = view.getInt32(start + 8);
  view.setInt32(start + distance, first);
  view.setInt32(start + distance + 4, second);
  view.setInt32(start + distance + 8, third);
  packet.start += distance;
  packet.length -= distance;
}

function setVlanTci(packet: Packet, tci: number): void {
  const wasTagged = packet.key[Word.vlanTci] & VLAN_PRESENT;
  const isTagged = tci & VLAN_PRESENT;
  if (isTagged && wasTagged) write16(packet.data, packet.start + MAC_PAIR_SIZE + 2, tci & ~VLAN_PRESENT);
  else if (isTagged) pushVlan(packet, EthType.vlan, tci);
  else if (wasTagged) popVlan(packet);
  packet.key[Word.vlanTci] = tci;
}

/** `half` 0 is the top 16 bits of the address at `at`, and 1 is the other 32. */
function writeMacWord(data: Uint8Array, at: number, half: number, value: number): void {
  if (half === 0) write16(data, at, value);
  else write32(data, at + 2, value);
}

function isWithin(word: number, first: number, count: number): boolean {
  return word >= first && word < first + count;
}

function writeNetworkWord(packet: Packet, word: number, value: number): void {
  const type = packet.key[Word.ethType];
  if (type !== EthType.ipv4 && type !== EthType.ipv6) writeArpWord(packet, word, value);
  else if (word >= Word.arpSha) writeTransportWord(packet, word, value);
  else if (type === EthType.ipv4) writeIpv4Word(packet, word, value);
  else writeIpv6Word(packet, word, value);
}

function writeArpWord({ data, l3 }: Packet, word: number, value: number): void {
  if (word === Word.ipProto) write16(data, l3 + 6, value);
  else if (word === Word.ipSrc) write32(data, l3 + 14, value);
  else if (word === Word.ipDst) write32(data, l3 + 24, value);
  else if (isWithin(word, Word.arpSha, 2)) writeMacWord(data, l3 + 8, word - Word.arpSha, value);
  else if (isWithin(word, Word.arpTha, 2)) writeMacWord(data, l3 + 18, word - Word.arpTha, value);
}

function replace16(data: Uint8Array, at: number, value: number, checksumAt: number): void {
  adjustChecksum(data, checksumAt, read16(data, at), value);
  write16(data, at, value);
}

function replace32(data: Uint8Array, at: number, value: number, checksumAt: number): void {
  adjustChecksum(data, checksumAt, read32(data, at), value);
  write32(data, at, value);
}

function writeIpv4Word(packet: Packet, word: number, value: number): void {
  const { data, l3 } = packet;
  if (word === Word.ipTtl) replace16(data, l3 + 8, (value << 8) | data[l3 + 9], l3 + 10);
  else if (word === Word.ipTos) replace16(data, l3, (data[l3] << 8) | value, l3 + 10);
  else if (word === Word.ipSrc || word === Word.ipDst) {
    const at = l3 + (word === Word.ipSrc ? 12 : 16);
    adjustTransportChecksum(packet, read32(data, at), value);
    replace32(data, at, value, l3 + 10);
  }
}

function writeIpv6Word(packet: Packet, word: number, value: number): void {
  const { data, l3 } = packet;
  if (word === Word.ipTtl) data[l3 + 7] = value;
  else if (word === Word.ipTos) write32(data, l3, (read32(data, l3) & ~0x0ff0_0000) | (value << 20));
  else if (word === Word.ipv6Label) write32(data, l3, (read32(data, l3) & ~0xfffff) | (value & 0xfffff));
  else if (isWithin(word, Word.ipv6Src, 8)) {
    const at = l3 + 8 + 4 * (word - Word.ipv6Src);
    if (word < Word.ipv6Dst || !isSourceRouted(packet)) adjustTransportChecksum(packet, read32(data, at), value);
    write32(data, at, value);
  }
}

/** Whether a Routing header names the final destination, which is then the one that checksums cover. */
function isSourceRouted({ data, l3, l4 }: Packet): boolean {
  let protocol = data[l3 + 6];
  for (let at = l3 + HeaderSize.ipv6; at < l4;) {
    if (protocol === IpProto.routing && data[at + 3] > 0) return true;
    const size = ipv6ExtensionSize(protocol, data[at + 1]);
    protocol = data[at];
    at += size;
  }
  return false;
}

function hasTransportHeader({ key, l4, end }: Packet): boolean {
  return l4 >= 0 && !(key[Word.ipFrag] & Frag.later) && end - l4 >= transportHeaderSize(key[Word.ipProto]);
}

/** For a change to a port, or to an address in the pseudo-header. */
function adjustTransportChecksum(packet: Packet, before: number, after: number): void {
  if (!hasTransportHeader(packet)) return;
  const { data, key, l4 } = packet;
  const protocol = key[Word.ipProto];
  if (protocol === IpProto.tcp) adjustChecksum(data, l4 + 16, before, after);
  else if (protocol === IpProto.udp && read16(data, l4 + 6) !== 0) {
    adjustChecksum(data, l4 + 6, before, after);
    if (read16(data, l4 + 6) === 0) write16(data, l4 + 6, 0xffff);
  } else if (protocol === IpProto.icmp6 && key[Word.ethType] === EthType.ipv6) {
    adjustChecksum(data, l4 + 2, before, after);
  }
}

function writeTransportWord(packet: Packet, word: number, value: number): void {
  if (!hasTransportHeader(packet) || word === Word.tcpFlags) return;
  const { data, key, l4 } = packet;
  const protocol = key[Word.ipProto];
  if (word !== Word.tpSrc && word !== Word.tpDst) {
    if (isNeighborDiscovery(key) && l4 + HeaderSize.nd <= packet.end) writeNdWord(packet, word, value);
  } else if (protocol === IpProto.icmp || protocol === IpProto.icmp6) {
    const typeAndCode = word === Word.tpSrc ? ((value & 0xff) << 8) | data[l4 + 1] : (data[l4] << 8) | (value & 0xff);
    replace16(data, l4, typeAndCode, l4 + 2);
  } else if (protocol !== IpProto.igmp) writePort(packet, word === Word.tpSrc ? l4 : l4 + 2, value);
}

function writePort(packet: Packet, at: number, port: number): void {
  const { data, view, l4, end } = packet;
  if (packet.key[Word.ipProto] === IpProto.sctp) {
    const error = view.getInt32(l4 + 8, true) ^ sctpChecksum(data, l4, end);
    write16(data, at, port);
    view.setInt32(l4 + 8, error ^ sctpChecksum(data, l4, end), true);
  } else {
    adjustTransportChecksum(packet, read16(data, at), port);
    write16(data, at, port);
  }
}

/** Only the first link-layer address option is ever changed, and none is added. */
function writeNdWord({ data, l4, end }: Packet, word: number, value: number): void {
  if (word >= Word.ndTarget) return replace32(data, l4 + 8 + 4 * (word - Word.ndTarget), value, l4 + 2);
  for (let at = l4 + HeaderSize.nd; at + 8 <= end && data[at + 1] !== 0; at += data[at + 1] * 8) {
    if (data[at + 1] !== 1 || (data[at] !== NdOption.sourceMac && data[at] !== NdOption.targetMac)) continue;
    const first = data[at] === NdOption.sourceMac ? Word.arpSha : Word.arpTha;
    if (word === first) replace16(data, at + 2, value, l4 + 2);
    else if (word === first + 1) replace32(data, at + 4, value, l4 + 2);
    return;
  }
}
