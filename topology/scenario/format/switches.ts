/** Logical switches, their ports, and the services that a switch gives them. */

import { InputError } from "../../../datapath/base/errors.ts";
import { formatIp, parseIp, parseMac, parsePrefix } from "../../../datapath/packet/address.ts";
import {
  list,
  mapOf,
  oneOf,
  optional,
  record,
  refine,
  required,
  scalar,
  several,
  variants,
  type Fields,
  type Placed,
  type Shape,
  type ValueOf,
  type Values,
} from "../shape.ts";
import { balancerFields } from "./load-balancers.ts";
import { guestFields } from "./machines.ts";
import { acls, qosRule } from "./rules.ts";
import {
  address,
  addressHint,
  boolean,
  interfaceAddress,
  mac,
  mtu,
  named,
  ofVersion,
  options,
  parseInterfaceAddress,
  placedReference,
  prefix,
  rate,
  reference,
  seconds,
  switchable,
  text,
  textMap,
  vlan,
  type InterfaceAddress,
  type Named,
} from "./values.ts";

const addressOrDynamic = scalar<InterfaceAddress | "dynamic">(
  'an IP address such as 10.0.0.5 or 10.0.0.5/24, or "dynamic"',
  (written) => (written === "dynamic" ? written : parseInterfaceAddress(written)),
  { hint: addressHint },
);

const securityEntry = scalar('true, false, or a MAC and the IP addresses that it may use: "MAC IP..."', (written) => {
  const [first, ...rest] = written.trim().split(/[\s,]+/);
  return parseMac(first) !== undefined && rest.every((ip) => parsePrefix(ip)) ? written : undefined;
});

const portSecurity: Shape<boolean | readonly string[]> = {
  read: (node, reading) =>
    (node.kind === "scalar" && /^(?:true|false)$/i.test(node.text) ? boolean : several(securityEntry)).read(
      node,
      reading,
    ),
  schema: () => ({ anyOf: [boolean.schema(), several(securityEntry).schema()] }),
};

const policing = record("a port's policing", {
  rate: required(rate, "The most that the port may send, in kbit/s."),
  burst: optional(rate, "The burst above that rate, in kbit."),
});

const identityFields = {
  ip: optional(several(addressOrDynamic), 'Its addresses, or "dynamic" to take them from the switch\'s subnet.', []),
  mac: optional(mac, "Its MAC address. Filled in by default."),
  portSecurity: optional(portSecurity, "Hold it to its own addresses, or to these entries.", false),
  dhcp: optional(boolean, "Whether the switch's DHCP servers answer it.", true),
};

const vmFields = {
  ...identityFields,
  ...guestFields,
  chassis: optional(placedReference("chassis"), "Where it is plugged in at the start."),
  unknown: optional(boolean, "Also take frames for MAC addresses that no port has.", false),
};

const providerFields = {
  network: required(text, "The provider network, as in a chassis's bridge-mappings."),
  vlan: optional(vlan, "The VLAN on that network."),
};

const commonFields = { enabled: optional(boolean, "A disabled port drops all traffic."), options };

function portOfType<const T extends string, F extends Fields>(
  type: T,
  fields: F,
): Shape<Placed<Values<F> & Values<typeof commonFields>> & { readonly type: T }> {
  const typeField =
    type === "vif" ? optional(oneOf(type), "The kind of port.") : required(oneOf(type), "The kind of port.");
  const keys = record(`a port of type ${type}`, { type: typeField, ...fields, ...commonFields });
  return refine(keys as Shape<Placed<Values<F> & Values<typeof commonFields>>>, (values) => ({ ...values, type }));
}

const vifKeys = portOfType("vif", {
  ...vmFields,
  parent: optional(reference("port"), "For a container: the port of the VM that it runs in."),
  vlan: optional(vlan, "For a container: the VLAN that tells it apart inside its VM. Filled in by default."),
  policing: optional(policing, "A limit on what it sends."),
});

