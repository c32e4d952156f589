/** Prints matches with Open vSwitch's names, order and number formats. */
import { ones } from "../packet/address.ts";
import { type Key, Word } from "../packet/key.ts";
import { VLAN_PRESENT } from "../packet/protocols.ts";
import type { Field } from "./field.ts";
import { type FieldName, fields, REGISTERS, tunMetadata } from "./fields.ts";
import { paddedHex } from "./literals.ts";
import type { Match } from "./match.ts";
import type { Names } from "./names.ts";
import { keyOf, PREREQUISITES } from "./prerequisites.ts";
import { SHORTHANDS } from "./shorthands.ts";
import { commaList } from "./syntax.ts";
import { formatValue, isExact, type Masked } from "./values.ts";

// prettier-ignore
const BEFORE_PROTOCOL: readonly FieldName[] = [
  "pkt_mark", "dp_hash", "conj_id", "skb_priority", "actset_output", "ct_state", "ct_zone", "ct_mark", "ct_label",
  "ct_nw_src", "ct_nw_dst", "ct_ipv6_src", "ct_ipv6_dst", "ct_nw_proto", "ct_tp_src", "ct_tp_dst",
];
// prettier-ignore
const TUNNEL: readonly FieldName[] = [
  "tun_id", "tun_src", "tun_dst", "tun_ipv6_src", "tun_ipv6_dst", "tun_gbp_id", "tun_gbp_flags", "tun_tos", "tun_ttl",
  "tun_flags",
];

/** In a match, these print under their older names. */
const LABELS: ReadonlyMap<string, string> = new Map([
  ["eth_src", "dl_src"],
  ["eth_dst", "dl_dst"],
  ["eth_type", "dl_type"],
  ["ip_src", "nw_src"],
  ["ip_dst", "nw_dst"],
  ["ip_dscp", "nw_tos"],
  ["ip_frag", "nw_frag"],
  ["tcp_src", "tp_src"],
  ["tcp_dst", "tp_dst"],
]);

export function formatMatch(match: Match, names: Names = {}): string {
  const key = keyOf(match);
  const show = (field: Field): string | undefined => {
    const required = match.get(field);
    return required && `${LABELS.get(field.name) ?? field.name}=${formatRequired(field, required, names)}`;
  };
  const showAll = (list: readonly FieldName[]): string => commaList(...list.map((name) => show(fields[name])));
  const [shorthand, implied] = findShorthand(match);
  return commaList(
    showAll(BEFORE_PROTOCOL),
    shorthand,
    ...REGISTERS.map(show),
    showAll(TUNNEL),
    ...presentOptions(match, names).map((field) => show(field) ?? field.name),
    showAll(["metadata", "in_port"]),
    showAll(vlanFields(match)),
    showAll(headerFields(key).filter((name) => !implied.includes(name))),
  );
}

function findShorthand(match: Match): [word: string | undefined, implied: FieldName[]] {
  for (const [word, [ethType, protocol]] of SHORTHANDS) {
    if (match.valueAt(Word.ethType) !== ethType) continue;
    if (protocol === undefined) return [word, ["eth_type"]];
    if (match.valueAt(Word.ipProto) === protocol) return [word, ["eth_type", "nw_proto"]];
  }
  return [undefined, []];
}

function presentOptions(match: Match, { tlvMap }: Names): Field[] {
  const options = tlvMap?.entries().map((slot) => tunMetadata(slot.index, slot)) ?? [tunMetadata(0)];
  return options.filter(({ presence }) => presence && match.valueAt(presence.word) & presence.mask);
}

function vlanFields(match: Match): FieldName[] {
  const wholeParts = [0x1fff, 0xf000, 0xffff].includes(match.maskAt(Word.vlanTci));
  return wholeParts && match.valueAt(Word.vlanTci) & VLAN_PRESENT ? ["dl_vlan", "dl_vlan_pcp"] : ["vlan_tci"];
}

function headerFields(key: Key): FieldName[] {
  const ethernet: FieldName[] = ["eth_src", "eth_dst", "eth_type"];
  if (PREREQUISITES.arp.holds(key)) return [...ethernet, "arp_spa", "arp_tpa", "arp_op", "arp_sha", "arp_tha"];
  const addresses: FieldName[] = ["ip_src", "ip_dst", "ipv6_src", "ipv6_dst", "ipv6_label"];
  const isIcmp = PREREQUISITES.icmp.holds(key) || PREREQUISITES.icmp6.holds(key);
  const transport: FieldName[] = isIcmp
    ? ["icmp_type", "icmp_code", "nd_target", "nd_sll", "nd_tll"]
    : ["tcp_src", "tcp_dst", "tcp_flags"];
  return [...ethernet, ...addresses, "nw_proto", "ip_dscp", "nw_ecn", "nw_ttl", "ip_frag", ...transport];
}

function formatRequired(field: Field, required: Masked, names: Names): string {
  const { value, mask } = required;
  const inHex = (digits: number): string =>
    paddedHex(value, digits) + (isExact(field, mask) ? "" : `/${paddedHex(mask, digits)}`);
  if (field === fields.ip_dscp) return String(value << 2n);
  if (field === fields.eth_type || field === fields.vlan_tci) return inHex(4);
  if (field === fields.ipv6_label) return inHex(5);
  if (!field.maskable) return formatValue(field, { value, mask: ones(field.bits) }, names);
  if (field.format === "decimal" && !isExact(field, mask)) return inHex(1);
  return formatValue(field, required, names);
}
