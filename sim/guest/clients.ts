/** The side of a conversation that starts it. */
import type { DropReason } from "../../datapath/bridge/trace.ts";
import { formatSocket } from "../../datapath/packet/address.ts";
import { read16 } from "../../datapath/packet/bytes.ts";
import type { Tcp } from "../../datapath/packet/layers.ts";
import { TcpFlag } from "../../datapath/packet/protocols.ts";
import { isSameIp } from "./config.ts";
import { icmpTypes, undeliverable } from "./icmp.ts";
import { type Incoming, question, type Socket, type Stack } from "./socket.ts";
import { type Ends, hasFlag, sendReset, TcpConnection } from "./tcp.ts";

export type Verdict = "reachable" | "rejected" | "dropped";

export abstract class Client implements Socket {
  /** It stays `dropped` unless something comes back. */
  verdict: Verdict = "dropped";
  protected readonly stack: Stack;
  /** A ping's identifier is its `localPort`. */
  protected readonly ends: Ends;
  protected readonly payload: Uint8Array;

  constructor(stack: Stack, ends: Ends, size: number) {
    this.stack = stack;
    this.ends = ends;
    this.payload = question(size);
  }

  abstract start(): void;

  receive(datagram: Incoming): boolean | DropReason {
    const quoted = undeliverable(datagram);
    if (!quoted) return this.receiveAnswer(datagram);
    // Only the first eight bytes of the transport header need be quoted, which is too few to decode as TCP.
    const port = quoted.tcp?.src ?? quoted.udp?.src ?? quoted.icmp?.id ?? read16(quoted.payload, 0);
    if (port !== this.ends.localPort) return false;
    this.conclude("rejected");
    return true;
  }

  protected abstract receiveAnswer(datagram: Incoming): boolean | DropReason;

  protected conclude(verdict: Verdict): void {
    if (this.verdict === "dropped") this.verdict = verdict;
  }

  /** A connected socket hears only the address that it spoke to. */
  protected wrongSender({ ip }: Incoming, port: number): DropReason | undefined {
    const { remote, remotePort } = this.ends;
    if (isSameIp(ip.src, remote) && port === remotePort) return undefined;
    const [asked, answered] = [formatSocket(remote, remotePort), formatSocket(ip.src, port)];
    return {
      code: "reply-not-translated",
      text: `${this.stack.config.name} spoke to ${asked}, but the reply came from ${answered}`,
    };
  }
}

export class PingClient extends Client {
  start(): void {
    const { local, localPort, remote, ttl } = this.ends;
    const icmp = { type: icmpTypes(local.version).echoRequest, id: localPort, seq: 1 };
    this.stack.send({ ip: { src: local, dst: remote, ttl }, icmp, payload: this.payload }, "request");
  }

  /** Like the real program, it takes a reply from any address. */
  protected receiveAnswer({ ip, icmp }: Incoming): boolean {
    if (icmp?.type !== icmpTypes(ip.src.version).echoReply || icmp.id !== this.ends.localPort) return false;
    this.conclude("reachable");
    return true;
  }
}

export class UdpClient extends Client {
  start(): void {
    const { local, localPort, remote, remotePort, ttl } = this.ends;
    const udp = { src: localPort, dst: remotePort };
    this.stack.send({ ip: { src: local, dst: remote, ttl }, udp, payload: this.payload }, "request");
  }

  protected receiveAnswer(datagram: Incoming): boolean | DropReason {
    if (datagram.udp?.dst !== this.ends.localPort) return false;
    const refusal = this.wrongSender(datagram, datagram.udp.src);
    if (!refusal) this.conclude("reachable");
    return refusal ?? true;
  }
}

/** Connects, sends its data a segment at a time, waits for each to be echoed, and closes. */
export class TcpClient extends Client {
  private readonly connection = new TcpConnection(this.stack, this.ends);
  private sent = 0;
  private echoed = 0;

  start(): void {
    this.connection.send(TcpFlag.syn, "request");
  }

  protected receiveAnswer(datagram: Incoming): boolean | DropReason {
    const { tcp, payload } = datagram;
    if (tcp?.dst !== this.ends.localPort) return false;
    const refusal = this.wrongSender(datagram, tcp.src);
    if (hasFlag(tcp, TcpFlag.rst)) {
      if (!refusal) this.conclude("rejected");
    } else if (refusal) sendReset(this.stack, datagram, tcp);
    else if (this.connection.accept(tcp, payload)) this.proceed(tcp, payload);
    return refusal ?? true;
  }

  private proceed(tcp: Tcp, payload: Uint8Array): void {
    this.echoed += payload.length;
    if (hasFlag(tcp, TcpFlag.syn | TcpFlag.fin)) this.connection.send(TcpFlag.ack, "other");
    if (this.verdict !== "dropped" || this.echoed < this.sent) return;
    if (this.sent < this.payload.length) {
      const segment = this.payload.subarray(this.sent, this.sent + this.connection.segmentSize);
      this.sent += segment.length;
      this.connection.send(TcpFlag.psh, "other", segment);
    } else {
      this.conclude("reachable");
      this.connection.send(TcpFlag.fin, "other");
    }
  }
}
