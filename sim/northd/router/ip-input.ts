/** The router as an IP host, and the packets that it refuses to forward. */
import { ones } from "../../../datapath/packet/address.ts";
import type { LogicalRouter } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derived } from "../engine/context.ts";
import { type Address, inFamily, subnet, toAddress } from "../model/addresses.ts";
import { vipsOn } from "../model/load-balancer.ts";
import { natsOf } from "../model/nat.ts";
import {
  forcedSources,
  forcesPortSource,
  hasGateway,
  type Router,
  routerOf,
  type RouterPort,
} from "../model/router.ts";
import { actions, all, type Code, match, next } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { families, type Family, ipv4, ipv6, routerReg } from "../pipeline/registers.ts";
import { routerIn } from "../pipeline/stages.ts";

const stage = routerIn.ip_input;
const expiring = match`ip.ttl == {0, 1} && !ip.later_frag`;

export function unforwardable(flows: Flows, { name, relaysMulticast }: Router): void {
  const keep = (priority: number, packets: Code, what: string): void =>
    flows.drop(stage, priority, packets, { code: "not-forwarded", text: `router ${name} does not forward ${what}` });
  const badSource = match`ip4.src_mcast || ip4.src == 255.255.255.255`;
  const reserved = match`ip4.src == 127.0.0.0/8 || ip4.dst == 127.0.0.0/8 || ip4.src == 0.0.0.0/8 || ip4.dst == 0.0.0.0/8`;
  flows.drop(stage, 100, match`${badSource} || ${reserved}`, {
    code: "martian",
    text: "the source is a multicast or broadcast address, or an address is in 0.0.0.0/8 or 127.0.0.0/8",
  });
  keep(85, match`arp || nd`, "ARP or neighbour discovery, and has no answer to this packet");
  flows.add(stage, 84, match`nd_rs || nd_ra`, next);
  keep(83, match`ip6.mcast_rsvd`, "reserved IPv6 multicast");
  if (relaysMulticast) flows.add(stage, 82, match`ip4.mcast || ip6.mcast`, next);
  else keep(82, match`ip4.mcast || ip6.mcast`, "multicast without mcast_relay");
  keep(50, match`eth.bcast`, "broadcasts");
  const expired = { code: "ttl-expired", text: `the TTL ran out at router ${name}` } as const;
  flows.drop(stage, 32, match`${expiring} && (ip4.mcast || ip6.mcast)`, expired);
  flows.drop(stage, 30, match`ip.ttl == {0, 1}`, expired);
}

export function ipInput(context: Context, flows: Flows, port: RouterPort): void {
  spoofedSources(flows, port);
  for (const family of families) {
    const own = inFamily(port.networks, family);
    if (own.length === 0) continue;
    echo(flows, family, own);
    timeExceeded(flows, port, own);
    notForwarded(context, flows, port, own);
    if (!hasGateway(port.router)) for (const ip of own) closedPorts(flows, port, ip);
  }
  for (const ip of inFamily(port.networks, ipv6)) {
    flows.drop(stage, 100, match`ip6.dst == ${ip} && udp.src == 547 && udp.dst == 546`, {
      code: "router-address",
      text: `router port ${port.name} takes DHCPv6 replies for itself`,
    });
  }
}

function spoofedSources(flows: Flows, port: RouterPort): void {
  const broadcast = (ip: Address): Address => toAddress({ version: 4, value: ip.value | ones(32 - ip.length) });
  const own = inFamily(port.networks, ipv4).flatMap((ip) => [ip, broadcast(ip)]);
  if (own.length === 0) return;
  flows.drop(stage, 100, match`ip4.src == ${own} && ${routerReg.loopedBack} == 0`, {
    code: "martian",
    text: `the source is router port ${port.name}'s own address, or its network's broadcast address`,
  });
}

function echo(flows: Flows, ip: Family, own: readonly Address[]): void {
  const [request, reply] = ip === ipv4 ? [8, 0] : [128, 129];
  const answer = actions`${ip}.dst <-> ${ip}.src; ip.ttl = 255; ${ip.icmp}.type = ${reply}; flags.loopback = 1; next;`;
  flows.add(stage, 90, match`${ip}.dst == ${own} && ${ip.icmp}.type == ${request} && ${ip.icmp}.code == 0`, answer);
}

