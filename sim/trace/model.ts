/**
 * A trace as plain data, which every view draws from and which survives JSON unchanged.
 *
 * A trace lists the packets that guests sent. Each packet has one path for every copy that the network made of it.
 * A path is a list of hops, one for each bridge crossed, and ends in exactly one disposition.
 */

export const TRACE_LEVELS = ["summary", "logical", "openflow"] as const;
export type TraceLevel = (typeof TRACE_LEVELS)[number];

export interface Trace {
  readonly packets: readonly TracedPacket[];
  /** The one drop that explains why the traffic failed, if it did. */
  readonly drop?: Drop | undefined;
}

/** `request` and `reply` are the packets that a conversation is about. An `error` is a guest's refusal. */
export type PacketRole = "request" | "reply" | "neighbor" | "error" | "other";

export interface TracedPacket {
  readonly from: string;
  readonly role: PacketRole;
  readonly summary: string;
  readonly hex: string;
  readonly paths: readonly Path[];
  /** Whether there were too many copies to follow them all. */
  readonly truncated: boolean;
  /** Whether this is the packet that the trace's drop befell. */
  readonly failed: boolean;
}

export interface Path {
  readonly hops: readonly Hop[];
  readonly disposition: Disposition;
  /** Set if what ends here is not the packet that was sent, but one that a controller made of it. */
  readonly generated?: true | undefined;
}

export interface Hop {
  readonly chassis: string;
  readonly bridge: string;
  readonly inPort?: string | undefined;
  readonly steps: readonly TraceStep[];
}

export type TraceStep = LookupStep | ConntrackStep | TunnelStep | NoteStep;

/** One OpenFlow table. Paths with a common beginning share the same step objects. */
export interface LookupStep {
  readonly kind: "lookup";
  readonly table: number;
  /** The logical stage, or the table's job when it has no stage. */
  readonly stage: string;
  /** A table that was consulted on the side, such as a MAC binding or port security check. */
  readonly aside: boolean;
  readonly datapath?: { readonly name: string; readonly kind: "switch" | "router" } | undefined;
  readonly inport?: string | undefined;
  readonly outport?: string | undefined;
  /** Missing when nothing matched. */
  readonly openflow?: FlowText | undefined;
  readonly logical?: (FlowText & { readonly pipeline: "ingress" | "egress" }) | undefined;
  /** What a flow that has no logical flow is for. */
  readonly purpose?: string | undefined;
  /** The row that called for the flow. */
  readonly cause?: Cause | undefined;
  /** The headers and registers that differ by the next step. */
  readonly changes: readonly Change[];
}

interface FlowText {
  readonly priority: number;
  readonly match: string;
  readonly actions: string;
}

export interface Cause {
  readonly table: string;
  readonly name?: string | undefined;
  /** For an ACL, a route and the like: what it says. */
  readonly rule?: string | undefined;
  /** `FILE:LINE`. */
  readonly source?: string | undefined;
}

export interface Change {
  readonly field: string;
  readonly kind: "header" | "register";
  /** What a register holds, such as `outport`. */
  readonly meaning?: string | undefined;
  readonly before: string;
  readonly after: string;
}

export interface ConntrackStep {
  readonly kind: "conntrack";
  readonly zone: number;
  readonly commit: boolean;
  readonly state: readonly string[];
  readonly entry?: string | undefined;
  /** What NAT rewrote. */
  readonly changes: readonly Change[];
}

export interface TunnelStep {
  readonly kind: "tunnel";
  readonly type: string;
  readonly src: string;
  readonly dst: string;
  /** The header's fields as they are on the wire, and the logical names that they stand for. */
  readonly fields: readonly { readonly name: string; readonly value: string; readonly meaning?: string | undefined }[];
  readonly hex: string;
}

interface NoteStep {
  readonly kind: "note";
  readonly text: string;
  /** Set on mechanics that a summary leaves out. */
  readonly detail?: true | undefined;
}

export type Disposition =
  | { readonly kind: "delivered"; readonly to: string; readonly summary: string; readonly hex: string }
  /** An `incidental` drop is routine, like that of the flooded copy for the sender's own port. */
  | { readonly kind: "dropped"; readonly drop: Drop; readonly incidental: boolean }
  /** The controller took the packet, and sent nothing. */
  | { readonly kind: "consumed"; readonly text: string };

export interface Drop {
  readonly chassis?: string | undefined;
  readonly datapath?: string | undefined;
  readonly stage: string;
  readonly code: string;
  readonly reason: string;
  /** `FILE:LINE` of the row that caused it. */
  readonly source?: string | undefined;
  /** Set if the request got through, and it was the answer that did not. */
  readonly reply?: true | undefined;
}
