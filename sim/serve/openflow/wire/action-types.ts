/** The numbers of actions and instructions, and of their flags and properties. */
import { type Parts, tlv, u16, u32 } from "./bytes.ts";
import { EXPERIMENTER, NICIRA, Version } from "./protocol.ts";

// prettier-ignore
const OLD_ACTIONS = {
  output: 0, mod_vlan_vid: 1, mod_vlan_pcp: 2, pop_vlan: 3, mod_dl_src: 4, mod_dl_dst: 5, mod_nw_src: 6, mod_nw_dst: 7,
  mod_nw_tos: 8, mod_tp_src: 9, mod_tp_dst: 10, enqueue: 11,
};
// prettier-ignore
const NEW_ACTIONS = {
  output: 0, set_vlan_vid: 1, set_vlan_pcp: 2, mod_dl_src: 3, mod_dl_dst: 4, mod_nw_src: 5, mod_nw_dst: 6,
  mod_nw_tos: 7, mod_nw_ecn: 8, mod_tp_src: 9, mod_tp_dst: 10, push_vlan: 17, pop_vlan: 18, set_queue: 21, group: 22,
  mod_nw_ttl: 23, dec_ttl: 24, set_field: 25, copy_field: 28, meter: 29,
};
// prettier-ignore
const NICIRA_ACTIONS = {
  resubmit: 1, set_tunnel: 2, nx_set_queue: 4, pop_queue: 5, move: 6, load: 7, note: 8, set_tunnel64: 9,
  bundle: 12, bundle_load: 13, resubmit_table: 14, output_field: 15, learn: 16, exit: 17, nx_dec_ttl: 18,
  fin_timeout: 19, controller: 20, dec_ttl_ids: 21, write_metadata: 22, push: 27, pop: 28, sample: 29,
  output_field2: 32, load2: 33, conjunction: 34, ct: 35, nat: 36, controller2: 37, sample2: 38, output_truncated: 39,
  nx_group: 40, sample3: 41, clone: 42, ct_clear: 43, resubmit_ct: 44, learn2: 45, check_pkt_larger: 49,
};

export type ActionType = keyof typeof OLD_ACTIONS | keyof typeof NEW_ACTIONS | keyof typeof NICIRA_ACTIONS;

type Numbers = Partial<Record<ActionType, number>>;

export function standardActions(version: number): Numbers {
  return version === Version.of10 ? OLD_ACTIONS : NEW_ACTIONS;
}

/** Without a version, it is one of Nicira's. */
export function actionNamed(number: number, version?: number): ActionType | undefined {
  const numbers: Numbers = version === undefined ? NICIRA_ACTIONS : standardActions(version);
  return (Object.keys(numbers) as ActionType[]).find((type) => numbers[type] === number);
}

export function standard(type: ActionType, version: number, ...body: Parts[]): Parts {
  return tlv(standardActions(version)[type] as number, body);
}

export function nicira(type: keyof typeof NICIRA_ACTIONS, ...body: Parts[]): Parts {
  return tlv(EXPERIMENTER, u32(NICIRA), u16(NICIRA_ACTIONS[type]), body);
}

export const Instruction = { goto: 1, metadata: 2, write: 3, apply: 4, clear: 5, meter: 6 } as const;
export const ControllerProperty = { maxLength: 0, id: 1, reason: 2, userdata: 3, pause: 4, meter: 5 } as const;

/** Each of these is numbered by its place. */
export const PACKET_IN_REASONS = ["no_match", "action", "invalid_ttl"] as const;
export const BUNDLE_ALGORITHMS: readonly string[] = ["active_backup", "hrw"];
export const SAMPLE_DIRECTIONS: readonly string[] = ["", "ingress", "egress"];
// prettier-ignore
export const HASHED_FIELDS: readonly string[] = [
  "eth_src", "symmetric_l4", "symmetric_l3l4", "symmetric_l3l4+udp", "nw_src", "nw_dst", "symmetric_l3",
];
