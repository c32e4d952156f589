/** Every field and predicate that a logical flow can name. */
import { InputError, type InputErrorDetails } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import { type Field, type Subfield, subfield } from "../../../datapath/openflow/field.ts";
import { fields, reg, xreg, xxreg } from "../../../datapath/openflow/fields.ts";
import { Flag, LOGICAL_REGISTERS, Register } from "../layout.ts";

export interface FieldSymbol {
  /** A port holds a logical port's name. A nominal field can only be tested whole, and only for equality. */
  readonly kind: "port" | "nominal" | "ordinal";
  readonly name: string;
  readonly storage: Subfield;
  /** The predicate that any use of the field implies. */
  readonly prerequisite: string | undefined;
}

export interface PredicateSymbol {
  readonly kind: "predicate";
  readonly name: string;
  readonly expansion: string;
}

export type LogicalSymbol = FieldSymbol | PredicateSymbol;

const neighborDiscovery = (types: string): string => `icmp6.type == ${types} && icmp6.code == 0 && ip.ttl == 255`;

const PREDICATES: Readonly<Record<string, string>> = {
  "eth.bcast": "eth.dst == ff:ff:ff:ff:ff:ff",
  "eth.mcastv6": "eth.dst[32..47] == 0x3333",
  "vlan.present": "vlan.tci[12]",
  arp: "eth.type == 0x806",
  rarp: "eth.type == 0x8035",
  ip4: "eth.type == 0x800",
  ip6: "eth.type == 0x86dd",
  ip: "ip4 || ip6",
  "ip.is_frag": "ip.frag[0]",
  "ip.later_frag": "ip.frag[1]",
  "ip.first_frag": "ip.is_frag && !ip.later_frag",
  "ip4.src_mcast": "ip4.src[28..31] == 0xe",
  "ip4.mcast": "eth.mcast && ip4.dst[28..31] == 0xe",
  "ip6.mcast": "eth.mcastv6 && ip6.dst[120..127] == 0xff",
  "ip6.mcast_rsvd": "ip6.dst[116..127] == 0xff0 && ip6.dst[0..111] == 0",
  "ip6.mcast_all_nodes": "ip6.dst == {ff01::1, ff02::1}",
  "ip6.mcast_all_rtrs": "ip6.dst == {ff01::2, ff02::2, ff05::2}",
  "ip6.mcast_sol_node": "ip6.dst == ff02::1:ff00:0/104",
  "ip6.mcast_flood":
    "eth.mcastv6 && (ip6.mcast_rsvd || ip6.mcast_all_nodes || ip6.mcast_all_rtrs || ip6.mcast_sol_node)",
  icmp4: "ip4 && ip.proto == 1",
  icmp6: "ip6 && ip.proto == 58",
  icmp: "icmp4 || icmp6",
  igmp: "ip4 && ip.proto == 2",
  mldv1: "ip6.src == fe80::/10 && icmp6.type == {130, 131, 132}",
  mldv2: "ip6.dst == ff02::16 && icmp6.type == 143",
  nd: neighborDiscovery("{135, 136}"),
  nd_rs: neighborDiscovery("133"),
  nd_ra: neighborDiscovery("134"),
  nd_ns: neighborDiscovery("135"),
  nd_ns_mcast: `ip6.mcast && ${neighborDiscovery("135")}`,
  nd_na: neighborDiscovery("136"),
  tcp: "ip.proto == 6",
  udp: "ip.proto == 17",
  sctp: "ip.proto == 132",
};

/** Flags of OVN after 23.03. Those that only its controller sets, for path MTU and IGMP relay, stay clear here. */
// prettier-ignore
const LATER_FLAGS = {
  localnet: 15, tunnel_rx: 16, icmp_snat: 17, from_ctrl: 19, unsnat_new: 20, unsnat_not_tracked: 21, igmp_loopback: 22,
  pkt_sampled: 23,
};

