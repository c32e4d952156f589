/** What translation leaves to be done to each packet: the equivalent of Open vSwitch's datapath actions. */
import type { CtRequest } from "../../conntrack/request.ts";
import type { ControllerAction, LearnAction } from "../../openflow/action.ts";
import type { Flow } from "../../openflow/flow.ts";
import type { Packet } from "../../packet/packet.ts";
import type { Bridge } from "../bridge.ts";
import type { MacEntry, MacTable } from "../normal/mac-table.ts";
import type { Port } from "../port.ts";
import type { FlowEntry } from "../tables/flow-entry.ts";
import type { MeterEntry } from "../tables/meter-table.ts";
import type { TraceSlot } from "../trace.ts";
import type { Paused, Start } from "../translate/start.ts";

/** Triples of word, mask and value to write into a key. */
export type Writes = readonly number[];

interface Traced {
  readonly bridge: Bridge;
  readonly slot: TraceSlot | undefined;
}

export interface OutputOperation {
  readonly kind: "output";
  readonly port: Port;
  /** The tunnel fields that the flows have set. */
  readonly metadata: Writes;
  readonly maxLength: number;
  readonly slot: TraceSlot | undefined;
}

export interface CtOperation extends Traced {
  readonly kind: "ct";
  readonly request: CtRequest;
  readonly metadata: Writes;
  /** Where a copy of the tracked packet goes on. */
  readonly next: Start | undefined;
}

export interface ControllerOperation extends Traced {
  readonly kind: "controller";
  readonly action: ControllerAction;
  readonly flow: Flow | undefined;
  readonly metadata: Writes;
  readonly paused: Paused | undefined;
}

export interface MeterOperation extends Traced {
  readonly kind: "meter";
  readonly meter: MeterEntry;
}

/** Gives trace events that were made during translation the frame as it is at this point, after `writes`. */
export interface SnapshotOperation {
  readonly kind: "snapshot";
  readonly writes: Writes;
  readonly events: readonly { frame: Uint8Array }[];
}

/** Work of a feature that most labs do not use, such as sampling or a queue. It leaves the packet as it is. */
interface TaskOperation {
  readonly kind: "task";
  /** What dpctl/dump-flows calls it. */
  readonly name: string;
  readonly run: (packet: Packet) => void;
}

export type Operation =
  | { readonly kind: "rewrite"; readonly writes: Writes }
  | { readonly kind: "push_vlan"; readonly tpid: number }
  | { readonly kind: "pop_vlan" | "ct_clear" }
  /** Runs its operations on a copy of the packet. */
  | { readonly kind: "fork"; readonly operations: readonly Operation[] }
  | OutputOperation
  | CtOperation
  | ControllerOperation
  | MeterOperation
  | TaskOperation
  | SnapshotOperation;

/** A change that every packet makes to the bridge's tables, whatever then becomes of the packet. */
export type Effect =
  | { readonly kind: "see_mac"; readonly entry: MacEntry }
  | {
      readonly kind: "learn_mac";
      readonly macTable: MacTable;
      readonly source: number;
      readonly vlan: number;
      readonly port: Port;
    }
  | {
      readonly kind: "learn";
      readonly bridge: Bridge;
      readonly action: LearnAction;
      readonly flow: Flow;
      /** What the last packet learned. */
      entry: FlowEntry | undefined;
    }
  | {
      readonly kind: "fin_timeout";
      readonly bridge: Bridge;
      readonly entry: FlowEntry;
      readonly idleTimeout: number;
      readonly hardTimeout: number;
    };
