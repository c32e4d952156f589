import { decodeArp } from "./headers/arp.ts";
import { decodeBfd } from "./headers/bfd.ts";
import { decodeEthernet } from "./headers/ethernet.ts";
import { decodeIcmp, decodeIgmp } from "./headers/icmp.ts";
import { decodeIpv4, decodeIpv6 } from "./headers/ip.ts";
import { Reader } from "./headers/reader.ts";
import { decodeSctp, decodeTcp, decodeUdp } from "./headers/transport.ts";
import { decodeGeneve, decodeGre, decodeStt, decodeVxlan } from "./headers/tunnel.ts";
import { addressSum } from "./headers/writer.ts";
import type { DecodedFrame, FrameField } from "./layers.ts";
import { EthType, IpProto, WellKnownPort } from "./protocols.ts";

/** Linux used this port for VXLAN before one was assigned. */
const LEGACY_VXLAN_PORT = 8472;

/** Reads as many layers as are sound, and never throws. Each field is also added to `fields`, if that is given. */
export function decodeFrame(bytes: Uint8Array, fields?: FrameField[]): DecodedFrame {
  const reader = new Reader(bytes, fields);
  decodeEthernet(reader);
  const type = reader.layers.eth?.type;
  if (type === EthType.ipv4) decodeIpv4(reader);
  else if (type === EthType.ipv6) decodeIpv6(reader);
  else if (type === EthType.arp || type === EthType.rarp) decodeArp(reader);
  return decodeRest(reader);
}

/** Reads an IP datagram that has no Ethernet header, such as the one that an ICMP error quotes. */
export function decodeDatagram(bytes: Uint8Array, fields?: FrameField[]): DecodedFrame {
  const reader = new Reader(bytes, fields);
  if (bytes[0] >> 4 === 6) decodeIpv6(reader);
  else decodeIpv4(reader);
  return decodeRest(reader);
}

function decodeRest(reader: Reader): DecodedFrame {
  decodeTransport(reader);
  decodeApplication(reader);
  const { layers } = reader;
  layers.payload = reader.slice("payload", reader.remaining);
  layers.padding = reader.slice("padding", reader.bytes.length - reader.end);
  layers.problems = reader.problems;
  return layers as DecodedFrame;
}

function decodeTransport(reader: Reader): void {
  const { ip } = reader.layers;
  if (!ip || ip.fragment?.offset || ip.fragment?.more) return;
  const { version } = ip.src;
  reader.addressSum = addressSum(ip);
  if (ip.protocol === IpProto.tcp) decodeTcp(reader);
  else if (ip.protocol === IpProto.udp) decodeUdp(reader);
  else if (ip.protocol === IpProto.sctp) decodeSctp(reader);
  else if (ip.protocol === IpProto.gre) decodeGre(reader);
  else if (ip.protocol === IpProto.igmp && version === 4) decodeIgmp(reader);
  else if (ip.protocol === (version === 4 ? IpProto.icmp : IpProto.icmp6)) decodeIcmp(reader, version);
}

function decodeApplication(reader: Reader): void {
  const { tcp, udp } = reader.layers;
  if (udp?.dst === WellKnownPort.geneve) decodeGeneve(reader);
  else if (udp?.dst === WellKnownPort.vxlan || udp?.dst === LEGACY_VXLAN_PORT) decodeVxlan(reader);
  else if (udp?.dst === WellKnownPort.bfd) decodeBfd(reader);
  else if (tcp?.dst === WellKnownPort.stt) decodeStt(reader, tcp.seq ?? 0);
}