/** Names from the first draft of the language or from other tools, and what takes their place. */
const RETIRED: ReadonlyMap<string, string> = new Map([
  ["metadata", "A flow belongs to its logical_datapath. Keep other state in reg0 to reg9."],
  ["queue", "Use the set_queue(N) action."],
  ["tcp.port", "Use tcp.src or tcp.dst."],
  ["udp.port", "Use udp.src or udp.dst."],
  ["nw_src", "That is OpenFlow's name. Use ip4.src."],
  ["nw_dst", "That is OpenFlow's name. Use ip4.dst."],
]);

function whole(name: string, field: Field, prerequisite?: string): FieldSymbol {
  return { kind: field.maskable ? "ordinal" : "nominal", name, storage: subfield(field), prerequisite };
}

function part(name: string, field: Field, offset: number, bits: number, prerequisite?: string): FieldSymbol {
  return { kind: "ordinal", name, storage: subfield(field, offset, bits), prerequisite };
}

function port(name: string, register: number): FieldSymbol {
  return { kind: "port", name, storage: subfield(reg(register)), prerequisite: undefined };
}

function metadataFields(): FieldSymbol[] {
  const flags = reg(Register.flags);
  const numbered = (prefix: string, count: number, field: (n: number) => Field): FieldSymbol[] =>
    Array.from({ length: count }, (_, n) => whole(`${prefix}${n}`, field(n)));
  return [
    port("inport", Register.inport),
    port("outport", Register.outport),
    ...numbered("reg", LOGICAL_REGISTERS, reg),
    ...numbered("xreg", LOGICAL_REGISTERS >> 1, xreg),
    ...numbered("xxreg", LOGICAL_REGISTERS >> 2, xxreg),
    whole("flags", flags),
    part("flags.loopback", flags, Flag.allowLoopback, 1),
    part("flags.force_snat_for_dnat", flags, Flag.forceSnatForDnat, 1),
    part("flags.force_snat_for_lb", flags, Flag.forceSnatForLb, 1),
    part("flags.skip_snat_for_lb", flags, Flag.skipSnatForLb, 1),
    part("flags.use_snat_zone", flags, Flag.useSnatZone, 1),
    ...Object.entries(LATER_FLAGS).map(([name, bit]) => part(`flags.${name}`, flags, bit, 1)),
    part("flags.network_id", flags, 28, 4),
    whole("pkt.mark", fields.pkt_mark),
  ];
}

function conntrackFields(): FieldSymbol[] {
  const { ct_mark, ct_label, ct_state } = fields;
  const states = ["new", "est", "rel", "rpl", "inv", "trk", "snat", "dnat"];
  const marks = ["blocked", "natted", "skip_snat", "force_snat"];
  return [
    whole("ct_state", ct_state),
    ...states.map((name, bit) => part(`ct.${name}`, ct_state, bit, 1, name === "trk" ? undefined : "ct.trk")),
    whole("ct_mark", ct_mark),
    ...marks.map((name, bit) => part(`ct_mark.${name}`, ct_mark, bit, 1)),
    part("ct_mark.ecmp_reply_port", ct_mark, 16, 16),
    part("ct_mark.obs_stage", ct_mark, 4, 2),
    part("ct_mark.allow_established", ct_mark, 6, 1),
    part("ct_mark.obs_collector_id", ct_mark, 16, 8),
    whole("ct_label", ct_label),
    ...marks.map((name, bit) => part(`ct_label.${name}`, ct_label, bit, 1)),
    part("ct_label.ecmp_reply_eth", ct_label, 32, 48),
    part("ct_label.ecmp_reply_port", ct_label, 80, 16),
    part("ct_label.label", ct_label, 96, 32),
    part("ct_label.obs_point_id", ct_label, 96, 32),
    part("ct_label.obs_unused", ct_label, 0, 96),
    part("ct_label.acl_id", ct_label, 80, 16),
    ...["nf", "nf_group"].flatMap((name) => [
      part(`ct_label.${name}`, ct_label, 7, 1),
      part(`ct_label.${name}_id`, ct_label, 17, 8),
    ]),
    part("ct_label.tun_if", ct_label, 8, 1),
    part("ct_label.tun_if_id", ct_label, 80, 16),
  ];
}

