import type { Source } from "../base/errors.ts";
import type { Action } from "./action.ts";
import type { Subfield } from "./field.ts";
import type { Match } from "./match.ts";

export const TABLE_COUNT = 255;
export const DEFAULT_PRIORITY = 32768;
export const MAX_GROUP_ID = 0xffffff00;
export const MAX_METER_ID = 0xffff0000;

export const FLOW_FLAGS = [
  "send_flow_rem",
  "check_overlap",
  "reset_counts",
  "no_packet_counts",
  "no_byte_counts",
] as const;
export type FlowFlag = (typeof FLOW_FLAGS)[number];

/** Why a flow exists. Whoever installs flows extends this; the switch only carries it into traces. */
export interface FlowOrigin {
  readonly kind: string;
  readonly source?: Source | undefined;
  /** Set on a flow from a real deployment that cannot be followed: what in it is not understood. */
  readonly unknown?: string | undefined;
}

/** A flow never changes, so bridges can share it. Each bridge counts and times it in a `FlowEntry` of its own. */
export interface Flow {
  readonly table: number;
  readonly priority: number;
  readonly match: Match;
  readonly actions: readonly Action[];
  readonly cookie: bigint;
  /** In seconds. */
  readonly idleTimeout?: number;
  readonly hardTimeout?: number;
  readonly importance?: number;
  readonly flags?: readonly FlowFlag[];
  readonly origin?: FlowOrigin | undefined;
}

export interface Bucket {
  readonly id: number;
  readonly weight?: number;
  readonly watchPort?: number;
  readonly watchGroup?: number;
  readonly actions: readonly Action[];
}

export interface Group {
  readonly id: number;
  readonly type: "all" | "select" | "indirect" | "ff";
  readonly selection?: "hash" | "dp_hash";
  readonly selectionParameter?: bigint;
  readonly hashFields?: readonly Subfield[];
  readonly buckets: readonly Bucket[];
}

export interface Meter {
  readonly id: number;
  readonly unit: "kbps" | "pktps";
  /** Whether it was asked to count. It counts anyway. */
  readonly statistics?: boolean;
  /** Each band drops what exceeds it. */
  readonly bands: readonly { readonly rate: number; readonly burst?: number }[];
}
