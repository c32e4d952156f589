/** Setting a field, in the form that Open vSwitch uses in each version. */
import type { SetFieldAction } from "../../../../datapath/openflow/action.ts";
import { type Field, subfield } from "../../../../datapath/openflow/field.ts";
import { fields } from "../../../../datapath/openflow/fields.ts";
import { ones } from "../../../../datapath/packet/address.ts";
import { VLAN_PRESENT } from "../../../../datapath/packet/protocols.ts";
import { type ActionType, nicira, standard } from "./action-types.ts";
import { type Parts, u8, u16, u64, wide } from "./bytes.ts";
import { entryBytes, headerBytes, rangeBytes, sizeOf } from "./oxm.ts";
import { Version } from "./protocol.ts";

const PRESENT = BigInt(VLAN_PRESENT);
const VLAN_ID_BITS = 0xfffn;
const VLAN_PRIORITY_BITS = 0xe000n;
const LOAD_BITS = 64;

/** The fields that OpenFlow 1.0 has actions of their own for. */
const OWN_ACTIONS = new Map<Field, ActionType>([
  [fields.eth_src, "mod_dl_src"],
  [fields.eth_dst, "mod_dl_dst"],
  [fields.ip_src, "mod_nw_src"],
  [fields.ip_dst, "mod_nw_dst"],
  [fields.tcp_src, "mod_tp_src"],
  [fields.tcp_dst, "mod_tp_dst"],
  [fields.udp_src, "mod_tp_src"],
  [fields.udp_dst, "mod_tp_dst"],
]);

/** One for each run of bits in the mask. */
function loads(field: Field, value: bigint, mask: bigint): Parts {
  const runs = [
    ...mask
      .toString(2)
      .split("")
      .reverse()
      .join("")
      .matchAll(new RegExp(`1{1,${LOAD_BITS}}`, "g")),
  ];
  return runs.map(({ index: offset, 0: { length: bits } }) => {
    const part = (value >> BigInt(offset)) & ones(bits);
    return nicira("load", rangeBytes(subfield(field, offset, bits)), headerBytes(field, Version.of10), u64(part));
  });
}

function oldForm(field: Field, value: bigint, mask: bigint): Parts | undefined {
  const { of10 } = Version;
  if (field === fields.vlan_tci && value & PRESENT) {
    if (mask === (VLAN_ID_BITS | PRESENT)) return standard("mod_vlan_vid", of10, wide(value & VLAN_ID_BITS, 2));
    if (mask === (VLAN_PRIORITY_BITS | PRESENT)) return standard("mod_vlan_pcp", of10, wide(value >> 13n, 1));
  }
  if (mask !== ones(field.bits)) return undefined;
  const own = OWN_ACTIONS.get(field);
  if (own) return standard(own, of10, wide(value, sizeOf(field)));
  if (field === fields.vlan_vid) return standard("mod_vlan_vid", of10, wide(value & VLAN_ID_BITS, 2));
  if (field === fields.vlan_pcp) return standard("mod_vlan_pcp", of10, wide(value, 1));
  if (field === fields.ip_dscp) return standard("mod_nw_tos", of10, wide(value << 2n, 1));
  return undefined;
}

export function setFieldBytes(action: SetFieldAction, version: number): Parts {
  const { field, value, mask = ones(field.bits), spelling } = action;
  // The action before this one stands for it too.
  if (spelling === "") return [];
  // These two are views of vlan_tci that have no number of their own.
  if (field.wireNames.length === 0 && field.presence) {
    const shift = BigInt(field.shift);
    const tag = { field: fields.vlan_tci, value: (value << shift) | PRESENT, mask: (mask << shift) | PRESENT };
    return setFieldBytes({ type: "set_field", ...tag }, version);
  }
  if (spelling?.startsWith("mod_tp"))
    return standard(OWN_ACTIONS.get(field) as ActionType, version, u16(Number(value)));
  if (spelling && field === fields.nw_ttl && version !== Version.of10) {
    return standard("mod_nw_ttl", version, u8(Number(value)));
  }
  const entry = entryBytes({ ...field, maskable: true }, { value, mask }, version);
  const isWhole = mask === ones(field.bits);
  if (version >= Version.of15 || (version !== Version.of10 && isWhole)) return standard("set_field", version, entry);
  if (field.name.startsWith("tun_metadata")) return nicira("load2", entry);
  const addressable = field === fields.vlan_vid ? mask & VLAN_ID_BITS : mask;
  return (version === Version.of10 ? oldForm(field, value, mask) : undefined) ?? loads(field, value, addressable);
}
