import type { DropReason } from "../../datapath/bridge/trace.ts";
import type { Flow, FlowOrigin } from "../../datapath/openflow/flow.ts";
import type { AnyRow } from "../../topology/ovsdb/row.ts";
import type { DatapathBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { LogicalFlow } from "./logical-flow.ts";

/** An OpenFlow flow compiled from a logical flow. */
export interface LogicalOrigin extends FlowOrigin {
  readonly kind: "logical";
  readonly datapath: DatapathBinding;
  readonly flow: LogicalFlow;
}

/** An OpenFlow flow that the controller writes itself: in and out of ports and tunnels, and lookup tables. */
export interface PhysicalOrigin extends FlowOrigin {
  readonly kind: "physical";
  /** What the flow does, as a phrase: "to hv2 by geneve". */
  readonly purpose: string;
  readonly cause?: AnyRow | undefined;
  /** Set if the flow drops the packet, or gives the verdict for which a logical flow then drops it. */
  readonly drop?: DropReason | undefined;
}

/** The flow's origin, if a controller installed it. */
export function controllerOrigin({ origin }: Flow): LogicalOrigin | PhysicalOrigin | undefined {
  return origin?.kind === "logical" || origin?.kind === "physical"
    ? (origin as LogicalOrigin | PhysicalOrigin)
    : undefined;
}