const PORT_TYPES = {
  vif: refine(vifKeys, (port) => {
    if (port.parent === undefined && port.vlan !== undefined) {
      throw new InputError('"vlan" is for containers and provider networks', { hint: 'Add "parent" or "type".' });
    }
    if (port.parent !== undefined && port.chassis) {
      const hint = 'Remove "chassis".';
      throw new InputError("a container is wherever its parent is", { hint, source: port.chassis.source });
    }
    return port;
  }),
  localport: portOfType("localport", vmFields),
  localnet: portOfType("localnet", providerFields),
  l2gateway: portOfType("l2gateway", {
    ...providerFields,
    chassis: required(placedReference("chassis"), "The chassis that bridges the switch to the network."),
  }),
  external: portOfType("external", {
    ...identityFields,
    haGroup: required(reference("HA group"), "The chassis that answer its DHCP and DNS requests."),
  }),
  virtual: portOfType("virtual", {
    ip: required(
      refine(interfaceAddress, (ip) => [ip]),
      "The address that moves between its parents.",
    ),
    mac: identityFields.mac,
    parents: required(several(reference("port")), "The ports that may claim the address."),
  }),
  vtep: portOfType("vtep", {
    vtep: required(reference("VTEP gateway"), "The VTEP gateway."),
    vtepSwitch: optional(text, "The gateway's logical switch. By default, the name of this switch."),
  }),
};

const portType = oneOf(...(Object.keys(PORT_TYPES) as (keyof typeof PORT_TYPES)[]));

const port = variants(PORT_TYPES, (node, reading) => {
  const type = node.kind === "mapping" ? node.entries.get("type") : undefined;
  return type ? portType.read(type.value, reading) : "vif";
});

const dhcpv4 = record("a DHCPv4 server", {
  cidr: required(ofVersion(4, prefix), "The network whose ports it answers."),
  router: optional(ofVersion(4, address), "The gateway to offer. By default, the router on that network."),
  leaseTime: optional(seconds, "The length of a lease.", 3600),
  dnsServers: optional(several(ofVersion(4, address)), "DNS servers to offer.", []),
  domain: optional(text, "The domain name to offer."),
  mtu: optional(mtu, "The MTU to offer."),
  options,
});

const dhcpv6 = record("a DHCPv6 server", {
  cidr: required(ofVersion(6, prefix), "The network whose ports it answers."),
  stateless: optional(boolean, "Offer options but no address.", false),
  dnsServers: optional(several(ofVersion(6, address)), "DNS servers to offer.", []),
  domain: optional(text, "The search domain to offer."),
  options,
});

const querier = record("an IGMP querier", {
  ip: required(several(address), "The source of queries: an IPv4 address for IGMP, an IPv6 address for MLD."),
  mac: optional(mac, "The source MAC address of queries. Filled in by default."),
  interval: optional(seconds, "The time between queries."),
});

const igmp = record("IGMP snooping", {
  floodUnregistered: optional(boolean, "Flood traffic for groups that nobody has joined."),
  idleTimeout: optional(seconds, "How long a membership lasts without a report."),
  querier: optional(querier, "Send queries."),
});

const addressRange = scalar("an IPv4 address, or a range such as 10.0.0.2..10.0.0.9", (written) => {
  const ends = written.split("..");
  return ends.length <= 2 && ends.every((end) => parseIp(end)?.version === 4) ? written : undefined;
});

export const logicalSwitch = record("a switch", {
  ports: optional(named("port", port), "Its ports. Those that lead to routers are filled in.", []),
  acls,
  qos: optional(list(qosRule), "Rules that mark or limit traffic.", []),
  ...balancerFields,
  subnet: optional(ofVersion(4, prefix), "The network that dynamic IPv4 addresses come from."),
  excludeIps: optional(several(addressRange), "Addresses of that network that are never given out.", []),
  ipv6Prefix: optional(ofVersion(6, prefix), "The /64 network that dynamic IPv6 addresses come from."),
  dhcpv4: optional(several(dhcpv4), "DHCPv4 servers.", []),
  dhcpv6: optional(several(dhcpv6), "DHCPv6 servers.", []),
  dns: optional(mapOf(text, several(refine(address, formatIp))), "Host name: its addresses.", new Map()),
  igmp: optional(switchable(igmp), "Send multicast only to the ports that have joined its group."),
  otherConfig: optional(textMap, "Further settings, by their names in OVN's database.", new Map()),
});

export type SwitchKeys = Named<ValueOf<typeof logicalSwitch>>;
export type PortKeys = Named<ValueOf<typeof port>>;
