/** A sampled packet as IPFIX information elements, under their numbers in IANA's registry. */
import { VID_MASK } from "../bridge/normal/vlan.ts";
import type { Port } from "../bridge/port.ts";
import { be16, be32 } from "../packet/headers/writer.ts";
import { type Key, Word } from "../packet/key.ts";
import { EthType, HeaderSize, IpProto } from "../packet/protocols.ts";

/** Its number, its value, and how it differs from an element of IANA's with a fixed length. */
export type Element = readonly [id: number, value: readonly number[], kind?: { isText?: true; isPrivate?: true }];

export interface Observation {
  readonly key: Key;
  readonly domain: number;
  readonly point: number;
  readonly isEgress: boolean;
  readonly from: Port | undefined;
  readonly to: Port | undefined;
  /** The port whose tunnel, if it has one, is to be reported. */
  readonly tunnelPort: Port | undefined;
}

// prettier-ignore
const Id = {
  protocol: 4, tos: 5, sourcePort: 7, sourceIpv4: 8, input: 10, destinationPort: 11, destinationIpv4: 12, output: 14,
  sourceIpv6: 27, destinationIpv6: 28, flowLabel: 31, sourceMac: 56, vlan: 58, ipVersion: 60, direction: 61,
  destinationMac: 80, interfaceName: 82, point: 138, icmpType: 176, icmpCode: 177, icmp6Type: 178, icmp6Code: 179,
  ttl: 192, dscp: 195, ethernetHeaderLength: 240, vlanPriority: 244, ethernetType: 256,
} as const;
// prettier-ignore
const PrivateId = {
  tunnelType: 891, tunnelKey: 892, source: 893, destination: 894, protocol: 895, destinationPort: 897, virtualId: 898,
} as const;
/** The code of each type of tunnel, and the bytes of its key. */
const TUNNELS = { vxlan: [1, 3], gre: [2, 4], lisp: [3, 3], stt: [4, 8], geneve: [7, 3] } as const;
const LONGEST_TEXT = 254;
const PRIVATE = { isPrivate: true } as const;

function bytesAt(key: Key, word: number, count: number): number[] {
  return [...key.subarray(word, word + count)].flatMap(be32);
}

function text(value: string): number[] {
  return [...Buffer.from(value).subarray(0, LONGEST_TEXT)];
}

export function elementsOf(observation: Observation, virtualId: string | undefined): Element[] {
  const { key, point, isEgress, from, to } = observation;
  const tci = key[Word.vlanTci];
  const elements: Element[] = [
    [Id.point, be32(point)],
    [Id.direction, [Number(isEgress)]],
    [Id.sourceMac, bytesAt(key, Word.ethSrc, 2).slice(2)],
    [Id.destinationMac, bytesAt(key, Word.ethDst, 2).slice(2)],
    [Id.ethernetType, be16(key[Word.ethType])],
    [Id.ethernetHeaderLength, [HeaderSize.ethernet + (tci ? HeaderSize.vlan : 0)]],
    [Id.input, be32(from?.ifindex ?? 0)],
    [Id.interfaceName, text(from?.name ?? ""), { isText: true }],
    [Id.output, be32(to?.ifindex ?? 0)],
  ];
  if (tci) elements.push([Id.vlan, be16(tci & VID_MASK)], [Id.vlanPriority, [tci >> 13]]);
  elements.push(...ipElements(key), ...tunnelElements(observation));
  if (virtualId !== undefined) elements.push([PrivateId.virtualId, text(virtualId), { ...PRIVATE, isText: true }]);
  return elements;
}

function ipElements(key: Key): Element[] {
  const isIpv4 = key[Word.ethType] === EthType.ipv4;
  if (!isIpv4 && key[Word.ethType] !== EthType.ipv6) return [];
  const [protocol, source, destination] = [key[Word.ipProto], key[Word.tpSrc], key[Word.tpDst]];
  const elements: Element[] = [
    [Id.ipVersion, [isIpv4 ? 4 : 6]],
    [Id.ttl, [key[Word.ipTtl]]],
    [Id.protocol, [protocol]],
    [Id.dscp, [key[Word.ipTos] >> 2]],
    [Id.tos, [key[Word.ipTos]]],
    isIpv4 ? [Id.sourceIpv4, bytesAt(key, Word.ipSrc, 1)] : [Id.sourceIpv6, bytesAt(key, Word.ipv6Src, 4)],
    isIpv4 ? [Id.destinationIpv4, bytesAt(key, Word.ipDst, 1)] : [Id.destinationIpv6, bytesAt(key, Word.ipv6Dst, 4)],
  ];
  if (!isIpv4) elements.push([Id.flowLabel, be32(key[Word.ipv6Label])]);
  if (protocol === IpProto.tcp || protocol === IpProto.udp || protocol === IpProto.sctp) {
    elements.push([Id.sourcePort, be16(source)], [Id.destinationPort, be16(destination)]);
  } else if (protocol === (isIpv4 ? IpProto.icmp : IpProto.icmp6)) {
    elements.push(
      [isIpv4 ? Id.icmpType : Id.icmp6Type, [source]],
      [isIpv4 ? Id.icmpCode : Id.icmp6Code, [destination]],
    );
  }
  return elements;
}

/** On the way in, the key holds the outer header. On the way out, the port's own settings come before it. */
function tunnelElements({ key, isEgress, tunnelPort }: Observation): Element[] {
  const tunnel = tunnelPort?.tunnel;
  if (!tunnel) return [];
  const [type, keySize] = TUNNELS[tunnel.type];
  const id = isEgress && tunnel.outKey ? bytesAt(tunnel.outKey, 0, 2) : bytesAt(key, Word.tunId, 2);
  const own = tunnelPort.bridge.switch.addresses.find(({ version }) => version === 4)?.value ?? 0n;
  const source = isEgress ? (tunnel.local?.[0] ?? Number(own)) : key[Word.tunSrc];
  const remote = tunnel.remote?.length === 1 ? tunnel.remote[0] : undefined;
  return [
    [PrivateId.source, be32(source), PRIVATE],
    [PrivateId.destination, be32((isEgress ? remote : undefined) ?? key[Word.tunDst]), PRIVATE],
    [PrivateId.protocol, [tunnel.service >> 16], PRIVATE],
    [PrivateId.destinationPort, be16(tunnel.dstPort), PRIVATE],
    [PrivateId.tunnelType, [type], PRIVATE],
    [PrivateId.tunnelKey, id.slice(-keySize), { ...PRIVATE, isText: true }],
  ];
}
