/**
 * A packet's fields, as the classifier sees them: 32-bit words in one typed array.
 *
 * A field has its own words and sits in their low bits. A wide field starts with its most significant word, so
 * xreg and xxreg overlay the registers. The order is metadata, L2, L3, L4, which lets a lookup give up early.
 */
export type Key = Int32Array;

let allocated = 0;

function words(count: number): number {
  allocated += count;
  return allocated - count;
}

/** Room for Geneve options, handed out by a bridge's TLV map. */
export const TUNNEL_METADATA_WORDS = 32;

/** The index of each field's first word. */
export const Word = {
  metadata: words(2),
  inPort: words(1),
  reg0: words(16),
  conjId: words(1),
  pktMark: words(1),
  skbPriority: words(1),
  dpHash: words(1),
  actsetOutput: words(1),
  ctState: words(1),
  ctZone: words(1),
  ctMark: words(1),
  ctLabel: words(4),
  ctProto: words(1),
  ctSrc: words(1),
  ctDst: words(1),
  ctIpv6Src: words(4),
  ctIpv6Dst: words(4),
  ctTpSrc: words(1),
  ctTpDst: words(1),
  tunId: words(2),
  tunSrc: words(1),
  tunDst: words(1),
  tunIpv6Src: words(4),
  tunIpv6Dst: words(4),
  tunFlags: words(1),
  tunTos: words(1),
  tunTtl: words(1),
  tunGbpId: words(1),
  tunGbpFlags: words(1),
  /** Bit N of these 64 is set when tun_metadataN is present. */
  tunMetadataPresent: words(2),
  tunMetadata: words(TUNNEL_METADATA_WORDS),
  ethDst: words(2),
  ethSrc: words(2),
  /** Bit 12 is set when the frame has a tag. */
  vlanTci: words(1),
  vlanTpid: words(1),
  /** The type and TCI of a second tag, if the packet `readsTwoTags`. No flow can match it. */
  innerVlan: words(1),
  ethType: words(1),
  /** Also the ARP opcode. */
  ipProto: words(1),
  /** DSCP and ECN. */
  ipTos: words(1),
  ipTtl: words(1),
  /** Bit 0: any fragment. Bit 1: not the first. */
  ipFrag: words(1),
  /** Also the ARP sender and target addresses. */
  ipSrc: words(1),
  ipDst: words(1),
  ipv6Src: words(4),
  ipv6Dst: words(4),
  ipv6Label: words(1),
  /** Also the ND source and target link-layer addresses. */
  arpSha: words(2),
  arpTha: words(2),
  /** Also the ICMP and IGMP type and code. */
  tpSrc: words(1),
  tpDst: words(1),
  tcpFlags: words(1),
  ndTarget: words(4),
} as const;

export const KEY_WORDS: number = allocated;

/** Words from here on are read from the frame. Those before are metadata. */
export const FIRST_HEADER_WORD: number = Word.ethDst;

export const CtState = {
  new: 0x01,
  est: 0x02,
  rel: 0x04,
  rpl: 0x08,
  inv: 0x10,
  trk: 0x20,
  snat: 0x40,
  dnat: 0x80,
} as const;

export function newKey(): Key {
  return new Int32Array(KEY_WORDS);
}
