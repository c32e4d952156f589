/** OpenFlow actions and instructions as data. ovs-actions(7) gives their meaning. */
import type { IpAddress } from "../packet/address.ts";
import type { Field, Subfield } from "./field.ts";

export const ReservedPort = {
  unset: 0xfff7,
  inPort: 0xfff8,
  table: 0xfff9,
  normal: 0xfffa,
  flood: 0xfffb,
  all: 0xfffc,
  controller: 0xfffd,
  local: 0xfffe,
  none: 0xffff,
} as const;

/** The max_len that sends a controller all of a packet. */
export const WHOLE_PACKET = 0xffff;

export interface Range<T> {
  readonly min: T;
  readonly max: T;
}

/** With no `direction`, it only applies the translation that the connection already has. */
export interface Nat {
  readonly direction?: "src" | "dst";
  readonly addresses?: Range<IpAddress>;
  readonly ports?: Range<number>;
  readonly persistent?: boolean;
  readonly portChoice?: "hash" | "random";
}

export interface CtAction {
  readonly type: "ct";
  readonly commit?: boolean;
  readonly force?: boolean;
  readonly zone: number | Subfield;
  readonly table?: number;
  readonly nat?: Nat;
  readonly alg?: string;
  /** Writes to ct_mark and ct_label. */
  readonly exec?: readonly Action[];
}

export type LearnSpec =
  | { readonly type: "match" | "load"; readonly from: Subfield | bigint; readonly to: Subfield }
  | { readonly type: "output"; readonly from: Subfield };

export interface LearnAction {
  readonly type: "learn";
  readonly table: number;
  readonly priority: number;
  readonly specs: readonly LearnSpec[];
  readonly cookie?: bigint;
  readonly idleTimeout?: number;
  readonly hardTimeout?: number;
  readonly finIdleTimeout?: number;
  readonly finHardTimeout?: number;
  readonly sendFlowRemoved?: boolean;
  readonly deleteLearned?: boolean;
  readonly limit?: number;
  readonly result?: Subfield;
}

/** What a controller in this process wants done with a packet. It saves the controller decoding its own userdata. */
interface ControllerRequest {
  readonly kind: string;
}

export interface ControllerAction {
  readonly type: "controller";
  readonly reason?: "action" | "no_match" | "invalid_ttl";
  readonly id?: number;
  readonly maxLength?: number;
  readonly userdata?: Uint8Array;
  readonly request?: ControllerRequest;
  readonly pause?: boolean;
  readonly meter?: number;
}

export interface BundleAction {
  readonly type: "bundle";
  readonly fields: string;
  readonly basis: number;
  readonly algorithm: "active_backup" | "hrw";
  readonly members: readonly number[];
  /** Where bundle_load puts the chosen port. Without it, the packet is output there. */
  readonly to?: Subfield;
}

/** Also load and the mod_* actions. It does nothing to a packet that lacks the field. */
export interface SetFieldAction {
  readonly type: "set_field";
  readonly field: Field;
  readonly value: bigint;
  /** Without it, the whole field is set. */
  readonly mask?: bigint;
  /** What to print in its place, for a mod_* action that OpenFlow 1.5 keeps or could not express as set_field. */
  readonly spelling?: string;
}

/** Sends `probability` in every 65,535 packets to a set of collectors. */
export interface SampleAction {
  readonly type: "sample";
  readonly probability: number;
  readonly collectorSet: number;
  readonly domain: number;
  readonly point: number;
  readonly samplingPort?: number;
  readonly direction?: "ingress" | "egress";
}

export type Action =
  | { readonly type: "output"; readonly port: number; readonly maxLength?: number }
  | { readonly type: "output_field"; readonly from: Subfield }
  | { readonly type: "resubmit"; readonly port?: number; readonly table?: number; readonly ct?: boolean }
  | { readonly type: "goto_table"; readonly table: number }
  | { readonly type: "clone" | "write_actions"; readonly actions: readonly Action[] }
  | { readonly type: "write_metadata"; readonly value: bigint; readonly mask: bigint }
  | SetFieldAction
  | { readonly type: "move"; readonly from: Subfield; readonly to: Subfield }
  | { readonly type: "push" | "pop"; readonly subfield: Subfield }
  | { readonly type: "push_vlan"; readonly ethertype: number }
  | { readonly type: "dec_ttl"; readonly controllers?: readonly number[] }
  | { readonly type: "pop_vlan" | "clear_actions" | "exit" | "ct_clear" | "pop_queue" }
  | { readonly type: "group" | "meter" | "set_queue"; readonly id: number }
  /** `clause` counts from 1, as it is written. */
  | { readonly type: "conjunction"; readonly id: number; readonly clause: number; readonly clauses: number }
  | { readonly type: "check_pkt_larger"; readonly length: number; readonly to: Subfield }
  | { readonly type: "fin_timeout"; readonly idleTimeout: number; readonly hardTimeout: number }
  | { readonly type: "note"; readonly bytes: Uint8Array }
  | BundleAction
  | ControllerAction
  | CtAction
  | LearnAction
  | SampleAction;
