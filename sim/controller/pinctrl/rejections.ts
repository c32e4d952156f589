/**
 * ICMP errors, TCP resets and SCTP aborts. Each keeps the addresses of the packet that it answers, for the flow's
 * actions to exchange, except under `reject`. Transport headers are read as bytes, since a fragment may cut them.
 */
import { read16, read32, write16, write32 } from "../../../datapath/packet/bytes.ts";
import { adjustChecksum } from "../../../datapath/packet/checksum.ts";
import { Word } from "../../../datapath/packet/key.ts";
import type { DecodedFrame, Ethernet, FrameLayers, Ip } from "../../../datapath/packet/layers.ts";
import type { Packet } from "../../../datapath/packet/packet.ts";
import { HeaderSize, Icmp6Type, IcmpType, IpProto, TcpFlag } from "../../../datapath/packet/protocols.ts";
import type { Outcome } from "./outcome.ts";

/** An error quotes as much as fits in the frame size that every link of the IP version must carry. */
const QUOTE_LIMIT = {
  4: 576 - HeaderSize.ethernet - HeaderSize.ipv4 - HeaderSize.icmp,
  6: 1280 - HeaderSize.ethernet - HeaderSize.ipv6 - HeaderSize.icmp,
} as const;

const UNREACHABLE = {
  4: { protocol: IpProto.icmp, type: IcmpType.unreachable, hostCode: 1, portCode: 3 },
  6: { protocol: IpProto.icmp6, type: Icmp6Type.unreachable, hostCode: 1, portCode: 4 },
} as const;

const SctpChunk = { init: 1, abort: 6, tagIsReflected: 1 } as const;
const TCP_FLAGS_AT = 13;
const TRANSPORT_TTL = 63;
const NOT_IP = { refusal: "it is not IP" };

function headersFor(eth: Ethernet, { src, dst }: Ip, ttl: number): FrameLayers {
  return { eth: { src: eth.src, dst: eth.dst }, ip: { src, dst, ttl, dontFragment: true } };
}

function transportBytes({ data, l4, end }: Packet): Uint8Array {
  return data.subarray(l4 < 0 ? end : l4, end);
}

/** With `namesPort`, a UDP datagram is told that its port is unreachable, and not its host. */
export function icmpError({ eth, ip, datagram }: DecodedFrame, namesPort: boolean): Outcome {
  if (!eth || !ip || !datagram) return NOT_IP;
  const { version } = ip.src;
  const { type, hostCode, portCode } = UNREACHABLE[version];
  const isPlainUdp = ip.protocol === IpProto.udp && (version === 4 || !(ip.fragment ?? ip.extensions?.length));
  const layers = {
    ...headersFor(eth, ip, 255),
    eth: { src: eth.src, dst: eth.dst, vlans: eth.vlans?.slice(0, 1) },
    icmp: { type, code: namesPort && isPlainUdp ? portCode : hostCode },
    payload: datagram.subarray(0, QUOTE_LIMIT[version]),
  };
  return { name: "an ICMP error", layers };
}

/** Whatever the segment was, OVN answers as if to a SYN. */
export function tcpReset({ eth, ip }: DecodedFrame, packet: Packet): Outcome {
  const header = transportBytes(packet);
  if (!eth || !ip || header.length < HeaderSize.tcp) return { refusal: "it has no TCP header" };
  const ports = { src: packet.key[Word.tpDst], dst: packet.key[Word.tpSrc] };
  const tcp = { ...ports, flags: TcpFlag.rst | TcpFlag.ack, seq: 0, ack: (read32(header, 4) + 1) >>> 0, window: 0 };
  return { name: "a TCP reset", layers: { ...headersFor(eth, ip, TRANSPORT_TTL), tcp } };
}

/** The manuals' `tcp_reset;`, which OVN itself never had. It changes no address or port. */
export function tcpResetInPlace({ eth, ip, tcp, payload }: DecodedFrame): Outcome {
  if (!eth || !ip || !tcp) return { refusal: "it has no TCP header" };
  const { seq = 0, ack = 0 } = tcp;
  const numbers = tcp.flags & TcpFlag.ack ? { seq: ack } : { seq: 0, ack: (seq + payload.length) >>> 0 };
  const reset = { ...tcp, ...numbers, flags: TcpFlag.rst, options: undefined };
  return { name: "a TCP reset", layers: { eth, ip: { ...ip, ttl: 255 }, tcp: reset } };
}

/** An INIT has no verification tag yet, and is answered with the one that it proposes (RFC 4960, 8.4). */
export function sctpAbort({ eth, ip }: DecodedFrame, packet: Packet): Outcome {
  const bytes = transportBytes(packet);
  if (!eth || !ip || bytes.length < HeaderSize.sctp) return { refusal: "it has no SCTP header" };
  const chunk = bytes.subarray(HeaderSize.sctp);
  if (chunk[0] === SctpChunk.abort) return { refusal: "it is an abort itself" };
  const isNew = read32(bytes, 4) === 0 && chunk[0] === SctpChunk.init;
  const sctp = { src: read16(bytes, 2), dst: read16(bytes, 0), tag: read32(isNew ? chunk : bytes, 4) >>> 0 };
  const payload = Uint8Array.of(SctpChunk.abort, isNew ? 0 : SctpChunk.tagIsReflected, 0, 4);
  return { name: "an SCTP abort", layers: { ...headersFor(eth, ip, TRANSPORT_TTL), sctp, payload } };
}

/** Answering these could set two rejecting rules answering each other for ever. */
function isRejection({ protocol, src: { version } }: Ip, packet: Packet): boolean {
  if (protocol === IpProto.tcp) return (transportBytes(packet)[TCP_FLAGS_AT] & TcpFlag.rst) !== 0;
  const { type, protocol: icmp } = UNREACHABLE[version];
  return protocol === icmp && packet.key[Word.tpSrc] === type;
}

/** The refusal that suits the packet's protocol, addressed back to its sender. */
export function rejection(frame: DecodedFrame, packet: Packet): Outcome {
  const { eth, ip } = frame;
  if (!eth || !ip) return NOT_IP;
  if (isRejection(ip, packet)) return { refusal: "it is a rejection itself" };
  const turned = { ...frame, eth: { ...eth, src: eth.dst, dst: eth.src }, ip: { ...ip, src: ip.dst, dst: ip.src } };
  if (ip.protocol === IpProto.tcp) return tcpReset(turned, packet);
  return ip.protocol === IpProto.sctp ? sctpAbort(turned, packet) : icmpError(turned, true);
}

/** Writes the MTU into an ICMP error's header, in place. */
export function setFragmentMtu(packet: Packet, version: 4 | 6, mtu: number): void {
  const header = transportBytes(packet);
  if (packet.key[Word.ipProto] !== UNREACHABLE[version].protocol || header.length < HeaderSize.icmp) return;
  const before = read32(header, 4);
  if (version === 4) write16(header, 6, mtu);
  else write32(header, 4, mtu);
  adjustChecksum(header, 2, before, read32(header, 4));
}
