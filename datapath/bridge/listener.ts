import type { ControllerAction } from "../openflow/action.ts";
import type { Flow } from "../openflow/flow.ts";
import type { Packet } from "../packet/packet.ts";
import type { FlowEntry } from "./tables/flow-entry.ts";

/** What a miss in the first table does while a listener wants such packets. */
export const MISS_ACTIONS: readonly ControllerAction[] = [{ type: "controller", reason: "no_match" }];

/** OpenFlow connections from outside the lab. */
export interface BridgeListener {
  /** After changing it, call `Switch.invalidate`. */
  readonly wantsMisses: boolean;
  /** Returns whether any of them took the packet. */
  packetIn(packetIn: { packet: Packet; action: ControllerAction; flow: Flow | undefined }): boolean;
  flowRemoved(entry: FlowEntry, hasExpired: boolean): void;
}
