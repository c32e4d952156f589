/** The operations by which a packet leaves a bridge: for a port, a tunnel or the controller. */
import { refragment } from "../../packet/fragment.ts";
import type { Packet } from "../../packet/packet.ts";
import { credit } from "../counter.ts";
import { drops } from "../drops.ts";
import type { Egress } from "../port.ts";
import { copyFrame } from "../snapshot.ts";
import type { TraceNode } from "../trace.ts";
import { loadRegisters, writeKey } from "../translate/working-key.ts";
import type { ControllerOperation, OutputOperation } from "./operation.ts";

/** A datagram that conntrack reassembled leaves in fragments again. */
export function output(operation: OutputOperation, packet: Packet): void {
  if (packet.fragmentSize === 0) outputFrame(operation, packet);
  else for (const fragment of refragment(packet)) outputFrame(operation, fragment);
}

function outputFrame(operation: OutputOperation, whole: Packet): void {
  const { port, slot, maxLength } = operation;
  const { place, switch: owner } = port.bridge;
  const packet = whole.length > maxLength ? truncated(whole, maxLength) : whole;
  credit(port.tx, 1, packet.length, owner.clock.now);
  if (port.tunnel) return outputToTunnel(operation, packet);
  const node = slot?.({ kind: "output", place, port: port.name, frame: copyFrame(packet.frame) });
  if (port.transmit) port.transmit(packet.frame, node);
  else node?.add({ kind: "drop", place, reason: drops.notConnected(port.name) });
}

/** As `output`, for a port with queues. */
export function enqueue(
  { port, slot, maxLength }: OutputOperation,
  packet: Packet,
  egress: Egress,
  queue: number,
): void {
  const { place } = port.bridge;
  for (const piece of packet.fragmentSize === 0 ? [packet] : refragment(packet)) {
    const frame = piece.frame.subarray(0, maxLength);
    egress.enqueue(frame, queue, slot?.({ kind: "output", place, port: port.name, frame: copyFrame(frame) }));
  }
}

function truncated(packet: Packet, length: number): Packet {
  const copy = packet.clone();
  copy.replaceFrame(packet.frame.subarray(0, length));
  return copy;
}

function outputToTunnel(operation: OutputOperation, packet: Packet): void {
  const { port, slot, metadata } = operation;
  const { place, switch: owner } = port.bridge;
  if (!port.tunnel || !owner.underlay) {
    slot?.({ kind: "drop", place, reason: drops.notConnected(port.name) });
    return;
  }
  writeKey(packet.key, metadata);
  const reason = owner.tunnels.send(port.tunnel, packet, slot ? tracedUnderlay(operation) : owner.underlay);
  if (reason) slot?.({ kind: "drop", place, reason });
}

function tracedUnderlay({ port, slot }: OutputOperation): (frame: Uint8Array) => void {
  const { place, switch: owner } = port.bridge;
  return (frame) =>
    owner.underlay?.(frame, slot?.({ kind: "tunnel", place, port: port.name, frame: copyFrame(frame) }));
}

export function sendToController(operation: ControllerOperation, packet: Packet): void {
  for (const copy of packet.fragmentSize === 0 ? [packet.clone()] : refragment(packet)) packetIn(operation, copy);
}

function packetIn({ bridge, action, flow, metadata, paused, slot }: ControllerOperation, packet: Packet): void {
  const { place, switch: owner } = bridge;
  if (
    action.meter !== undefined &&
    bridge.meters.entry(action.meter)?.admits(packet.length, owner.clock.now) === false
  ) {
    slot?.({ kind: "drop", place, reason: drops.meter(action.meter) });
    return;
  }
  loadRegisters(packet.key, metadata);
  const trace = slot?.({ kind: "controller", place, request: action.request?.kind, frame: copyFrame(packet.frame) });
  const resume =
    paused && ((resumed: Packet, cause?: TraceNode) => owner.executor.resume(bridge, paused, resumed, cause));
  const isHeard = bridge.listener?.packetIn({ packet, action, flow });
  if (bridge.controller) bridge.controller({ packet, action, flow, trace, resume });
  else if (!isHeard) trace?.add({ kind: "drop", place, reason: drops.noController() });
}
