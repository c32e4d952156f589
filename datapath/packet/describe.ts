/** Frames in words, for traces and reports. */
import { formatIp, formatMac, formatSocket, type IpAddress } from "./address.ts";
import { decodeDatagram, decodeFrame } from "./decode.ts";
import { hex } from "./headers/reader.ts";
import { formatTcpFlags } from "./headers/transport.ts";
import { toHex } from "./hex.ts";
import type { Arp, DecodedFrame, FrameField, Icmp, Ip, TunnelHeader } from "./layers.ts";
import { Icmp6Type, IcmpType } from "./protocols.ts";

/** Frames inside more tunnels than this are shown as plain payload. */
const MAX_TUNNEL_DEPTH = 8;

type Names = Readonly<Record<number, string | undefined>>;

const ICMP_NAMES: Names = {
  [IcmpType.echoReply]: "echo reply",
  [IcmpType.unreachable]: "unreachable",
  [IcmpType.redirect]: "redirect",
  [IcmpType.echoRequest]: "echo request",
  [IcmpType.timeExceeded]: "time exceeded",
  [IcmpType.parameterProblem]: "parameter problem",
};

const ICMP6_NAMES: Names = {
  [Icmp6Type.unreachable]: "unreachable",
  [Icmp6Type.packetTooBig]: "packet too big",
  [Icmp6Type.timeExceeded]: "time exceeded",
  [Icmp6Type.parameterProblem]: "parameter problem",
  [Icmp6Type.echoRequest]: "echo request",
  [Icmp6Type.echoReply]: "echo reply",
  [Icmp6Type.routerSolicitation]: "router solicitation",
  [Icmp6Type.routerAdvertisement]: "router advertisement",
  [Icmp6Type.neighborSolicitation]: "neighbor solicitation",
  [Icmp6Type.neighborAdvertisement]: "neighbor advertisement",
};

const IGMP_NAMES: Names = { 0x11: "query", 0x12: "report", 0x16: "report", 0x17: "leave" };
const IGMP_V3_REPORT = 0x22;
const TUNNEL_NAMES = { geneve: "Geneve", vxlan: "VXLAN", gre: "GRE", stt: "STT" };

/** One line, such as `00:00:00:00:00:01 > 00:00:00:00:00:02, TCP 10.0.0.1:4000 > 10.0.0.2:80 SYN, ttl 64`. */
export function describeFrame(bytes: Uint8Array): string {
  return describeDecoded(decodeFrame(bytes), bytes.length);
}

function decodeInside(outer: TunnelHeader | undefined, bytes: Uint8Array, fields?: FrameField[]): DecodedFrame {
  return outer?.protocol === undefined ? decodeFrame(bytes, fields) : decodeDatagram(bytes, fields);
}

export function describeDecoded(frame: DecodedFrame, length: number, depth: number = 0): string {
  const { eth, ip, tunnel, payload, problems } = frame;
  const remark = problems.length > 0 ? ` (${problems.join(", ")})` : "";
  if (!eth && !ip) return `${length} bytes${remark}`;
  if (ip && tunnel && depth < MAX_TUNNEL_DEPTH) {
    const inner = describeDecoded(decodeInside(tunnel, payload), payload.length, depth + 1);
    return `${describeTunnel(tunnel, ip)}${remark}: ${inner}`;
  }
  let link = eth ? `${formatMac(eth.src)} > ${formatMac(eth.dst)}, ` : "";
  for (const { id } of eth?.vlans ?? []) link += `VLAN ${id}, `;
  const size = payload.length > 0 ? `, ${payload.length} ${payload.length === 1 ? "byte" : "bytes"}` : "";
  return `${link}${describeNetwork(frame)}${size}${remark}`;
}

function describeTunnel({ type, key, options = [] }: TunnelHeader, ip: Ip): string {
  const label = type === "geneve" || type === "vxlan" ? "VNI" : "key";
  return [
    `${TUNNEL_NAMES[type]} ${formatIp(ip.src)} > ${formatIp(ip.dst)}`,
    ...(key === undefined ? [] : [`${label} ${type === "stt" ? hex(key) : key}`]),
    ...options.map((option) => `option ${hex(option.optionClass)}/${hex(option.type)}=${toHex(option.data)}`),
  ].join(", ");
}

function describeNetwork(frame: DecodedFrame): string {
  const { eth, arp, ip } = frame;
  if (arp) return describeArp(arp);
  if (!ip) return `type ${hex(eth?.type ?? 0)}`;
  return `${describeIp(frame, ip)}, ttl ${ip.ttl}${ip.tos ? `, tos ${hex(ip.tos)}` : ""}`;
}

function describeArp({ op, sha, spa, tha, tpa }: Arp): string {
  if (op === 1) return `ARP who has ${formatIp(tpa)}, tell ${formatIp(spa)}`;
  if (op === 2) return `ARP ${formatIp(spa)} is at ${formatMac(sha)}`;
  if (op === 3) return `RARP who is ${formatMac(tha)}`;
  return `ARP opcode ${op} ${formatIp(spa)} > ${formatIp(tpa)}`;
}

function endpoint(address: IpAddress, port: number | undefined): string {
  return port === undefined ? formatIp(address) : formatSocket(address, port);
}

function describeIp({ tcp, udp, sctp, icmp, nd, igmp, bfd }: DecodedFrame, ip: Ip): string {
  const ports = tcp ?? udp ?? sctp;
  const ends = `${endpoint(ip.src, ports?.src)} > ${endpoint(ip.dst, ports?.dst)}`;
  if (bfd) return `BFD ${ends} ${bfd.state}`;
  if (tcp) return `TCP ${ends} ${formatTcpFlags(tcp.flags)}`;
  if (ports) return `${udp ? "UDP" : "SCTP"} ${ends}`;
  if (icmp && ip.src.version === 4) return `ICMP ${ends} ${describeIcmp(icmp, ICMP_NAMES)}`;
  if (icmp) return `ICMPv6 ${ends} ${describeIcmp(icmp, ICMP6_NAMES)}${nd ? ` for ${formatIp(nd.target)}` : ""}`;
  if (igmp?.type === IGMP_V3_REPORT) return `IGMP ${ends} version 3 report`;
  if (igmp) return `IGMP ${ends} ${IGMP_NAMES[igmp.type] ?? `type ${hex(igmp.type)}`} for ${formatIp(igmp.group)}`;
  const part = ip.fragment ? `, ${ip.fragment.more ? "" : "last "}fragment at ${ip.fragment.offset}` : "";
  return `IPv${ip.src.version} ${ends} protocol ${ip.protocol}${part}`;
}

function describeIcmp({ type, code }: Icmp, names: Names): string {
  return `${names[type] ?? `type ${type}`}${code ? ` code ${code}` : ""}`;
}

/** The frame's fields in order. Every byte belongs to exactly one. */
export function frameFields(bytes: Uint8Array): FrameField[] {
  return nestedFields(bytes, 0);
}

function nestedFields(bytes: Uint8Array, depth: number, outer?: TunnelHeader): FrameField[] {
  const fields: FrameField[] = [];
  const { tunnel, payload } = decodeInside(outer, bytes, fields);
  if (!tunnel || depth === MAX_TUNNEL_DEPTH) return fields;
  return fields.flatMap((field) =>
    field.name === "payload"
      ? nestedFields(payload, depth + 1, tunnel).map((inner) => ({
          ...inner,
          name: `inner.${inner.name}`,
          offset: field.offset + inner.offset,
        }))
      : field,
  );
}
