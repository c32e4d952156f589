import { TraceNode } from "../../datapath/bridge/trace.ts";
import { concatBytes, read16 } from "../../datapath/packet/bytes.ts";
import { EthType, HeaderSize } from "../../datapath/packet/protocols.ts";
import type { Endpoint, Network } from "../network/network.ts";
import type { Captures } from "./captures.ts";

/** Takes a borrowed frame that has arrived at an endpoint. */
export type Listener = (endpoint: Endpoint, frame: Uint8Array, trace?: TraceNode) => void;

/** The lab's end of every endpoint's cable. One listener at a time hears what arrives. */
export class Wires {
  isTracing: boolean;
  private readonly network: Network;
  private readonly captures: Captures | undefined;

  constructor(network: Network, captures: Captures | undefined, isTracing: boolean) {
    this.isTracing = isTracing;
    this.network = network;
    this.captures = captures;
  }

  listen(listener: Listener): void {
    const { captures } = this;
    this.network.onDeliver = !captures
      ? listener
      : (endpoint, frame, trace) => {
          captures.record(endpoint.name, frame);
          listener(endpoint, frame, trace);
        };
  }

  send(endpoint: Endpoint, frame: Uint8Array, trace?: TraceNode): void {
    this.captures?.record(endpoint.name, frame);
    endpoint.send(frame, trace);
  }

  /** The root of a trace, if the lab traces. */
  startTrace(from: string, frame: Uint8Array): TraceNode | undefined {
    return this.isTracing ? new TraceNode({ kind: "send", from, frame }) : undefined;
  }

  /** As `send`, for a port that may not be plugged in. */
  sendFrom(name: string, frame: Uint8Array, trace?: TraceNode): void {
    const endpoint = this.network.endpoints.get(name);
    if (endpoint) this.send(endpoint, frame, trace);
    else trace?.add({ kind: "drop", reason: { code: "not-plugged", text: `${name} is not plugged into any chassis` } });
  }
}

const TYPE_OFFSET = HeaderSize.ethernet - 2;

export function isUnicast(frame: Uint8Array): boolean {
  return (frame[0] & 1) === 0;
}

/** The VLAN of a frame's outer tag, or 0. */
export function vlanOf(frame: Uint8Array): number {
  return read16(frame, TYPE_OFFSET) === EthType.vlan ? read16(frame, TYPE_OFFSET + 2) & 0xfff : 0;
}

/** The frame with a tag pushed on, if there is a VLAN to give it and it has none. */
export function withVlan(frame: Uint8Array, vlan: number | undefined): Uint8Array {
  if (!vlan || vlanOf(frame) !== 0) return frame;
  const tag = [EthType.vlan >> 8, EthType.vlan & 0xff, vlan >> 8, vlan & 0xff];
  return concatBytes([frame.subarray(0, TYPE_OFFSET), tag, frame.subarray(TYPE_OFFSET)]);
}

/** Whether a frame is a RARP, or an ARP whose sender asks for its own address. */
export function isAnnouncement(frame: Uint8Array): boolean {
  const at = TYPE_OFFSET + (read16(frame, TYPE_OFFSET) === EthType.vlan ? HeaderSize.vlan : 0);
  const type = read16(frame, at);
  if (type !== EthType.arp) return type === EthType.rarp;
  return read16(frame, at + 16) === read16(frame, at + 26) && read16(frame, at + 18) === read16(frame, at + 28);
}

/** Whether two frames end in the same ARP message. */
export function hasSameArp(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a.subarray(-HeaderSize.arp), b.subarray(-HeaderSize.arp)) === 0;
}
