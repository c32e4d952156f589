/** Fields on the wire. NXM and OXM differ only in the numbers that they give them. ovs-fields(7) lists those. */
import { type Field, type Subfield, subfield } from "../../../../datapath/openflow/field.ts";
import { fieldByName, tunMetadata } from "../../../../datapath/openflow/fields.ts";
import { hex } from "../../../../datapath/openflow/literals.ts";
import { formatSubfield } from "../../../../datapath/openflow/names.ts";
import { formatValue, type Masked } from "../../../../datapath/openflow/values.ts";
import { ones } from "../../../../datapath/packet/address.ts";
import { type TlvMap, TUNNEL_METADATA_FIELDS } from "../../../../datapath/tunnel/tlv-map.ts";
import { type Cursor, narrowPort, type Parts, u8, u16, u32, wide, widenPort } from "./bytes.ts";
import { OpenFlowError } from "./errors.ts";
import { EXPERIMENTER, ONF, Version } from "./protocol.ts";

/** What it takes to read or write flows on one connection. */
export interface Dialect {
  readonly version: number;
  readonly tlvMap: TlvMap;
}

const NXM_NX = 1;
const OXM_OF = 0x8000;
const FIRST_TUN_METADATA = 40;

function series(prefix: string, count: number): string {
  return Array.from({ length: count }, (_, index) => prefix + index).join(" ");
}

/** Each is a class, the prefix of its names, and then runs of fields that are numbered on from the given number. */
// prettier-ignore
const CLASSES: readonly (readonly [number, string, Readonly<Record<number, string>>])[] = [
  [0, "NXM_OF_", {
    0: "IN_PORT ETH_DST ETH_SRC ETH_TYPE VLAN_TCI IP_TOS IP_PROTO IP_SRC IP_DST TCP_SRC TCP_DST UDP_SRC UDP_DST",
    13: "ICMP_TYPE ICMP_CODE ARP_OP ARP_SPA ARP_TPA",
  }],
  [NXM_NX, "NXM_NX_", {
    0: series("REG", 16),
    16: "TUN_ID ARP_SHA ARP_THA IPV6_SRC IPV6_DST ICMPV6_TYPE ICMPV6_CODE ND_TARGET ND_SLL ND_TLL IP_FRAG IPV6_LABEL",
    28: "IP_ECN IP_TTL",
    31: "TUN_IPV4_SRC TUN_IPV4_DST PKT_MARK TCP_FLAGS DP_HASH",
    37: "CONJ_ID TUN_GBP_ID TUN_GBP_FLAGS",
    [FIRST_TUN_METADATA]: series("TUN_METADATA", TUNNEL_METADATA_FIELDS),
    104: `TUN_FLAGS CT_STATE CT_ZONE CT_MARK CT_LABEL TUN_IPV6_SRC TUN_IPV6_DST ${series("XXREG", 4)}`,
    119: "CT_NW_PROTO CT_NW_SRC CT_NW_DST CT_IPV6_SRC CT_IPV6_DST CT_TP_SRC CT_TP_DST",
  }],
  [OXM_OF, "OXM_OF_", {
    0: "IN_PORT",
    2: "METADATA ETH_DST ETH_SRC ETH_TYPE VLAN_VID VLAN_PCP IP_DSCP IP_ECN IP_PROTO IPV4_SRC IPV4_DST TCP_SRC TCP_DST",
    15: "UDP_SRC UDP_DST SCTP_SRC SCTP_DST ICMPV4_TYPE ICMPV4_CODE ARP_OP ARP_SPA ARP_TPA ARP_SHA ARP_THA IPV6_SRC",
    27: "IPV6_DST IPV6_FLABEL ICMPV6_TYPE ICMPV6_CODE IPV6_ND_TARGET IPV6_ND_SLL IPV6_ND_TLL",
    38: "TUNNEL_ID",
    42: "TCP_FLAGS ACTSET_OUTPUT",
  }],
  [0x8001, "OXM_OF_", { 0: series("PKT_REG", 8) }],
  [EXPERIMENTER, "ONFOXM_ET_", { 42: "TCP_FLAGS ACTSET_OUTPUT" }],
];

/** A field's ID is its class and number together. */
const IDS = new Map(
  CLASSES.flatMap(([fieldClass, prefix, runs]) =>
    Object.entries(runs).flatMap(([first, names]) =>
      names.split(" ").map((name, index) => [prefix + name, (fieldClass << 7) | (Number(first) + index)] as const),
    ),
  ),
);
const NAMES = new Map([...IDS].map(([name, id]) => [id, name]));
const SINCE_15 = new Set(["OXM_OF_TCP_FLAGS", "OXM_OF_ACTSET_OUTPUT"]);

