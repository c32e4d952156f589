import type { IpAddress } from "../../datapath/packet/address.ts";
import type { Tcp } from "../../datapath/packet/layers.ts";
import { HeaderSize, TcpFlag } from "../../datapath/packet/protocols.ts";
import type { PacketRole } from "../trace/model.ts";
import { type Incoming, replyIp, type Stack } from "./socket.ts";

const WINDOW = 64_240;
const MSS_OPTION = 2;

export interface Ends {
  readonly local: IpAddress;
  readonly localPort: number;
  readonly remote: IpAddress;
  readonly remotePort: number;
  readonly ttl?: number | undefined;
}

export function hasFlag({ flags }: Tcp, flag: number): boolean {
  return (flags & flag) !== 0;
}

/** The sequence number that follows a segment. SYN and FIN each take one. */
function endOf(seq: number, flags: number, bytes: number): number {
  return (seq + bytes + (flags & TcpFlag.syn ? 1 : 0) + (flags & TcpFlag.fin ? 1 : 0)) >>> 0;
}

/** One end of a connection. It never retransmits: a step asks whether the first try gets through. */
export class TcpConnection {
  /** The most data in one segment. */
  readonly segmentSize: number;
  private readonly stack: Stack;
  private readonly ends: Ends;
  private nextToSend: number;
  private nextToReceive: number | undefined;

  constructor(stack: Stack, ends: Ends) {
    this.stack = stack;
    this.ends = ends;
    this.nextToSend = stack.random.uint32();
    this.segmentSize = stack.config.mtu - HeaderSize.tcp - HeaderSize[ends.local.version === 4 ? "ipv4" : "ipv6"];
  }

  /** Takes the segment in if it is the next one. A duplicate is not. */
  accept({ seq = 0, flags }: Tcp, payload: Uint8Array): boolean {
    if (this.nextToReceive === undefined ? !(flags & TcpFlag.syn) : seq !== this.nextToReceive) return false;
    this.nextToReceive = endOf(seq, flags, payload.length);
    return true;
  }

  /** Whether a SYN is a second copy of the one that opened the connection. */
  isRepeat({ seq = 0, flags }: Tcp): boolean {
    return endOf(seq, flags, 0) === this.nextToReceive;
  }

  send(flags: number, role: PacketRole, payload?: Uint8Array): void {
    const { local, localPort, remote, remotePort, ttl } = this.ends;
    const tcp: Tcp = {
      src: localPort,
      dst: remotePort,
      flags: this.nextToReceive === undefined ? flags : flags | TcpFlag.ack,
      seq: this.nextToSend,
      ack: this.nextToReceive,
      window: WINDOW,
      options: flags & TcpFlag.syn ? Uint8Array.of(MSS_OPTION, 4, this.segmentSize >> 8, this.segmentSize) : undefined,
    };
    this.nextToSend = endOf(this.nextToSend, flags, payload?.length ?? 0);
    this.stack.send({ ip: { src: local, dst: remote, ttl, dontFragment: true }, tcp, payload }, role);
  }
}

/** Answers a segment that belongs to no connection, as RFC 9293 says. */
export function sendReset(stack: Stack, { ip, payload }: Incoming, tcp: Tcp): void {
  const numbers = hasFlag(tcp, TcpFlag.ack)
    ? { flags: TcpFlag.rst, seq: tcp.ack }
    : { flags: TcpFlag.rst | TcpFlag.ack, ack: endOf(tcp.seq ?? 0, tcp.flags, payload.length) };
  stack.send({ ip: replyIp(ip), tcp: { src: tcp.dst, dst: tcp.src, window: 0, ...numbers } }, "error");
}
