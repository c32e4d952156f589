/**
 * One direction of a connection, as a run of words.
 *
 * The addresses are interleaved, source word then destination word, so an IPv4 tuple ends after four words and
 * hashing or comparing one never touches the rest. Those four are spelled out, as a turn of a loop costs V8 five times
 * as much.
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
  /** The other words of IPv6 addresses. */
  rest: 4,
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

export function hashTuple(words: Int32Array, at: number): number {
  const kind = words[at + Tuple.kind];
  const rest = kind & IPV6 ? hashRest(words, at) : 0;
  return hashWords(kind, words[at + Tuple.ports], words[at + Tuple.src], words[at + Tuple.dst], rest);
}

export function hashWords(kind: number, ports: number, src: number, dst: number, rest: number): number {
  return finish(mix(mix(mix(mix(rest, dst), src), ports), kind)) | 0;
}

function hashRest(words: Int32Array, at: number): number {
  let hash = 0;
  for (let index = Tuple.size - 1; index >= Tuple.rest; index--) hash = mix(hash, words[at + index]);
  return hash;
}

export function isSameTuple(a: Int32Array, atA: number, b: Int32Array, atB: number): boolean {
  const kind = a[atA + Tuple.kind];
  return (
    a[atA + Tuple.ports] === b[atB + Tuple.ports] &&
    a[atA + Tuple.src] === b[atB + Tuple.src] &&
    a[atA + Tuple.dst] === b[atB + Tuple.dst] &&
    kind === b[atB + Tuple.kind] &&
    (!(kind & IPV6) || isSameRest(a, atA, b, atB))
  );
}

function isSameRest(a: Int32Array, atA: number, b: Int32Array, atB: number): boolean {
  for (let index = Tuple.rest; index < Tuple.size; index++) if (a[atA + index] !== b[atB + index]) return false;
  return true;
}

export function copyTuple(to: Int32Array, atTo: number, from: Int32Array, atFrom: number): void {
  const kind = (to[atTo + Tuple.kind] = from[atFrom + Tuple.kind]);
  to[atTo + Tuple.ports] = from[atFrom + Tuple.ports];
  to[atTo + Tuple.src] = from[atFrom + Tuple.src];
  to[atTo + Tuple.dst] = from[atFrom + Tuple.dst];
  if (kind & IPV6) for (let index = Tuple.rest; index < Tuple.size; index++) to[atTo + index] = from[atFrom + index];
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

/** Writes the tuple of the packets that answer `tuple`, which may be in its own place. */
export function reverseTuple(tuple: Int32Array, answer: Int32Array): void {
  const kind = (answer[Tuple.kind] = tuple[Tuple.kind]);
  const ports = tuple[Tuple.ports];
  answer[Tuple.ports] = isIcmp(kind) ? (ports & ~0xffff) | icmpCounterpart(kind, ports & 0xffff) : swapPorts(ports);
  swapWords(tuple, answer, Tuple.src);
  if (kind & IPV6) for (let index = Tuple.rest; index < Tuple.size; index += 2) swapWords(tuple, answer, index);
}

export function swapPorts(ports: number): number {
  return (ports << 16) | (ports >>> 16);
}

function swapWords(from: Int32Array, to: Int32Array, at: number): void {
  const first = from[at];
  to[at] = from[at + 1];
  to[at + 1] = first;
}
