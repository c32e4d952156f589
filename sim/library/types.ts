/** The library's own types. They borrow none from the simulator, which is then free to change. */

/** How much a trace shows: the path and its decisions, every logical flow, or every OpenFlow flow too. */
export type TraceLevel = "summary" | "logical" | "openflow";

export interface ConversationOptions {
  /** Which address to use of an endpoint that has both kinds. */
  readonly family?: "ipv4" | "ipv6" | undefined;
  readonly ttl?: number | undefined;
  /** Bytes of payload. */
  readonly size?: number | undefined;
  /** For TCP and UDP. By default, a new one each time. */
  readonly sourcePort?: number | undefined;
}

/** Where and why a packet went no further. */
export interface Drop {
  readonly chassis: string | undefined;
  /** The logical switch or router. */
  readonly datapath: string | undefined;
  /** Such as `ls_out_acl`. */
  readonly stage: string;
  /** The kind of reason, such as `acl-drop`. */
  readonly code: string;
  /** A sentence for people. Its wording may change. */
  readonly reason: string;
  /** `FILE:LINE` of the rule to blame. */
  readonly source: string | undefined;
  /** Whether the request got through, and it was the answer that did not. */
  readonly reply: boolean;
}

/** What one step did. */
export interface Result {
  /** The step's name, or a description of it. */
  readonly name: string;
  /** False if the step had an `expect`, and missed it. */
  readonly passed: boolean;
  /** Of a conversation or `dhcp`. It is unknown if a packet met a saved flow that cannot be simulated. */
  readonly verdict: "reachable" | "dropped" | "rejected" | "unknown" | undefined;
  readonly drop: Drop | undefined;
  /** Of a conversation: the guest that the request reached, and the source address that it saw. */
  readonly server: { readonly name: string; readonly peer: string } | undefined;
  /** Of a conversation: the chassis that the request crossed, in order. */
  readonly via: readonly string[];
  /** Of `send`: the frames that arrived at each endpoint, in hex. */
  readonly frames: Readonly<Record<string, readonly string[]>>;
  /** Of `send` and `replay`: how many frames arrived at each endpoint. */
  readonly delivered: Readonly<Record<string, number>>;
  /** Of `dhcp`: `address`, and options by their names in OVN's database. */
  readonly lease: Readonly<Record<string, string>>;
  /** What commands printed. */
  readonly output: string;
  /** What the controllers logged during the step. */
  readonly log: readonly string[];
  /** The step's trace and outcome, and any expectation that it missed, as text for people. */
  explain(level?: TraceLevel): string;
}

declare const snapshot: unique symbol;

/** A lab's whole state at one moment, for `Lab.restore`. */
export interface Snapshot {
  readonly [snapshot]: true;
}
