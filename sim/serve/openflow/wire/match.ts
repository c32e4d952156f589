/** Matches as lists of NXM or OXM entries. */
import type { Field } from "../../../../datapath/openflow/field.ts";
import { type FieldName, fields, REGISTERS, tunMetadata } from "../../../../datapath/openflow/fields.ts";
import type { Match } from "../../../../datapath/openflow/match.ts";
import { parseMatch } from "../../../../datapath/openflow/parse-match.ts";
import { assumedKey, prerequisiteHolds } from "../../../../datapath/openflow/prerequisites.ts";
import type { Masked } from "../../../../datapath/openflow/values.ts";
import { type Cursor, join, type Parts, property } from "./bytes.ts";
import { checked } from "./checked.ts";
import { OpenFlowError } from "./errors.ts";
import {
  COOKIE_ID,
  type Dialect,
  entryBytes,
  fieldOf,
  PACKET_TYPE_ID,
  readHeader,
  readMasked,
  readValueText,
} from "./oxm.ts";
import { Version } from "./protocol.ts";

const OXM_MATCH = 1;

/** A field comes after those that it needs. */
// prettier-ignore
const ORDER: readonly FieldName[] = [
  "dp_hash", "conj_id", "in_port", "actset_output", "eth_src", "eth_dst", "eth_type", "vlan_tci", "ip_src", "ip_dst",
  "ipv6_src", "ipv6_dst", "ipv6_label", "ip_frag", "ip_dscp", "nw_ecn", "nw_ttl", "nw_proto", "tcp_src", "tcp_dst",
  "tcp_flags", "udp_src", "udp_dst", "sctp_src", "sctp_dst", "icmp_type", "icmp_code", "icmpv6_type", "icmpv6_code",
  "nd_target", "nd_sll", "nd_tll", "arp_op", "arp_spa", "arp_tpa", "arp_sha", "arp_tha", "tun_id", "tun_flags",
  "tun_src", "tun_dst", "tun_ipv6_src", "tun_ipv6_dst", "tun_gbp_id", "tun_gbp_flags", "pkt_mark", "ct_state",
  "ct_zone", "ct_mark", "ct_label", "ct_nw_src", "ct_nw_dst", "ct_ipv6_src", "ct_ipv6_dst", "ct_nw_proto", "ct_tp_src",
  "ct_tp_dst", "metadata",
];

export const MATCHABLE_FIELDS: readonly Field[] = [...ORDER.map((name) => fields[name]), ...REGISTERS];

interface WireMatch {
  readonly match: Match;
  /** NXM carries a filter on cookies among the fields. */
  readonly cookie: Masked | undefined;
}

function readEntries(cursor: Cursor, dialect: Dialect): WireMatch {
  const items: string[] = [];
  let cookie: Masked | undefined;
  while (cursor.remaining > 0) {
    const header = readHeader(cursor);
    if (header.id === COOKIE_ID && header.size === 8) cookie = readMasked(cursor, header);
    else if (header.id === PACKET_TYPE_ID) {
      if (readMasked(cursor, header).value !== 0n) throw new OpenFlowError("badValue", "every packet here is Ethernet");
    } else {
      const field = fieldOf(header, dialect);
      const text = readValueText(cursor, header, field);
      items.push(text === "" ? field.name : `${field.name}=${text}`);
    }
  }
  const warn = ({ message }: { message: string }): never => {
    throw new OpenFlowError("badPrerequisite", message);
  };
  const parse = (): Match => parseMatch(items.join(","), { tlvMap: dialect.tlvMap, warn });
  return { match: checked("badValue", parse, "badPrerequisite"), cookie };
}

/** The padded form of Nicira's messages, whose length comes earlier. */
export function readNxMatch(cursor: Cursor, length: number, dialect: Dialect): WireMatch {
  const entries = cursor.part(length);
  cursor.align(length);
  return readEntries(entries, dialect);
}

export function readOxmMatch(cursor: Cursor, dialect: Dialect): Match {
  const [type, length] = [cursor.u16(), cursor.u16()];
  if (type !== OXM_MATCH) throw new OpenFlowError("badMatchType", `there is no match of type ${type}`);
  const entries = cursor.part(length - 4);
  cursor.align(length);
  return readEntries(entries, dialect).match;
}

/** Some fields are another's bits, under the name that the version prefers. */
function entriesFor(field: Field, required: Masked, match: Match, version: number): Parts {
  if (version === Version.of10) {
    if (field !== fields.ip_dscp) return entryBytes(field, required, version);
    return entryBytes(fields.nw_tos, { ...required, value: required.value << 2n }, version);
  }
  if (field !== fields.vlan_tci) {
    return entryBytes(field === fields.in_port ? fields.in_port_oxm : field, required, version);
  }
  const [id, priority] = [match.get(fields.vlan_vid), match.get(fields.vlan_pcp)];
  return [
    id ? entryBytes(fields.vlan_vid, id, version) : [],
    id?.value && priority ? entryBytes(fields.vlan_pcp, priority, version) : [],
  ];
}

export function entriesBytes(match: Match, { version, tlvMap }: Dialect): Buffer {
  const key = assumedKey(match);
  const options = tlvMap.entries().map((slot) => tunMetadata(slot.index, slot));
  return join(
    MATCHABLE_FIELDS.map((field) => {
      const required = match.maskAt(field.word) === 0 && field.words === 1 ? undefined : match.get(field);
      return required && prerequisiteHolds(field, key) ? entriesFor(field, required, match, version) : [];
    }),
    options
      .filter(({ presence }) => presence && match.valueAt(presence.word) & presence.mask)
      .map((field) => entryBytes(field, match.get(field) ?? { value: 0n, mask: 0n }, version)),
  );
}

export function oxmMatchBytes(match: Match, dialect: Dialect): Buffer {
  return property(OXM_MATCH, entriesBytes(match, dialect));
}
