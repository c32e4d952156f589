/**
 * One direction of a connection, as a run of words.
 *
 * The addresses are interleaved, source word then destination word, so an IPv4 tuple ends after four words and
 * hashing or comparing one never touches the rest.
 */
import { finish, mix } from "../base/random.ts";
import { Icmp6Type, IcmpType, IpProto } from "../packet/protocols.ts";

export const Tuple = {
  /** The zone in the top half, then `IPV6`, then the IP protocol in the low byte. */
  kind: 0,
  /** Source and destination port; for ICMP, the ID and the type. */
  ports: 1,
  src: 2,
  dst: 3,
  size: 10,
} as const;

export const IPV6 = 0x100;

export function zoneOf(kind: number): number {
  return kind >>> 16;
}

export function protocolOf(kind: number): number {
  return kind & 0xff;
}

export function isIcmp(kind: number): boolean {
  return protocolOf(kind) === (kind & IPV6 ? IpProto.icmp6 : IpProto.icmp);
}

/** Open vSwitch 3.1 tells SCTP associations apart by their addresses alone, as it does unknown protocols. */
export function hasPorts(kind: number): boolean {
  return protocolOf(kind) === IpProto.tcp || protocolOf(kind) === IpProto.udp;
}

export function addressWords(kind: number): number {
  return kind & IPV6 ? 4 : 1;
}

export function tupleWords(kind: number): number {
  return kind & IPV6 ? Tuple.size : 4;
}

export function hashTuple(words: Int32Array, at: number): number {
  let hash = 0;
  for (let index = tupleWords(words[at]) - 1; index >= 0; index--) hash = mix(hash, words[at + index]);
  return finish(hash) | 0;
}

export function isSameTuple(a: Int32Array, atA: number, b: Int32Array, atB: number): boolean {
  for (let index = tupleWords(a[atA]) - 1; index >= 0; index--) if (a[atA + index] !== b[atB + index]) return false;
  return true;
}

export function isIcmpRequest(kind: number, type: number): boolean {
  if (kind & IPV6) return type === Icmp6Type.echoRequest;
  return type === IcmpType.echoRequest || type === IcmpType.timestamp || type === IcmpType.information;
}

/** The reply's type for a request and the request's for a reply. For any other message it is -1. */
export function icmpCounterpart(kind: number, type: number): number {
  if (!(kind & IPV6) && type === IcmpType.echoRequest) return IcmpType.echoReply;
  if (!(kind & IPV6) && type === IcmpType.echoReply) return IcmpType.echoRequest;
  if (isIcmpRequest(kind, type)) return type + 1;
  return type - 1 !== IcmpType.echoRequest && isIcmpRequest(kind, type - 1) ? type - 1 : -1;
}

/** Turns a tuple into that of the packets that answer it. */
export function reverseTuple(tuple: Int32Array): void {
  const kind = tuple[Tuple.kind];
  const ports = tuple[Tuple.ports];
  tuple[Tuple.ports] = isIcmp(kind)
    ? (ports & ~0xffff) | icmpCounterpart(kind, ports & 0xffff)
    : (ports << 16) | (ports >>> 16);
  for (let index = Tuple.src; index < tupleWords(kind); index += 2) {
    const src = tuple[index];
    tuple[index] = tuple[index + 1];
    tuple[index + 1] = src;
  }
}
