import type { IpVersion } from "../../datapath/packet/address.ts";
import { decodeDatagram } from "../../datapath/packet/codec.ts";
import type { DecodedFrame } from "../../datapath/packet/layers.ts";
import { Icmp6Type, IcmpType } from "../../datapath/packet/protocols.ts";
import { type Incoming, replyIp, type Stack } from "./socket.ts";

const PORT_UNREACHABLE = { 4: 3, 6: 4 } as const;

/** As much of a datagram as an error may quote and still fit the smallest MTU. */
const QUOTE_BYTES = { 4: 548, 6: 1232 } as const;

export function icmpTypes(version: IpVersion): typeof IcmpType | typeof Icmp6Type {
  return version === 4 ? IcmpType : Icmp6Type;
}

export function isEchoRequest({ ip, icmp }: Incoming): boolean {
  return icmp?.type === icmpTypes(ip.src.version).echoRequest;
}

export function answerEcho(stack: Stack, { ip, icmp, payload }: Incoming): void {
  stack.send({ ip: replyIp(ip), icmp: { ...icmp, type: icmpTypes(ip.src.version).echoReply }, payload }, "reply");
}

export function sendPortUnreachable(stack: Stack, { ip, datagram }: Incoming): void {
  const { version } = ip.src;
  const icmp = { type: icmpTypes(version).unreachable, code: PORT_UNREACHABLE[version] };
  stack.send({ ip: replyIp(ip), icmp, payload: datagram?.subarray(0, QUOTE_BYTES[version]) }, "error");
}

/** The datagram that an ICMP error complains of, if the error says that it cannot be delivered. */
export function undeliverable({ ip, icmp, payload }: Incoming): DecodedFrame | undefined {
  const types: readonly number[] =
    ip.src.version === 4 ? [IcmpType.unreachable] : [Icmp6Type.unreachable, Icmp6Type.packetTooBig];
  return icmp && types.includes(icmp.type) ? decodeDatagram(payload) : undefined;
}
