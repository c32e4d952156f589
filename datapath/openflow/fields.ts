/** Every field that flows can name, declared once. */
import { Word } from "../packet/key.ts";
import { VLAN_PRESENT } from "../packet/protocols.ts";
import { presenceWord, type TlvSlot } from "../tunnel/tlv-map.ts";
import type { Field, FieldFormat, Prerequisite } from "./field.ts";

interface Details {
  readonly aliases?: readonly string[];
  readonly wire?: readonly string[];
  readonly needs?: Prerequisite;
  readonly shift?: number;
  readonly presence?: Field["presence"];
}

/** The letters say whether the field is writable and whether it is maskable. */
type Access = "" | "w" | "m" | "wm";
type Declaration = readonly [word: number, bits: number, format: FieldFormat, access: Access, details?: Details];

const TAGGED = { word: Word.vlanTci, mask: VLAN_PRESENT };

// prettier-ignore
const DECLARATIONS = {
  dp_hash:        [Word.dpHash, 32, "hex", "m", { wire: ["NXM_NX_DP_HASH"] }],
  conj_id:        [Word.conjId, 32, "decimal", "", { wire: ["NXM_NX_CONJ_ID"] }],
  metadata:       [Word.metadata, 64, "hex", "wm", { wire: ["OXM_OF_METADATA"] }],
  in_port:        [Word.inPort, 16, "port", "w", { wire: ["NXM_OF_IN_PORT"] }],
  in_port_oxm:    [Word.inPort, 32, "port", "w", { wire: ["OXM_OF_IN_PORT"] }],
  actset_output:  [Word.actsetOutput, 32, "port", "", { wire: ["ONFOXM_ET_ACTSET_OUTPUT", "OXM_OF_ACTSET_OUTPUT"] }],
  skb_priority:   [Word.skbPriority, 32, "hex", ""],
  pkt_mark:       [Word.pktMark, 32, "hex", "wm", { wire: ["NXM_NX_PKT_MARK"] }],

  tun_id:         [Word.tunId, 64, "hex", "wm", { aliases: ["tunnel_id"], wire: ["NXM_NX_TUN_ID", "OXM_OF_TUNNEL_ID"] }],
  tun_src:        [Word.tunSrc, 32, "ipv4", "wm", { wire: ["NXM_NX_TUN_IPV4_SRC"] }],
  tun_dst:        [Word.tunDst, 32, "ipv4", "wm", { wire: ["NXM_NX_TUN_IPV4_DST"] }],
  tun_ipv6_src:   [Word.tunIpv6Src, 128, "ipv6", "wm", { wire: ["NXM_NX_TUN_IPV6_SRC"] }],
  tun_ipv6_dst:   [Word.tunIpv6Dst, 128, "ipv6", "wm", { wire: ["NXM_NX_TUN_IPV6_DST"] }],
  tun_gbp_id:     [Word.tunGbpId, 16, "decimal", "wm", { wire: ["NXM_NX_TUN_GBP_ID"] }],
  tun_gbp_flags:  [Word.tunGbpFlags, 8, "hex", "wm", { wire: ["NXM_NX_TUN_GBP_FLAGS"] }],
  tun_tos:        [Word.tunTos, 8, "decimal", ""],
  tun_ttl:        [Word.tunTtl, 8, "decimal", ""],
  tun_flags:      [Word.tunFlags, 1, "tun_flags", "wm", { wire: ["NXM_NX_TUN_FLAGS"] }],

  ct_state:       [Word.ctState, 32, "ct_state", "m", { wire: ["NXM_NX_CT_STATE"] }],
  ct_zone:        [Word.ctZone, 16, "decimal", "", { wire: ["NXM_NX_CT_ZONE"] }],
  ct_mark:        [Word.ctMark, 32, "hex", "wm", { wire: ["NXM_NX_CT_MARK"] }],
  ct_label:       [Word.ctLabel, 128, "hex", "wm", { wire: ["NXM_NX_CT_LABEL"] }],
  ct_nw_src:      [Word.ctSrc, 32, "ipv4", "m", { needs: "ct_ipv4", wire: ["NXM_NX_CT_NW_SRC"] }],
  ct_nw_dst:      [Word.ctDst, 32, "ipv4", "m", { needs: "ct_ipv4", wire: ["NXM_NX_CT_NW_DST"] }],
  ct_ipv6_src:    [Word.ctIpv6Src, 128, "ipv6", "m", { needs: "ct_ipv6", wire: ["NXM_NX_CT_IPV6_SRC"] }],
  ct_ipv6_dst:    [Word.ctIpv6Dst, 128, "ipv6", "m", { needs: "ct_ipv6", wire: ["NXM_NX_CT_IPV6_DST"] }],
  ct_nw_proto:    [Word.ctProto, 8, "decimal", "", { needs: "ct", wire: ["NXM_NX_CT_NW_PROTO"] }],
  ct_tp_src:      [Word.ctTpSrc, 16, "decimal", "m", { needs: "ct", wire: ["NXM_NX_CT_TP_SRC"] }],
  ct_tp_dst:      [Word.ctTpDst, 16, "decimal", "m", { needs: "ct", wire: ["NXM_NX_CT_TP_DST"] }],

  eth_src:        [Word.ethSrc, 48, "mac", "wm", { aliases: ["dl_src"], wire: ["NXM_OF_ETH_SRC", "OXM_OF_ETH_SRC"] }],
  eth_dst:        [Word.ethDst, 48, "mac", "wm", { aliases: ["dl_dst"], wire: ["NXM_OF_ETH_DST", "OXM_OF_ETH_DST"] }],
  eth_type:       [Word.ethType, 16, "hex", "", { aliases: ["dl_type"], wire: ["NXM_OF_ETH_TYPE", "OXM_OF_ETH_TYPE"] }],
  vlan_tci:       [Word.vlanTci, 16, "hex", "wm", { wire: ["NXM_OF_VLAN_TCI"] }],
  vlan_vid:       [Word.vlanTci, 13, "decimal", "wm", { wire: ["OXM_OF_VLAN_VID"] }],
  vlan_pcp:       [Word.vlanTci, 3, "decimal", "w", { needs: "vlan", shift: 13, presence: TAGGED, wire: ["OXM_OF_VLAN_PCP"] }],
  dl_vlan:        [Word.vlanTci, 12, "decimal", "w", { presence: TAGGED }],
  dl_vlan_pcp:    [Word.vlanTci, 3, "decimal", "w", { shift: 13, presence: TAGGED }],

  ip_src:         [Word.ipSrc, 32, "ipv4", "wm", { needs: "ipv4", aliases: ["nw_src"], wire: ["NXM_OF_IP_SRC", "OXM_OF_IPV4_SRC"] }],
  ip_dst:         [Word.ipDst, 32, "ipv4", "wm", { needs: "ipv4", aliases: ["nw_dst"], wire: ["NXM_OF_IP_DST", "OXM_OF_IPV4_DST"] }],
  ipv6_src:       [Word.ipv6Src, 128, "ipv6", "wm", { needs: "ipv6", wire: ["NXM_NX_IPV6_SRC", "OXM_OF_IPV6_SRC"] }],
  ipv6_dst:       [Word.ipv6Dst, 128, "ipv6", "wm", { needs: "ipv6", wire: ["NXM_NX_IPV6_DST", "OXM_OF_IPV6_DST"] }],
  ipv6_label:     [Word.ipv6Label, 20, "hex", "wm", { needs: "ipv6", wire: ["NXM_NX_IPV6_LABEL", "OXM_OF_IPV6_FLABEL"] }],
  nw_proto:       [Word.ipProto, 8, "decimal", "", { needs: "ip", aliases: ["ip_proto"], wire: ["NXM_OF_IP_PROTO", "OXM_OF_IP_PROTO"] }],
  nw_tos:         [Word.ipTos, 8, "decimal", "w", { needs: "ip", wire: ["NXM_OF_IP_TOS"] }],
  ip_dscp:        [Word.ipTos, 6, "decimal", "w", { needs: "ip", shift: 2, wire: ["OXM_OF_IP_DSCP"] }],
  nw_ecn:         [Word.ipTos, 2, "decimal", "w", { needs: "ip", aliases: ["ip_ecn"], wire: ["NXM_NX_IP_ECN", "OXM_OF_IP_ECN"] }],
  nw_ttl:         [Word.ipTtl, 8, "decimal", "w", { needs: "ip", wire: ["NXM_NX_IP_TTL"] }],
  ip_frag:        [Word.ipFrag, 2, "frag", "m", { needs: "ip", aliases: ["nw_frag"], wire: ["NXM_NX_IP_FRAG"] }],

  arp_op:         [Word.ipProto, 16, "decimal", "w", { needs: "arp", wire: ["NXM_OF_ARP_OP", "OXM_OF_ARP_OP"] }],
  arp_spa:        [Word.ipSrc, 32, "ipv4", "wm", { needs: "arp", wire: ["NXM_OF_ARP_SPA", "OXM_OF_ARP_SPA"] }],
  arp_tpa:        [Word.ipDst, 32, "ipv4", "wm", { needs: "arp", wire: ["NXM_OF_ARP_TPA", "OXM_OF_ARP_TPA"] }],
  arp_sha:        [Word.arpSha, 48, "mac", "wm", { needs: "arp", wire: ["NXM_NX_ARP_SHA", "OXM_OF_ARP_SHA"] }],
  arp_tha:        [Word.arpTha, 48, "mac", "wm", { needs: "arp", wire: ["NXM_NX_ARP_THA", "OXM_OF_ARP_THA"] }],

  tcp_src:        [Word.tpSrc, 16, "decimal", "wm", { needs: "tcp", aliases: ["tp_src"], wire: ["NXM_OF_TCP_SRC", "OXM_OF_TCP_SRC"] }],
  tcp_dst:        [Word.tpDst, 16, "decimal", "wm", { needs: "tcp", aliases: ["tp_dst"], wire: ["NXM_OF_TCP_DST", "OXM_OF_TCP_DST"] }],
  tcp_flags:      [Word.tcpFlags, 12, "tcp_flags", "m", { needs: "tcp", wire: ["NXM_NX_TCP_FLAGS", "ONFOXM_ET_TCP_FLAGS", "OXM_OF_TCP_FLAGS"] }],
  udp_src:        [Word.tpSrc, 16, "decimal", "wm", { needs: "udp", wire: ["NXM_OF_UDP_SRC", "OXM_OF_UDP_SRC"] }],
  udp_dst:        [Word.tpDst, 16, "decimal", "wm", { needs: "udp", wire: ["NXM_OF_UDP_DST", "OXM_OF_UDP_DST"] }],
  sctp_src:       [Word.tpSrc, 16, "decimal", "wm", { needs: "sctp", wire: ["OXM_OF_SCTP_SRC"] }],
  sctp_dst:       [Word.tpDst, 16, "decimal", "wm", { needs: "sctp", wire: ["OXM_OF_SCTP_DST"] }],
  icmp_type:      [Word.tpSrc, 8, "decimal", "w", { needs: "icmp", wire: ["NXM_OF_ICMP_TYPE", "OXM_OF_ICMPV4_TYPE"] }],
  icmp_code:      [Word.tpDst, 8, "decimal", "w", { needs: "icmp", wire: ["NXM_OF_ICMP_CODE", "OXM_OF_ICMPV4_CODE"] }],
  icmpv6_type:    [Word.tpSrc, 8, "decimal", "w", { needs: "icmp6", wire: ["NXM_NX_ICMPV6_TYPE", "OXM_OF_ICMPV6_TYPE"] }],
  icmpv6_code:    [Word.tpDst, 8, "decimal", "w", { needs: "icmp6", wire: ["NXM_NX_ICMPV6_CODE", "OXM_OF_ICMPV6_CODE"] }],
  nd_target:      [Word.ndTarget, 128, "ipv6", "wm", { needs: "nd", wire: ["NXM_NX_ND_TARGET", "OXM_OF_IPV6_ND_TARGET"] }],
  nd_sll:         [Word.arpSha, 48, "mac", "wm", { needs: "nd_solicit", wire: ["NXM_NX_ND_SLL", "OXM_OF_IPV6_ND_SLL"] }],
  nd_tll:         [Word.arpTha, 48, "mac", "wm", { needs: "nd_advert", wire: ["NXM_NX_ND_TLL", "OXM_OF_IPV6_ND_TLL"] }],
} as const satisfies Record<string, Declaration>;

