import type { DropReason } from "../../datapath/bridge/trace.ts";
import type { AnyRow } from "../../topology/ovsdb/row.ts";
import type { DatapathBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Dialect } from "./dialect.ts";

export type Pipeline = "ingress" | "egress";

/** What a Logical_Flow row says, and why it was written. */
export interface LogicalFlow {
  readonly pipeline: Pipeline;
  readonly table: number;
  readonly stage: string;
  readonly priority: number;
  readonly match: string;
  readonly actions: string;
  /** The row that called for the flow. It knows its file and line. */
  readonly cause?: AnyRow | undefined;
  /** Set on every flow of northd's that drops, rejects or marks a packet to be dropped. */
  readonly drop?: DropReason | undefined;
  /** The meter on packets that the flow sends to the controller. */
  readonly controllerMeter?: string | undefined;
  /** Of the northd that wrote a stored flow. */
  readonly dialect?: Dialect | undefined;
}

/** Flows that are made, and go out of date, together. A batch never changes, so readers may index it once. */
export type FlowBatch = readonly LogicalFlow[];

/** The Logical_Flow table as controllers read it. A datapath's flows need not exist until they are asked for. */
export interface LogicalFlowSource {
  /** Grows whenever some datapath's flows may have changed. */
  readonly version: number;
  /** The same array while nothing in it has changed, and the same batches for the parts that have not. */
  flowsOf(datapath: DatapathBinding): readonly FlowBatch[];
  /** The UUID of the flow's row. Its first 32 bits are the OpenFlow cookie. */
  uuidOf(datapath: DatapathBinding, flow: LogicalFlow): string;
}