function headerFields(): FieldSymbol[] {
  return [
    whole("eth.src", fields.eth_src),
    whole("eth.dst", fields.eth_dst),
    part("eth.mcast", fields.eth_dst, 40, 1),
    whole("eth.type", fields.eth_type),
    whole("vlan.tci", fields.vlan_tci),
    part("vlan.vid", fields.vlan_tci, 0, 12, "vlan.present"),
    part("vlan.pcp", fields.vlan_tci, 13, 3, "vlan.present"),
    ...["arp", "rarp"].flatMap((protocol) => [
      whole(`${protocol}.op`, fields.arp_op, protocol),
      whole(`${protocol}.spa`, fields.arp_spa, protocol),
      whole(`${protocol}.tpa`, fields.arp_tpa, protocol),
      whole(`${protocol}.sha`, fields.arp_sha, protocol),
      whole(`${protocol}.tha`, fields.arp_tha, protocol),
    ]),
    whole("ip.proto", fields.nw_proto, "ip"),
    whole("ip.dscp", fields.ip_dscp, "ip"),
    whole("ip.ecn", fields.nw_ecn, "ip"),
    whole("ip.ttl", fields.nw_ttl, "ip"),
    whole("ip.frag", fields.ip_frag, "ip"),
    whole("ip4.src", fields.ip_src, "ip4"),
    whole("ip4.dst", fields.ip_dst, "ip4"),
    whole("ip6.src", fields.ipv6_src, "ip6"),
    whole("ip6.dst", fields.ipv6_dst, "ip6"),
    whole("ip6.label", fields.ipv6_label, "ip6"),
    whole("icmp4.type", fields.icmp_type, "icmp4"),
    whole("icmp4.code", fields.icmp_code, "icmp4"),
    whole("icmp6.type", fields.icmpv6_type, "icmp6"),
    whole("icmp6.code", fields.icmpv6_code, "icmp6"),
    whole("nd.target", fields.nd_target, "nd"),
    whole("nd.sll", fields.nd_sll, "nd_ns"),
    whole("nd.tll", fields.nd_tll, "nd_na"),
    // The 2016 manual's spelling of nd.tll.
    whole("nd.ttl", fields.nd_tll, "nd_na"),
    whole("tcp.src", fields.tcp_src, "tcp"),
    whole("tcp.dst", fields.tcp_dst, "tcp"),
    whole("tcp.flags", fields.tcp_flags, "tcp"),
    whole("udp.src", fields.udp_src, "udp"),
    whole("udp.dst", fields.udp_dst, "udp"),
    whole("sctp.src", fields.sctp_src, "sctp"),
    whole("sctp.dst", fields.sctp_dst, "sctp"),
  ];
}

let table: ReadonlyMap<string, LogicalSymbol> | undefined;

export function symbols(): ReadonlyMap<string, LogicalSymbol> {
  if (table) return table;
  const predicates = Object.entries(PREDICATES).map(([name, expansion]): PredicateSymbol => ({
    kind: "predicate",
    name,
    expansion,
  }));
  const all = [...metadataFields(), ...conntrackFields(), ...headerFields(), ...predicates];
  return (table = new Map(all.map((symbol) => [symbol.name, symbol])));
}

/** A field or an action that is not known here, though a later OVN may have it. */
export class UnknownName extends InputError {
  readonly what: string;

  constructor(kind: "field or predicate" | "action", name: string, details: InputErrorDetails) {
    super(`there is no ${kind} named "${name}"`, details);
    this.what = `${kind === "action" ? kind : "field"} ${name}`;
  }
}

export function symbolNamed(name: string, offset: number): LogicalSymbol {
  const symbol = symbols().get(name);
  if (symbol) return symbol;
  const hint = RETIRED.get(name) ?? didYouMean(name, symbols().keys());
  throw new UnknownName("field or predicate", name, { offset, hint });
}
