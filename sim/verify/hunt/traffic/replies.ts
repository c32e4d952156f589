/** What a station might send back, built from the frame as it was delivered. */
import type { DatagramLayers, DecodedFrame, Ip, Tcp } from "../../../../datapath/packet/layers.ts";
import { Icmp6Type, IcmpType, TcpFlag } from "../../../../datapath/packet/protocols.ts";
import type { Dice } from "../dice.ts";
import type { Station } from "../network/cloud.ts";
import { advertisement } from "./neighbors.ts";
import { framed, ip, mac, type Outgoing } from "./wire.ts";

const { syn, ack, fin, rst, psh } = TcpFlag;
const QUOTED_BYTES = 200;
const DATA = new TextEncoder().encode("data");
/** Unreachable port, too big and time exceeded, as type, code and MTU. */
const ERRORS = {
  4: [
    [3, 3, 0],
    [3, 4, 1200],
    [11, 0, 0],
  ],
  6: [
    [1, 4, 0],
    [2, 0, 1280],
    [3, 0, 0],
  ],
};

export function neighborReply(
  station: Station,
  { eth, arp, ip: header, icmp, nd }: DecodedFrame,
): Outgoing | undefined {
  const isSolicitation = icmp?.type === Icmp6Type.neighborSolicitation;
  const [target, asker] = arp?.op === 1 ? [arp.tpa, arp.spa] : isSolicitation ? [nd?.target, header?.src] : [];
  if (!eth || !target || !asker || target.value !== ip(station.ips[target.version]).value) return undefined;
  return asker.value === target.value
    ? undefined
    : advertisement(station, target, { mac: arp?.sha ?? eth.src, ip: asker });
}

/** A station answers for any address that is sent to its MAC, as a router beyond it would. */
export function reply(dice: Dice, station: Station, frame: DecodedFrame): Outgoing | undefined {
  const { eth, ip: header } = frame;
  if (!eth || !header || header.fragment || eth.dst !== mac(station.mac)) return undefined;
  const answer = dice.chance(0.08) ? error(dice, frame, header) : transportReply(dice, frame, header);
  return answer && framed(station, eth.src, { ip: { src: header.dst, dst: header.src, id: 1 }, ...answer });
}

function isEcho({ icmp }: DecodedFrame, { src }: Ip, kind: "echoRequest" | "echoReply"): boolean {
  return icmp?.type === (src.version === 4 ? IcmpType : Icmp6Type)[kind];
}

function error(dice: Dice, frame: DecodedFrame, header: Ip): DatagramLayers | undefined {
  if (frame.icmp && !isEcho(frame, header, "echoRequest")) return undefined;
  const [type, code, seq] = dice.pick(ERRORS[header.src.version]);
  return { icmp: { type, code, seq }, payload: frame.datagram?.subarray(0, QUOTED_BYTES) ?? DATA };
}

function transportReply(dice: Dice, frame: DecodedFrame, header: Ip): DatagramLayers | undefined {
  const { tcp, udp, sctp, icmp, payload } = frame;
  const types = header.src.version === 4 ? IcmpType : Icmp6Type;
  if (tcp) return tcpReply(dice, tcp, payload.length);
  if (icmp && isEcho(frame, header, "echoRequest")) return { icmp: { ...icmp, type: types.echoReply }, payload };
  const isRequest = ((udp ?? sctp)?.src ?? 0) > ((udp ?? sctp)?.dst ?? 0);
  if (dice.chance(isRequest ? 0.05 : 0.55)) return undefined;
  if (udp) return { udp: { src: udp.dst, dst: udp.src }, payload };
  if (sctp) return { sctp: { src: sctp.dst, dst: sctp.src, tag: 1 }, payload };
  if (!icmp || !isEcho(frame, header, "echoReply")) return undefined;
  return { icmp: { ...icmp, type: types.echoRequest, seq: (icmp.seq ?? 0) + 1 }, payload };
}

function tcpReply(
  dice: Dice,
  { src, dst, flags, seq = 0, ack: acked = 0 }: Tcp,
  length: number,
): DatagramLayers | undefined {
  if (flags & rst) return undefined;
  const next = seq + length + (flags & (syn | fin) ? 1 : 0);
  const segment = (answer: number, payload: Uint8Array = new Uint8Array()): DatagramLayers => ({
    tcp: { src: dst, dst: src, flags: answer, seq: flags & ack ? acked : 5000, ack: next >>> 0, window: 8192 },
    payload,
  });
  if (dice.chance(0.06)) return segment(rst | ack);
  if (flags & syn) return segment(flags & ack ? ack : syn | ack);
  if (flags & fin) return dice.chance(0.8) ? segment(dice.pick([ack, fin | ack])) : undefined;
  if (dice.chance(0.35)) return undefined;
  return dice.chance(0.7) ? segment(psh | ack, DATA) : segment(fin | ack);
}
