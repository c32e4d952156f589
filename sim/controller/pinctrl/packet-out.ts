/** Ways for the controller to put a packet into the pipeline. */
import type { TraceNode } from "../../../datapath/bridge/trace.ts";
import { type Action, ReservedPort } from "../../../datapath/openflow/action.ts";
import { encodeFrame } from "../../../datapath/packet/codec.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import type { FrameLayers } from "../../../datapath/packet/layers.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Flag, Register } from "../../lflow/layout.ts";
import type { PinctrlHost } from "./host.ts";

const REGISTER_COUNT = 16;

/** A packet from the controller, in the logical datapath and with the registers of `context`. */
export function packetInContext(frame: Uint8Array, context: Key): Packet {
  const packet = Packet.from(frame);
  packet.key.set(context.subarray(Word.metadata, Word.metadata + 2), Word.metadata);
  packet.key.set(context.subarray(Word.reg0, Word.reg0 + REGISTER_COUNT), Word.reg0);
  packet.key[Word.inPort] = ReservedPort.controller;
  return packet;
}

export function sendTo(host: PinctrlHost, table: number, packet: Packet, trace?: TraceNode): void {
  const actions: Action[] = [{ type: "resubmit", table }];
  host.bridge().packetOut(packet, actions, trace);
}

type LogicalPlace = Pick<PortBinding, "datapath" | "tunnel_key">;

function packetAt(layers: FrameLayers, port: LogicalPlace, register: number, isLocalOnly: boolean): Packet {
  const packet = Packet.from(encodeFrame(layers));
  packet.key[Word.inPort] = ReservedPort.controller;
  packet.key[Word.metadata + 1] = port.datapath.tunnel_key;
  packet.key[Word.reg0 + register] = port.tunnel_key;
  if (isLocalOnly) packet.key[Word.reg0 + Register.flags] = 1 << Flag.localOnly;
  return packet;
}

/** Sends a frame as if the port had. With `local`, it does not leave this chassis. */
export function sendFromPort(host: PinctrlHost, port: PortBinding, layers: FrameLayers, reach: "local" | "all"): void {
  sendTo(host, host.layout.ingress, packetAt(layers, port, Register.inport, reach === "local"));
}

/** Sends a frame to a port on this chassis, or to a multicast group's ports here, past the ingress pipeline. */
export function sendToLocalPort(host: PinctrlHost, port: LogicalPlace, layers: FrameLayers): void {
  sendTo(host, host.layout.localOutput, packetAt(layers, port, Register.outport, true));
}
