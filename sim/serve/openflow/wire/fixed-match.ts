/** OpenFlow 1.0's own match: twelve fields in a fixed structure, with a word that says which of them count. */
import type { Field } from "../../../../datapath/openflow/field.ts";
import { fields } from "../../../../datapath/openflow/fields.ts";
import type { Match } from "../../../../datapath/openflow/match.ts";
import { parseMatch } from "../../../../datapath/openflow/parse-match.ts";
import { formatValue } from "../../../../datapath/openflow/values.ts";
import { ones, prefixLength, prefixMask } from "../../../../datapath/packet/address.ts";
import { Word } from "../../../../datapath/packet/key.ts";
import { VLAN_PRESENT } from "../../../../datapath/packet/protocols.ts";
import { type Cursor, type Parts, u32, wide, zeros } from "./bytes.ts";
import { checked } from "./checked.ts";

const NO_VLAN = 0xffffn;
/** An address has six bits in the wildcards, which count the low bits to ignore. */
const PREFIX_BITS = 0x3f;

/** A field, its size, its place in the wildcards, and the padding that follows it. */
const LAYOUT: readonly (readonly [Field, size: number, shift: number, padding?: number])[] = [
  [fields.in_port, 2, 0],
  [fields.eth_src, 6, 2],
  [fields.eth_dst, 6, 3],
  [fields.dl_vlan, 2, 1],
  [fields.dl_vlan_pcp, 1, 20, 1],
  [fields.eth_type, 2, 4],
  [fields.nw_tos, 1, 21],
  [fields.nw_proto, 1, 5, 2],
  [fields.ip_src, 4, 8],
  [fields.ip_dst, 4, 14],
  [fields.tcp_src, 2, 6],
  [fields.tcp_dst, 2, 7],
];

export function readFixedMatch(cursor: Cursor): Match {
  const wildcards = cursor.u32();
  const items: string[] = [];
  for (const [field, size, shift, padding = 0] of LAYOUT) {
    const value = cursor.wide(size);
    cursor.skip(padding);
    const ignored = field.format === "ipv4" ? (wildcards >> shift) & PREFIX_BITS : ((wildcards >> shift) & 1) * 32;
    if (ignored >= 32 || (field === fields.dl_vlan_pcp && items.includes(`dl_vlan=${NO_VLAN}`))) continue;
    const mask = field.format === "ipv4" ? prefixMask(4, 32 - ignored) : ones(field.bits);
    const isUntagged = field === fields.dl_vlan && value === NO_VLAN;
    items.push(`${field.name}=${isUntagged ? NO_VLAN : formatValue(field, { value: value & mask, mask }, {})}`);
  }
  return checked("badValue", () => parseMatch(items.join(",")));
}

/** What the structure cannot say is left out. */
export function fixedMatchBytes(match: Match): Parts {
  const isUntagged = match.maskAt(Word.vlanTci) & ~match.valueAt(Word.vlanTci) & VLAN_PRESENT;
  let wildcards = 0;
  const values = LAYOUT.map(([field, size, shift, padding = 0]) => {
    const required = match.get(field);
    if (field.format === "ipv4") wildcards |= (32 - (prefixLength(4, required?.mask ?? 0n) ?? 0)) << shift;
    else if (!required) wildcards |= 1 << shift;
    return [wide(field === fields.dl_vlan && isUntagged ? NO_VLAN : (required?.value ?? 0n), size), zeros(padding)];
  });
  return [u32(wildcards), values];
}
