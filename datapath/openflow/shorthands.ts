import { EthType, IpProto } from "../packet/protocols.ts";

/** Words that stand for an Ethertype and perhaps an IP protocol. Where two mean the same, the first is printed. */
export const SHORTHANDS: ReadonlyMap<string, readonly [ethType: number, protocol?: number]> = new Map([
  ["icmp", [EthType.ipv4, IpProto.icmp]],
  ["tcp", [EthType.ipv4, IpProto.tcp]],
  ["udp", [EthType.ipv4, IpProto.udp]],
  ["sctp", [EthType.ipv4, IpProto.sctp]],
  ["ip", [EthType.ipv4]],
  ["ipv4", [EthType.ipv4]],
  ["ip4", [EthType.ipv4]],
  ["icmp6", [EthType.ipv6, IpProto.icmp6]],
  ["tcp6", [EthType.ipv6, IpProto.tcp]],
  ["udp6", [EthType.ipv6, IpProto.udp]],
  ["sctp6", [EthType.ipv6, IpProto.sctp]],
  ["ipv6", [EthType.ipv6]],
  ["ip6", [EthType.ipv6]],
  ["arp", [EthType.arp]],
  ["rarp", [EthType.rarp]],
  ["mpls", [0x8847]],
  ["mplsm", [0x8848]],
]);
