/** Actions of OVN 24.09 and later that copy out what conntrack knows, such as a destination from before DNAT. */
import { type Field, subfield } from "../../../datapath/openflow/field.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import type { Call, Calls } from "./declaration.ts";

function copy(field: Field, bits: number = field.bits): Call {
  const from = subfield(field, 0, bits);
  return { resultBits: bits, parse: (_, result) => (out) => out.emit({ type: "move", from, to: result.storage }) };
}

export const CONNECTION_FIELD_CALLS: Calls = {
  ct_nw_dst: copy(fields.ct_nw_dst),
  ct_ip6_dst: copy(fields.ct_ipv6_dst),
  ct_tp_dst: copy(fields.ct_tp_dst),
  ct_proto: copy(fields.ct_nw_proto),
  ct_state_save: copy(fields.ct_state, 8),
};
