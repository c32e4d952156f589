import { concatBytes } from "./bytes.ts";
import { encodeArp } from "./headers/arp.ts";
import { encodeBfd } from "./headers/bfd.ts";
import { encodeEthernet } from "./headers/ethernet.ts";
import { encodeIcmp, encodeIgmp, encodeNeighborDiscovery } from "./headers/icmp.ts";
import { encodeIpv4, encodeIpv6 } from "./headers/ip.ts";
import { encodeSctp, encodeTcp, encodeUdp } from "./headers/transport.ts";
import { encodeTunnel } from "./headers/tunnel.ts";
import type { DatagramLayers, FrameLayers, Ip } from "./layers.ts";
import { ArpOp, EthType, IpProto } from "./protocols.ts";

/** Reserved for experiments (RFC 3692), and used here when the layers name nothing else. */
const EXPERIMENTAL_ETHERTYPE = 0x88b5;
const EXPERIMENTAL_PROTOCOL = 253;

/** The frame's bytes, with right lengths and checksums. It is not padded to Ethernet's minimum size. */
export function encodeFrame(layers: FrameLayers): Uint8Array {
  const frame = encodeEthernet(layers.eth, ethTypeOf(layers), encodeDatagram(layers));
  return layers.padding ? concatBytes([frame, layers.padding]) : frame;
}

/** What follows the Ethernet header. */
export function encodeDatagram(layers: DatagramLayers): Uint8Array {
  const { arp, ip } = layers;
  const body = encodeApplication(layers);
  if (arp) return concatBytes([encodeArp(arp), body]);
  if (!ip) return body;
  const encode = ip.src.version === 4 ? encodeIpv4 : encodeIpv6;
  return encode(ip, ip.protocol ?? protocolOf(layers, ip), encodeTransport(layers, ip, body));
}

function ethTypeOf({ eth, arp, ip }: FrameLayers): number {
  if (eth.type !== undefined) return eth.type;
  if (arp) return arp.op === ArpOp.reverseRequest || arp.op === ArpOp.reverseReply ? EthType.rarp : EthType.arp;
  if (ip) return ip.src.version === 4 ? EthType.ipv4 : EthType.ipv6;
  return EXPERIMENTAL_ETHERTYPE;
}

function protocolOf({ tcp, udp, sctp, icmp, igmp, tunnel }: DatagramLayers, ip: Ip): number {
  if (tcp) return IpProto.tcp;
  if (udp) return IpProto.udp;
  if (sctp) return IpProto.sctp;
  if (icmp) return ip.src.version === 4 ? IpProto.icmp : IpProto.icmp6;
  if (igmp) return IpProto.igmp;
  return tunnel?.type === "gre" ? IpProto.gre : EXPERIMENTAL_PROTOCOL;
}

function encodeTransport({ tcp, udp, sctp, icmp, igmp }: DatagramLayers, ip: Ip, body: Uint8Array): Uint8Array {
  if (tcp) return encodeTcp(tcp, ip, body);
  if (udp) return encodeUdp(udp, ip, body);
  if (sctp) return encodeSctp(sctp, body);
  if (icmp) return encodeIcmp(icmp, ip, body);
  return igmp ? encodeIgmp(igmp, body) : body;
}

function encodeApplication({ nd, bfd, tunnel, payload = new Uint8Array(0) }: DatagramLayers): Uint8Array {
  if (nd) return encodeNeighborDiscovery(nd, payload);
  if (bfd) return concatBytes([encodeBfd(bfd), payload]);
  return tunnel ? encodeTunnel(tunnel, payload) : payload;
}
