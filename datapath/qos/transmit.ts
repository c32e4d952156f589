/** The two ends to which a frame in a port's QoS can come. */
import { credit } from "../bridge/counter.ts";
import { drops } from "../bridge/drops.ts";
import type { Port } from "../bridge/port.ts";
import type { DropReason, TraceNode } from "../bridge/trace.ts";

export function transmit(port: Port, frame: Uint8Array, trace: TraceNode | undefined): void {
  credit(port.tx, 1, frame.length, port.bridge.switch.clock.now);
  if (port.transmit) port.transmit(frame, trace);
  else trace?.add({ kind: "drop", place: port.bridge.place, reason: drops.notConnected(port.name) });
}

export function discard(port: Port, reason: DropReason, trace: TraceNode | undefined): void {
  port.txDropped++;
  trace?.add({ kind: "drop", place: port.bridge.place, reason });
}
