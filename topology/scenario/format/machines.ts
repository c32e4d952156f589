/** What is physical: chassis, hosts outside OVN, and VTEP gateways. */

import { InputError } from "../../../datapath/base/errors.ts";
import { mapOf, oneOf, optional, pairs, record, refine, several } from "../shape.ts";
import {
  address,
  commands,
  integer,
  interfaceAddress,
  mac,
  placedReference,
  placedText,
  service,
  text,
  vlan,
} from "./values.ts";

export const chassis = record("a chassis", {
  ip: optional(address, "Its address on the underlay. By default the next free one from 192.168.0.1."),
  encap: optional(several(oneOf("geneve", "stt", "vxlan")), "The tunnel types that it offers.", ["geneve"]),
  bridgeMappings: optional(mapOf(text, text), "Provider network: the bridge that reaches it.", new Map()),
  tunnelPort: optional(placedText, "The port of its own switch that has its address, so that tunnels use its links."),
  vsctl: optional(commands, "ovs-vsctl command lines."),
  ofctl: optional(commands, "ovs-ofctl command lines."),
});

const gateways = refine(several(address), (addresses) => {
  if (new Set(addresses.map(({ version }) => version)).size < addresses.length) {
    throw new InputError("a guest has one default gateway for each IP version");
  }
  return addresses;
});

/** What hosts and the guests on ports have in common. */
export const guestFields = {
  gateway: optional(gateways, "The guest's default gateway. By default, the router on its network.", []),
  listen: optional(several(service), "The only services that the guest offers, such as tcp/80. By default, all."),
};

const hostKeys = record("a host", {
  network: optional(text, "The provider network that it is on."),
  vtep: optional(placedReference("VTEP gateway"), "The VTEP gateway that it is on, instead of a network."),
  port: optional(placedText, "The port of that VTEP gateway."),
  ip: optional(several(interfaceAddress), "Its addresses.", []),
  mac: optional(mac, "Its MAC address. Filled in by default."),
  vlan: optional(vlan, "The VLAN that it tags its frames with."),
  ...guestFields,
});

export const host = refine(hostKeys, (keys) => {
  const isOnVtep = keys.vtep !== undefined;
  if ((keys.network !== undefined && isOnVtep) || (keys.port !== undefined) !== isOnVtep) {
    throw new InputError('a host needs either "network", or "vtep" and "port"');
  }
  return keys;
});

const vtepPort = record("a VTEP port", {
  vlans: optional(mapOf(integer(0, 4095), text), "VLAN (0 for untagged frames): a VTEP logical switch.", new Map()),
});

export const vtep = record("a VTEP gateway", {
  ip: optional(address, "Its address on the underlay. Filled in by default."),
  ports: optional(pairs(placedText, vtepPort), "Its physical ports.", []),
  vtepctl: optional(commands, "vtep-ctl command lines."),
});