export type FieldName = keyof typeof DECLARATIONS;

function declare(name: string, [word, bits, format, access, details = {}]: Declaration): Field {
  return {
    name,
    aliases: details.aliases ?? [],
    wireNames: details.wire ?? [],
    word,
    words: Math.ceil(bits / 32),
    shift: details.shift ?? 0,
    bits,
    format,
    maskable: access.includes("m"),
    writable: access.includes("w"),
    prerequisite: details.needs,
    presence: details.presence,
  };
}

export const fields = Object.fromEntries(
  Object.entries(DECLARATIONS).map(([name, declaration]) => [name, declare(name, declaration)]),
) as Readonly<Record<FieldName, Field>>;

/** The three sizes of register are views of the same 16 words. */
function registers(prefix: string, wirePrefix: string, words: number): readonly Field[] {
  return Array.from({ length: 16 / words }, (_, index) =>
    declare(prefix + index, [Word.reg0 + index * words, words * 32, "hex", "wm", { wire: [wirePrefix + index] }]),
  );
}

export const REGISTERS = registers("reg", "NXM_NX_REG", 1);
const XREGS = registers("xreg", "OXM_OF_PKT_REG", 2);
const XXREGS = registers("xxreg", "NXM_NX_XXREG", 4);

export function reg(index: number): Field {
  return REGISTERS[index];
}

