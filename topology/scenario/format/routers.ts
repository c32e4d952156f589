/** Logical routers with their ports, routes, policies and NAT, and the chassis that serve as their gateways. */

import { InputError } from "../../../datapath/base/errors.ts";
import { formatIp, parseIp, parsePrefix } from "../../../datapath/packet/address.ts";
import {
  list,
  oneOf,
  optional,
  pairs,
  record,
  refine,
  required,
  scalar,
  several,
  shortOrMap,
  type ValueOf,
} from "../shape.ts";
import { balancerFields } from "./load-balancers.ts";
import {
  address,
  addressHint,
  addressOrNetwork,
  boolean,
  mac,
  match,
  mtu,
  named,
  ofVersion,
  options,
  placedReference,
  placedText,
  prefix,
  priority,
  reference,
  seconds,
  text,
  type Named,
} from "./values.ts";

/** Chassis with their priorities: a list from the most preferred, or a map to numbers. */
const ranking = shortOrMap(
  refine(several(reference("chassis")), (names) => {
    if (new Set(names).size < names.length) throw new InputError("a chassis is listed twice");
    return names.map((name, index) => [name, names.length - index] as const);
  }),
  pairs(reference("chassis"), priority),
);

export const haGroup = refine(ranking, (members) => ({ members }));

const advertisements = record("router advertisements", {
  mode: required(oneOf("slaac", "dhcpv6_stateful", "dhcpv6_stateless"), "How guests are to get their addresses."),
  mtu: optional(mtu, "The MTU to advertise."),
  interval: optional(seconds, "Also advertise unasked, at most this far apart."),
  dnsServer: optional(ofVersion(6, address), "A DNS server to advertise."),
  options,
});

const switchPort = record("the switch's side of a router port", {
  name: optional(placedText, "Its name. By default SWITCH-ROUTER."),
  options,
});

const routerPortKeys = record("a router port", {
  ip: required(several(prefix), "Its addresses, each with the length of its network's prefix."),
  mac: optional(mac, "Its MAC address. Filled in by default."),
  switch: optional(reference("switch"), "The switch that it is attached to."),
  switchPort: optional(switchPort, "The switch's side of the link. Filled in by default."),
  peer: optional(placedReference("router port"), "The port of another router that it is attached to."),
  gatewayChassis: optional(ranking, "Makes it a gateway port: its chassis, from the most preferred."),
  haGroup: optional(reference("HA group"), "Makes it a gateway port, on the chassis of this group."),
  gatewayMtu: optional(mtu, "Answer larger packets with an ICMP error."),
  announceNat: optional(boolean, "Announce the router's NAT addresses and VIPs with gratuitous ARP.", false),
  routerAdvertisements: optional(advertisements, "Answer IPv6 router solicitations."),
  neighbors: optional(pairs(address, mac), "IP address: a MAC address that need not be resolved.", []),
  routeTable: optional(text, "The table of routes for packets that enter here."),
  enabled: optional(boolean, "A disabled port drops all traffic."),
  options,
});

const routerPort = refine(routerPortKeys, (port) => {
  if (port.ip.length === 0) throw new InputError("a router port needs an address");
  if (port.switch !== undefined && port.peer) throw new InputError('a router port has "switch" or "peer", not both');
  if (port.switch === undefined && (port.switchPort || port.announceNat)) {
    throw new InputError(`"${port.switchPort ? "switch-port" : "announce-nat"}" needs "switch"`);
  }
  if (port.gatewayChassis && port.haGroup !== undefined) {
    throw new InputError('a router port has "gateway-chassis" or "ha-group", not both');
  }
  return port;
});

const nextHop = scalar(
  'an IP address or "discard"',
  (written) => (written === "discard" || parseIp(written) ? written : undefined),
  {
    hint: addressHint,
  },
);

const routeKeys = record("a route", {
  prefix: required(addressOrNetwork, "The network that it leads to, such as 0.0.0.0/0."),
  nexthop: optional(several(nextHop), 'The next router, several for ECMP, or "discard".', []),
  outputPort: optional(
    reference("router port"),
    "The port to leave by. By default, the one on the next hop's network.",
  ),
  policy: optional(oneOf("dst-ip", "src-ip"), "Which address of a packet the prefix is for."),
  routeTable: optional(text, "The table that it belongs to.", ""),
  options,
});

