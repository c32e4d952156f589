import type { DropReason } from "../../datapath/bridge/trace.ts";
import { formatSocket } from "../../datapath/packet/address.ts";
import type { Tcp, Udp } from "../../datapath/packet/layers.ts";
import { TcpFlag } from "../../datapath/packet/protocols.ts";
import { answerEcho, isEchoRequest, sendPortUnreachable } from "./icmp.ts";
import { answerTo, type Incoming, replyIp, type Stack } from "./socket.ts";
import { hasFlag, sendReset, TcpConnection } from "./tcp.ts";

/** The echo services that every guest runs, over ICMP, UDP and TCP. */
export class Servers {
  private readonly stack: Stack;
  private readonly connections = new Map<string, { connection: TcpConnection; isClosing: boolean }>();

  constructor(stack: Stack) {
    this.stack = stack;
  }

  /** Answers the datagram, or says why it is refused. */
  receive(datagram: Incoming): DropReason | undefined {
    if (datagram.tcp) return this.receiveTcp(datagram, datagram.tcp);
    if (datagram.udp) return this.receiveUdp(datagram, datagram.udp);
    if (isEchoRequest(datagram)) answerEcho(this.stack, datagram);
    return undefined;
  }

  private receiveUdp(datagram: Incoming, { src, dst }: Udp): DropReason | undefined {
    if (!this.stack.config.listens("udp", dst)) {
      sendPortUnreachable(this.stack, datagram);
      return this.closedPort("UDP", dst);
    }
    const payload = answerTo(datagram.payload);
    if (payload) this.stack.send({ ip: replyIp(datagram.ip), udp: { src: dst, dst: src }, payload }, "reply");
    return undefined;
  }

  private receiveTcp(datagram: Incoming, tcp: Tcp): DropReason | undefined {
    const { ip, payload } = datagram;
    const name = `${formatSocket(ip.src, tcp.src)} to ${formatSocket(ip.dst, tcp.dst)}`;
    if (hasFlag(tcp, TcpFlag.rst)) {
      this.connections.delete(name);
      return undefined;
    }
    if (hasFlag(tcp, TcpFlag.syn) && !hasFlag(tcp, TcpFlag.ack)) return this.open(name, datagram, tcp);
    const state = this.connections.get(name);
    if (!state) {
      sendReset(this.stack, datagram, tcp);
      return { code: "no-connection", text: `${this.stack.config.name} has no TCP connection from ${name}` };
    }
    if (!state.connection.accept(tcp, payload)) return undefined;
    if (state.isClosing) this.connections.delete(name);
    else if (hasFlag(tcp, TcpFlag.fin)) state.connection.send(TcpFlag.fin, "other");
    else if (payload.length > 0) state.connection.send(TcpFlag.psh, "other", answerTo(payload) ?? payload);
    state.isClosing ||= hasFlag(tcp, TcpFlag.fin);
    return undefined;
  }

  private open(name: string, datagram: Incoming, tcp: Tcp): DropReason | undefined {
    if (!this.stack.config.listens("tcp", tcp.dst)) {
      sendReset(this.stack, datagram, tcp);
      return this.closedPort("TCP", tcp.dst);
    }
    if (this.connections.get(name)?.connection.isRepeat(tcp)) return undefined;
    const { src: remote, dst: local } = datagram.ip;
    const connection = new TcpConnection(this.stack, { local, localPort: tcp.dst, remote, remotePort: tcp.src });
    this.connections.set(name, { connection, isClosing: false });
    connection.accept(tcp, datagram.payload);
    connection.send(TcpFlag.syn, "reply");
    return undefined;
  }

  private closedPort(protocol: string, port: number): DropReason {
    return { code: "port-closed", text: `${this.stack.config.name} does not listen on ${protocol} port ${port}` };
  }
}