export function xreg(index: number): Field {
  return XREGS[index];
}

export function xxreg(index: number): Field {
  return XXREGS[index];
}

/**
 * A Geneve option. Its place in a key is the slot that the bridge's TLV map gave it. The default is the slot of a
 * 4-byte option that was mapped first, as OVN's is, so that OVN's flows can be shared between bridges.
 */
export function tunMetadata(
  index: number,
  { word, words }: Pick<TlvSlot, "word" | "words"> = { word: Word.tunMetadata, words: 1 },
): Field {
  const presence = { word: presenceWord(index), mask: 1 << (index % 32) };
  const wire = [`NXM_NX_TUN_METADATA${index}`];
  return declare(`tun_metadata${index}`, [word, words * 32, "hex", "wm", { wire, presence }]);
}

let byName: ReadonlyMap<string, Field> | undefined;

/** Every field but the Geneve options, under each of its names. */
export function fieldNames(): ReadonlyMap<string, Field> {
  return (byName ??= new Map(
    [...Object.values(fields), ...REGISTERS, ...XREGS, ...XXREGS].flatMap((field) =>
      [field.name, ...field.aliases, ...field.wireNames].map((name) => [name, field]),
    ),
  ));
}

export function fieldByName(name: string): Field | undefined {
  return fieldNames().get(name);
}
