/** What a guest's protocols share. */
import type { Random } from "../../datapath/base/random.ts";
import type { DropReason } from "../../datapath/bridge/trace.ts";
import type { DatagramLayers, DecodedFrame, Ip } from "../../datapath/packet/layers.ts";
import type { PacketRole } from "../trace/model.ts";
import type { GuestConfig } from "./config.ts";

export type Incoming = DecodedFrame & { readonly ip: Ip };
export type Outgoing = DatagramLayers & { readonly ip: Ip };

/** The layers below a protocol. */
export interface Stack {
  readonly config: GuestConfig;
  readonly random: Random;
  /** Routes a datagram, finds the next hop's MAC, and fragments if need be. */
  send(datagram: Outgoing, role: PacketRole): void;
  /** Sends one frame to a MAC that the caller chose. */
  sendTo(mac: bigint, layers: DatagramLayers, role: PacketRole): void;
}

/** A client, which sees each of the guest's datagrams before the servers do. */
export interface Socket {
  /** Set by a client that has no address yet. */
  readonly hearsAnyAddress?: boolean;
  start(): void;
  /** True if the datagram was the socket's own, or why it looked so and was refused. */
  receive(datagram: Incoming): boolean | DropReason;
}

const ASKING = [0x70, 0x69, 0x6e, 0x67];
const ANSWERING = [0x70, 0x6f, 0x6e, 0x67];

export const SMALLEST_PAYLOAD: number = ASKING.length;

/** `size` bytes that begin with "ping". */
export function question(size: number): Uint8Array {
  return Uint8Array.from({ length: Math.max(size, SMALLEST_PAYLOAD) }, (_, index) => ASKING[index] ?? index);
}

/** The same bytes, beginning with "pong". An answer is never answered, so a stray one cannot bounce for ever. */
export function answerTo(payload: Uint8Array): Uint8Array | undefined {
  if (!ASKING.every((byte, index) => payload[index] === byte)) return undefined;
  return payload.map((byte, index) => ANSWERING[index] ?? byte);
}

export function replyIp({ src, dst }: Ip): Ip {
  return { src: dst, dst: src };
}