/** These two name no field that a packet has here. */
export const COOKIE_ID: number = (NXM_NX << 7) | 30;
export const PACKET_TYPE_ID: number = (OXM_OF << 7) | 44;

export interface Header {
  readonly id: number;
  readonly hasMask: boolean;
  /** Of the value alone. */
  readonly size: number;
}

export function sizeOf(field: Field): number {
  if (field.name === "tun_flags") return 2;
  return field.name === "ipv6_label" ? 4 : Math.ceil(field.bits / 8);
}

/** OpenFlow 1.0 takes a field's first name, and the others its newest. */
export function headerBytes(field: Field, version: number, hasMask: boolean = false): Parts {
  const names = field.wireNames.filter((name) => version >= Version.of15 || !SINCE_15.has(name));
  const id = IDS.get(names.at(version === Version.of10 ? 0 : -1) ?? "");
  if (id === undefined) throw new OpenFlowError("badField", `OpenFlow has no way to name ${field.name}`);
  const vendor = id >> 7 === EXPERIMENTER ? [u32(ONF)] : [];
  const length = sizeOf(field) * (hasMask ? 2 : 1) + 4 * vendor.length;
  return [u16(id >> 7), u8((id << 1) | Number(hasMask)), u8(length), vendor];
}

export function entryBytes(field: Field, { value, mask }: Masked, version: number): Parts {
  const size = sizeOf(field);
  const hasMask = field.maskable && (mask !== ones(field.bits) || field.name === "tun_flags");
  const written = field.format === "port" ? BigInt(widenPort(Number(value & 0xffffn))) : value;
  return [headerBytes(field, version, hasMask), wide(written, size), hasMask ? wide(mask, size) : []];
}

export function readHeader(cursor: Cursor): Header {
  const word = cursor.u32();
  const hasMask = (word & 0x100) !== 0;
  const isExperimental = word >>> 16 === EXPERIMENTER;
  const id = isExperimental && cursor.u32() !== ONF ? -1 : word >>> 9;
  return { id, hasMask, size: ((word & 0xff) - (isExperimental ? 4 : 0)) >> Number(hasMask) };
}

export function fieldOf({ id }: Header, { tlvMap }: Dialect): Field {
  const index = id - (NXM_NX << 7) - FIRST_TUN_METADATA;
  const slot = tlvMap.slot(index);
  const field = slot ? tunMetadata(index, slot) : fieldByName(NAMES.get(id) ?? "");
  if (field) return field;
  const name = NAMES.get(id) ?? `field ${id & 0x7f} of class ${hex(id >>> 7)}`;
  throw new OpenFlowError("badField", `${name} is not ${NAMES.has(id) ? "mapped to a Geneve option" : "simulated"}`);
}

export function readMasked(cursor: Cursor, { hasMask, size }: Header): Masked {
  return { value: cursor.wide(size), mask: hasMask ? cursor.wide(size) : ones(8 * size) };
}

/** Reads a field's value and mask, as `ovs-ofctl` would write them. */
export function readValueText(cursor: Cursor, header: Header, field: Field): string {
  const isOption = field.name.startsWith("tun_metadata");
  if (isOption ? header.size > sizeOf(field) : header.size !== sizeOf(field)) {
    throw new OpenFlowError("badField", `${field.name} has ${sizeOf(field)} bytes, not ${header.size}`);
  }
  const given = readMasked(cursor, header);
  const mask = header.hasMask ? given.mask & ones(field.bits) : ones(field.bits);
  if (isOption && (mask === 0n || header.size === 0)) return "";
  if (given.value & given.mask & ~ones(field.bits)) {
    throw new OpenFlowError("badValue", `${hex(given.value)} is too large for ${field.name}`);
  }
  const value = given.value & mask;
  if (field.format === "port") return String(field.bits > 16 ? narrowPort(Number(value), "badValue") : value);
  if (mask === 0n) return "*";
  const isNumeric = !["mac", "ipv4", "ipv6", "frag"].includes(field.format);
  return isNumeric ? `${hex(value)}/${hex(mask)}` : formatValue(field, { value, mask }, {});
}

/** Many actions pack a subfield's offset and width into 16 bits. */
export function rangeBytes({ offset, bits }: Subfield): Uint8Array {
  return u16((offset << 6) | (bits - 1));
}

export function subfieldText(field: Field, offset: number, bits: number): string {
  return formatSubfield(subfield(field, offset, bits));
}

export function rangeText(field: Field, range: number): string {
  return subfieldText(field, range >> 6, (range & 0x3f) + 1);
}

export function readField(cursor: Cursor, dialect: Dialect): Field {
  return fieldOf(readHeader(cursor), dialect);
}
