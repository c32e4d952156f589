/** Frames that ask OVN itself for something. */
import { BROADCAST_MAC, type IpAddress, linkLocal, multicastMac } from "../../../../datapath/packet/address.ts";
import { concatBytes, ipBytes, macBytes } from "../../../../datapath/packet/bytes.ts";
import { DHCP_BROADCAST, DhcpOp, DhcpOption, DhcpType, encodeDhcp } from "../../../../datapath/packet/dhcp.ts";
import { Dhcpv6Option, encodeDhcpv6 } from "../../../../datapath/packet/dhcpv6.ts";
import { DnsType, encodeDomainName } from "../../../../datapath/packet/dns.ts";
import type { DatagramLayers } from "../../../../datapath/packet/layers.ts";
import { Icmp6Type, NdOption } from "../../../../datapath/packet/protocols.ts";
import type { Cloud, Station } from "../network/cloud.ts";
import { DOMAIN } from "../network/services.ts";
import { framed, ip, mac, type Outgoing } from "./wire.ts";

const GROUPS = { 4: ["239.1.1.1", "239.1.1.1", "239.2.2.2", "224.0.0.251"], 6: ["ff0a::1:1", "ff0a::1:1", "ff02::1"] };
const MEMBERSHIP = { 4: [0x16, 0x16, 0x16, 0x17], 6: [131, 131, 131, 132] };
const ROUTER_ALERT = [{ type: 0, data: Uint8Array.of(5, 2, 0, 0, 1, 0) }];

function toGroup(from: Station, src: IpAddress, dst: IpAddress, ttl: number, rest: DatagramLayers): Outgoing {
  return framed(from, multicastMac(dst), { ip: { src, dst, ttl }, ...rest });
}

export function dhcpRequest({ dice }: Cloud, from: Station): Outgoing {
  const { discover, request, inform, release, decline } = DhcpType;
  const type = dice.pick([discover, discover, discover, request, request, request, inform, release, decline]);
  const own = ip(dice.chance(0.85) ? from.ips[4] : "10.9.9.9");
  const src = type === discover || dice.chance(0.6) ? ip("0.0.0.0") : own;
  const options = [
    { code: DhcpOption.messageType, data: Uint8Array.of(type) },
    ...(src !== own && type !== discover ? [{ code: DhcpOption.requestedIp, data: ipBytes(own) }] : []),
  ];
  const header = {
    op: DhcpOp.request,
    xid: dice.uint32(),
    flags: dice.pick([0, DHCP_BROADCAST]),
    chaddr: mac(from.mac),
  };
  const payload = encodeDhcp({ ...header, ciaddr: src.value, yiaddr: 0n, siaddr: 0n, giaddr: 0n, options });
  const router = src === own && dice.chance(0.6) ? from.segment.routerPorts.at(0) : undefined;
  const dst = ip(router?.ips[4] ?? "255.255.255.255");
  return framed(from, router ? mac(router.mac) : BROADCAST_MAC, {
    ip: { src, dst },
    udp: { src: 68, dst: 67 },
    payload,
  });
}

export function dhcpv6Request({ dice }: Cloud, from: Station): Outgoing {
  const options = [
    { code: Dhcpv6Option.clientId, data: concatBytes([[0, 3, 0, 1], macBytes(mac(from.mac))]) },
    { code: Dhcpv6Option.iaNa, data: Uint8Array.of(0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0) },
  ].filter(() => dice.chance(0.9));
  const payload = encodeDhcpv6({
    type: dice.pick([1, 1, 3, 3, 4, 5, 8, 9, 11]),
    transaction: dice.below(1 << 24),
    options,
  });
  return toGroup(from, linkLocal(mac(from.mac)), ip("ff02::1:2"), 1, { udp: { src: 546, dst: 547 }, payload });
}

export function dnsQuestion({ dice }: Cloud): Uint8Array {
  const name = encodeDomainName(`${dice.pick(["db", "db", "DB", "www", "other"])}.${DOMAIN}`);
  const type = dice.pick([DnsType.a, DnsType.a, DnsType.aaaa, DnsType.any, DnsType.ptr]);
  return concatBytes([[0, 7, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0], name, [0, type, 0, 1]]);
}

export function routerSolicitation({ dice }: Cloud, from: Station): Outgoing {
  const own = mac(from.mac);
  const payload = concatBytes(dice.chance(0.8) ? [[NdOption.sourceMac, 1], macBytes(own)] : []);
  return toGroup(from, linkLocal(own), ip("ff02::2"), 255, { icmp: { type: Icmp6Type.routerSolicitation }, payload });
}

export function multicast(cloud: Cloud, from: Station): Outgoing {
  const { dice } = cloud;
  const version = cloud.version();
  const [src, group] = [ip(from.ips[version]), ip(dice.pick(GROUPS[version]))];
  const ttl = cloud.translatesMulticast ? 1 : dice.pick([1, 8, 8]);
  if (dice.chance(0.6)) return toGroup(from, src, group, ttl, { udp: { src: 5000, dst: 1000 } });
  const type = dice.pick(MEMBERSHIP[version]);
  if (version === 4) return toGroup(from, src, group, 1, { igmp: { type, group } });
  const header = { src: linkLocal(mac(from.mac)), dst: group, ttl: 1, extensions: ROUTER_ALERT };
  return framed(from, multicastMac(group), { ip: header, icmp: { type }, payload: ipBytes(group) });
}
