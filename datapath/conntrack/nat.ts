/** Applies a connection's translation to a packet: it must come to look like an answer to the opposite tuple. */
import { read16, read32, write16, write32 } from "../packet/bytes.ts";
import { adjustChecksum, pseudoHeaderSum, storeChecksum } from "../packet/checksum.ts";
import { CtState, Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { HeaderSize, IpProto } from "../packet/protocols.ts";
import { setHeaderWord } from "../packet/rewrite.ts";
import { findQuote, type Quote, sourceAddressAt } from "./inspect.ts";
import { Row, rowAt, tupleAt } from "./table.ts";
import { addressWords, hasPorts, IPV6, protocolOf, Tuple } from "./tuple.ts";

export const NAT_STATES: number = CtState.snat | CtState.dnat;

/** `reference` is the tuple that the packet matched. Returns the bit of ct_state that says what was done, or 0. */
export function translate(packet: Packet, words: Int32Array, reference: number, isRelated: boolean): number {
  const nat = words[rowAt(reference) + Row.nat];
  if (nat === 0) return 0;
  const done = reference & 1 ? nat ^ NAT_STATES : nat;
  const isSource = done === CtState.snat;
  const opposite = tupleAt(reference ^ 1);
  const kind = words[opposite + Tuple.kind];
  const address = opposite + (isSource ? Tuple.dst : Tuple.src);
  if (kind & IPV6) {
    const first = isSource ? Word.ipv6Src : Word.ipv6Dst;
    for (let index = 0; index < 4; index++) {
      if (isRelated) disturbQuote(packet, protocolOf(kind), packet.key[first + index], words[address + 2 * index]);
      setHeaderWord(packet, first + index, words[address + 2 * index]);
    }
  } else setHeaderWord(packet, isSource ? Word.ipSrc : Word.ipDst, words[address]);
  if (isRelated)
    translateQuote(packet, words.subarray(opposite, opposite + Tuple.size), isSource ? Tuple.dst : Tuple.src);
  else if (hasPorts(kind)) {
    setHeaderWord(packet, Word.tpSrc, words[opposite + Tuple.ports] & 0xffff);
    setHeaderWord(packet, Word.tpDst, words[opposite + Tuple.ports] >>> 16);
  }
  return done;
}

/**
 * Open vSwitch 3.1 changes an ICMPv6 error's address as if the error were a packet of the connection. It adjusts the
 * two bytes where a TCP or UDP checksum would be: the start of the quoted source address, or the MTU.
 */
function disturbQuote({ data, l4 }: Packet, protocol: number, before: number, after: number): void {
  if (before === after) return;
  if (protocol === IpProto.tcp) adjustChecksum(data, l4 + 16, before, after);
  else if (protocol === IpProto.udp && read16(data, l4 + 6) !== 0) adjustChecksum(data, l4 + 6, before, after);
}

/** Gives the datagram inside an ICMP error the ports of `tuple`, and its address on one `side`. */
function translateQuote(packet: Packet, tuple: Int32Array, side: number): void {
  const quote = findQuote(packet);
  if (!quote) return;
  const { data, view, l3, l4, end } = packet;
  const kind = tuple[Tuple.kind];
  const isIpv6 = (kind & IPV6) !== 0;
  const checksumAt = quotedChecksumAt(packet, quote, isIpv6);
  const replace = (at: number, value: number): void => {
    if (checksumAt !== undefined) adjustChecksum(data, checksumAt, read32(data, at), value);
    write32(data, at, value);
  };
  if (hasPorts(kind) && quote.l4 + 4 <= end) replace(quote.l4, tuple[Tuple.ports]);
  const address = sourceAddressAt(quote.l3, kind) + (side === Tuple.dst ? 4 * addressWords(kind) : 0);
  if (!isIpv6) adjustChecksum(data, quote.l3 + 10, read32(data, address), tuple[side]);
  for (let index = 0; index < addressWords(kind); index++) replace(address + 4 * index, tuple[side + 2 * index]);
  if (quote.protocol === IpProto.udp && checksumAt !== undefined && read16(data, checksumAt) === 0) {
    write16(data, checksumAt, 0xffff);
  }
  storeChecksum(view, l4 + 2, l4, end, isIpv6 ? pseudoHeaderSum(view, l3, true, IpProto.icmp6, end - l4) : 0);
}

/** The quoted checksum that covers addresses and ports, if the quote is long enough to hold one. */
function quotedChecksumAt({ data, end }: Packet, { l4, protocol }: Quote, isIpv6: boolean): number | undefined {
  if (protocol === IpProto.tcp) return l4 + HeaderSize.tcp <= end ? l4 + 16 : undefined;
  if (protocol === IpProto.udp) return read16(data, l4 + 6) === 0 ? undefined : l4 + 6;
  return isIpv6 && protocol === IpProto.icmp6 ? l4 + 2 : undefined;
}
