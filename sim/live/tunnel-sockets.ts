/** The sockets that carry one kind of tunnel for one address. Both ways, they deal in whole underlay frames. */

import { createSocket } from "node:dgram";
import { once, type EventEmitter } from "node:events";
import { InputError, type Warn } from "../../datapath/base/errors.ts";
import { formatIp, parseIp, type IpAddress } from "../../datapath/packet/address.ts";
import { concatBytes, read16 } from "../../datapath/packet/bytes.ts";
import { encodeFrame } from "../../datapath/packet/codec.ts";
import { EthType, HeaderSize, IpProto } from "../../datapath/packet/protocols.ts";
import { underlayDestination, underlayId } from "../../datapath/tunnel/underlay.ts";
import type { FrameSink } from "./live-lab.ts";
import { loadOptional, PRIVILEGE_HINT } from "./optional-package.ts";

const RECEIVE_BUFFER_BYTES = 8 * 1024 * 1024;
const LARGEST_DATAGRAM = 65_535;
/** Datagrams that may wait to be sent. More are dropped. */
const MAX_QUEUED = 4096;
/** A real underlay's Ethernet headers never reach a socket, and no tunnel reads them. */
const NO_MACS = { src: 0n, dst: 0n };

export interface Listener {
  /** Such as "hv1's geneve tunnels". */
  readonly title: string;
  readonly address: IpAddress;
  readonly protocol: number;
  /** 0 for GRE. */
  readonly port: number;
  /** What a card would have sent for a UDP payload. A kernel's tunnel leaves it the work on the frame inside, too. */
  readonly finish: (payload: Uint8Array) => Uint8Array[];
}

export interface TunnelSocket {
  /** Borrows the frame. */
  send(frame: Uint8Array, to: IpAddress): void;
  close(): void;
}

export async function openSocket(listener: Listener, onFrame: FrameSink, warn: Warn): Promise<TunnelSocket> {
  const onError = (error: Error | null): void => {
    if (!error) return;
    const hint = /too long|EMSGSIZE/.test(error.message)
      ? "Lower the guests' MTU, or raise the underlay's."
      : undefined;
    warn({ message: `${listener.title} lost a packet: ${error.message}`, hint });
  };
  if (listener.protocol === IpProto.udp) return openUdp(listener, onFrame, onError);
  // A raw socket cannot be bound, so another finds out whether the address is this machine's.
  (await openUdp({ ...listener, port: 0 }, () => {}, onError)).close();
  return openRaw(listener, onFrame, onError);
}

type OnError = (error: Error | null) => void;

async function openUdp(
  { title, address, port, finish }: Listener,
  onFrame: FrameSink,
  onError: OnError,
): Promise<TunnelSocket> {
  const socket = createSocket({ type: address.version === 4 ? "udp4" : "udp6" });
  try {
    await once(socket.bind(port, formatIp(address)), "listening");
  } catch (error) {
    socket.close();
    throw bindError(title, formatIp(address), port, error as NodeJS.ErrnoException);
  }
  socket.on("error", onError);
  // Linux takes what it allows of a size that is too large, and other systems refuse it.
  if (process.platform === "linux") socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  socket.on("message", (received, sender) => {
    const src = parseIp(sender.address);
    if (!src) return;
    const udp = { src: sender.port, dst: port, noChecksum: src.version === 4 };
    for (const payload of finish(received))
      onFrame(encodeFrame({ eth: NO_MACS, ip: { src, dst: address }, udp, payload }));
  });
  const headers = HeaderSize.ethernet + (address.version === 4 ? HeaderSize.ipv4 : HeaderSize.ipv6) + HeaderSize.udp;
  return {
    send(frame, to) {
      if (socket.getSendQueueCount() < MAX_QUEUED)
        socket.send(Buffer.from(frame.subarray(headers)), port, formatIp(to), onError);
    },
    close: () => socket.close(),
  };
}

function bindError(title: string, address: string, port: number, { code, message }: NodeJS.ErrnoException): InputError {
  const fault = (cause: string, hint?: string): InputError =>
    new InputError(`cannot open ${title}: ${cause}`, { hint });
  if (code === "EADDRNOTAVAIL") {
    return fault(
      `this machine does not have the address ${address}`,
      'Set the "ip" of the chassis to one that it has.',
    );
  }
  if (code === "EADDRINUSE") return fault(`UDP port ${port} of ${address} is in use`, "Stop the switch that has it.");
  return fault(message);
}

interface RawSocket extends EventEmitter {
  setOption(level: number, option: number, value: number): void;
  send(bytes: Buffer, offset: number, length: number, address: string, done: OnError): void;
  close(): void;
}

interface RawPackage {
  readonly SocketLevel: Record<"IPPROTO_IP" | "SOL_SOCKET", number>;
  readonly SocketOption: Record<"IP_HDRINCL" | "SO_RCVBUF", number>;
  createSocket(options: { protocol: number; bufferSize: number }): RawSocket;
}

function createRaw({ title, address, protocol }: Listener): RawSocket {
  // Elsewhere, raw sockets get no TCP and have headers in another byte order.
  if (process.platform !== "linux" || address.version !== 4) {
    throw new InputError(`cannot open ${title}: they need Linux and an IPv4 underlay`, { hint: "Use geneve." });
  }
  const raw = loadOptional(
    "raw-socket",
    "STT or GRE on a real network",
    "a C++ compiler",
    () => require("raw-socket") as RawPackage,
  );
  try {
    const socket = raw.createSocket({ protocol, bufferSize: LARGEST_DATAGRAM });
    socket.setOption(raw.SocketLevel.IPPROTO_IP, raw.SocketOption.IP_HDRINCL, 1);
    socket.setOption(raw.SocketLevel.SOL_SOCKET, raw.SocketOption.SO_RCVBUF, RECEIVE_BUFFER_BYTES);
    return socket;
  } catch (error) {
    const { message } = error as Error;
    if (!/permi/i.test(message)) throw new InputError(`cannot open ${title}: ${message}`);
    throw new InputError(`cannot open ${title}: permission is denied`, { hint: PRIVILEGE_HINT });
  }
}

function openRaw(listener: Listener, onFrame: FrameSink, onError: OnError): TunnelSocket {
  const { address, port } = listener;
  const socket = createRaw(listener);
  const ethernet = encodeFrame({ eth: { ...NO_MACS, type: EthType.ipv4 } });
  const id = underlayId(address);
  let queued = 0;
  socket.on("error", onError);
  // It hears every datagram of its protocol, which for STT is all of this machine's TCP.
  socket.on("message", (datagram: Buffer) => {
    if (port !== 0 && read16(datagram, (datagram[0] & 0xf) * 4 + 2) !== port) return;
    const frame = concatBytes([ethernet, datagram]);
    if (underlayDestination(frame) === id) onFrame(frame);
  });
  return {
    send(frame, to) {
      if (queued >= MAX_QUEUED) return;
      const datagram = Buffer.from(frame.subarray(HeaderSize.ethernet));
      queued++;
      socket.send(datagram, 0, datagram.length, formatIp(to), (error) => {
        queued--;
        onError(error);
      });
    },
    close: () => socket.close(),
  };
}