/** The error goes straight back out of the port, unrouted. At a gateway port it comes from the packet's destination. */
function timeExceeded(flows: Flows, port: RouterPort, own: readonly Address[]): void {
  const { family: ip } = own[0];
  for (const source of ip === ipv4 ? [own[0]] : own.filter((address) => address !== port.linkLocal)) {
    const addresses = port.redirect
      ? actions`${ip}.dst <-> ${ip}.src;`
      : actions`${ip}.dst = ${ip}.src; ${ip}.src = ${source};`;
    const error = actions`${ip.icmp}.type = ${ip === ipv4 ? 11 : 3}; ${ip.icmp}.code = 0; ${addresses} ip.ttl = 254;`;
    const packets = all(
      match`inport == ${port} && ${ip}`,
      ip === ipv6 && match`ip6.src == ${subnet(source)}`,
      expiring,
    );
    flows.drop(stage, 31, packets, {
      code: "ttl-expired",
      text: `the TTL ran out at router ${port.router.name}, which answers with time exceeded`,
      actions: actions`${ip.icmp} { eth.dst <-> eth.src; ${error} outport = ${port}; flags.loopback = 1; output; };`,
    });
  }
}

/** A router serves nothing, and says so as a host would. */
function closedPorts(flows: Flows, { router }: RouterPort, address: Address): void {
  const { family: ip } = address;
  const text = `${address.text} is router ${router.name}'s own address, where nothing listens`;
  const packets = match`${ip} && ${ip}.dst == ${address} && !ip.later_frag`;
  const turn = actions`eth.dst <-> eth.src; ${ip}.dst <-> ${ip}.src;`;
  const refuse = (priority: number, which: Code, answer: Code): void =>
    flows.drop(stage, priority, which, { code: "router-reject", text, actions: answer });
  const unreachable = (type: number, code: number): Code =>
    actions`${ip.icmp} { ${turn} ip.ttl = 255; ${ip.icmp}.type = ${type}; ${ip.icmp}.code = ${code}; next; };`;
  refuse(80, match`${packets} && tcp`, actions`tcp_reset { ${turn} next; };`);
  refuse(80, match`${packets} && sctp`, actions`sctp_abort { ${turn} next; };`);
  refuse(80, match`${packets} && udp`, ip === ipv4 ? unreachable(3, 3) : unreachable(1, 4));
  refuse(70, packets, ip === ipv4 ? unreachable(3, 2) : unreachable(1, 3));
}

/** The addresses at which a router may have a connection to translate. */
const translatedAddresses = derived((context, row: LogicalRouter): ReadonlySet<string> => {
  const router = routerOf(context, row);
  const addresses = [
    ...natsOf(context, row).flatMap((nat) => (nat.row.type === "snat" ? nat.external : [])),
    ...forcedSources(router, "dnat"),
    ...forcedSources(router, "lb"),
    ...vipsOn(context, row).map(({ ip }) => ip),
  ];
  return new Set(addresses.map(({ text }) => text));
});

/** Traffic for the router's own address stops here, unless NAT may yet give it another destination. */
function notForwarded(context: Context, flows: Flows, { name, router }: RouterPort, own: readonly Address[]): void {
  const translated = translatedAddresses(context, router.row);
  const { family } = own[0];
  const plain = own.filter(({ text }) => !translated.has(text));
  const shared = own.filter(({ text }) => translated.has(text));
  if (plain.length > 0 && !forcesPortSource(router)) {
    flows.drop(stage, 60, match`${family}.dst == ${plain}`, {
      code: "router-address",
      text: `the destination is router port ${name}'s own address, which answers only ping`,
    });
  }
  if (shared.length > 0) {
    flows.drop(routerIn.arp_resolve, 2, match`${family}.dst == ${shared}`, {
      code: "nat-untranslated",
      text: `the destination is router port ${name}'s own address, and no NAT connection or VIP there matches the packet`,
    });
  }
}