const route = refine(routeKeys, (keys) => {
  if (keys.nexthop.length === 0 && keys.outputPort === undefined) {
    throw new InputError('a route needs "nexthop" or "output-port"');
  }
  return keys;
});

const policyKeys = record("a policy", {
  priority: required(priority, "The highest priority that matches decides."),
  match: required(match, "A logical match."),
  action: required(oneOf("allow", "drop", "reroute"), "What happens to a match."),
  nexthop: optional(several(refine(address, formatIp)), "Where to reroute to, or several for ECMP.", []),
  options,
});

const policy = refine(policyKeys, (keys) => {
  if ((keys.action === "reroute") !== keys.nexthop.length > 0) {
    throw new InputError('a policy has "nexthop" if, and only if, its action is reroute');
  }
  return keys;
});

const portRange = scalar("a range of ports such as 10000-20000", (written) => {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(written) ?? [];
  return Number(first) >= 1 && Number(first) <= Number(last) && Number(last) <= 65535 ? written : undefined;
});

const natKeys = record("a NAT rule", {
  type: required(oneOf("snat", "dnat", "dnat_and_snat"), "Which way it translates."),
  externalIp: required(address, "The address on the outside."),
  logicalIp: required(addressOrNetwork, "The address on the inside, or for snat a network."),
  logicalPort: optional(reference("port"), "Distributes a dnat_and_snat rule to the chassis of this port."),
  externalMac: optional(mac, "The MAC address of a distributed rule. Filled in by default."),
  externalPorts: optional(portRange, "The ports that translated connections may use.", ""),
  stateless: optional(boolean, "Rewrite the addresses of a dnat_and_snat rule without tracking connections."),
  gatewayPort: optional(reference("router port"), "The gateway port that it applies to, if there are several."),
  allowedExternalIps: optional(reference("address set"), "Translate only for outside addresses in this set."),
  exemptedExternalIps: optional(reference("address set"), "Do not translate for outside addresses in this set."),
  options,
});

const nat = refine(natKeys, (keys) => {
  const refuseIf = (isWrong: boolean, message: string): void => {
    if (isWrong) throw new InputError(message);
  };
  const isDistributed = keys.logicalPort !== undefined;
  refuseIf(parsePrefix(keys.logicalIp)?.version !== keys.externalIp.version, "NAT cannot change the IP version");
  refuseIf(keys.type !== "snat" && keys.logicalIp.includes("/"), 'only snat takes a network as its "logical-ip"');
  refuseIf(keys.type !== "dnat_and_snat" && isDistributed, 'only dnat_and_snat takes "logical-port"');
  refuseIf(keys.type !== "dnat_and_snat" && keys.stateless === true, "only dnat_and_snat can be stateless");
  refuseIf(keys.externalMac !== undefined && !isDistributed, '"external-mac" needs "logical-port"');
  refuseIf(
    keys.allowedExternalIps !== undefined && keys.exemptedExternalIps !== undefined,
    'a NAT rule has "allowed-external-ips" or "exempted-external-ips", not both',
  );
  return keys;
});

const forcedAddress = scalar('an IP address or "router_ip"', (written) =>
  written === "router_ip" || parseIp(written) ? written : undefined,
);

const forceSnat = record("forced SNAT", {
  dnat: optional(several(refine(address, formatIp)), "The source of packets that a DNAT rule has translated.", []),
  loadBalancer: optional(several(forcedAddress), 'The source of load-balanced packets, or "router_ip".', []),
});

export const router = record("a router", {
  chassis: optional(reference("chassis"), "Makes it a gateway router, which lives on this chassis alone."),
  ports: optional(named("router port", routerPort), "Its ports.", []),
  routes: optional(list(route), "Static routes.", []),
  policies: optional(list(policy), "Rules that overrule routes.", []),
  nat: optional(list(nat), "Address translation, for a router that has a gateway chassis.", []),
  forceSnat: optional(forceSnat, "Makes replies come back through this gateway router."),
  ...balancerFields,
  multicastRelay: optional(boolean, "Route multicast between switches that snoop IGMP."),
  enabled: optional(boolean, "A disabled router drops all traffic."),
  options,
});

export type RouterKeys = Named<ValueOf<typeof router>>;
export type RouterPortKeys = Named<ValueOf<typeof routerPort>>;
export type NatKeys = ValueOf<typeof nat>;
