/** Datapaths whose flows are written by hand, straight into the southbound database. */

import { list, oneOf, optional, pairs, record, refine, required, several, type ValueOf } from "../shape.ts";
import { guestFields } from "./machines.ts";
import {
  integer,
  interfaceAddress,
  mac,
  match,
  named,
  options,
  placedReference,
  placedText,
  reference,
  text,
  vlan,
  type Named,
} from "./values.ts";

const LAST_TABLE = 32;

const actions = refine(placedText, (node, reading) => {
  reading.checkExpression(node, (languages) => languages.checkActions(node.text));
  return node.text.trim();
});

const flow = record("a logical flow", {
  table: optional(integer(0, LAST_TABLE), "Its table in the pipeline.", 0),
  priority: optional(integer(0, 65535), "The highest priority that matches decides.", 0),
  match: optional(match, "A logical match. By default, every packet.", "1"),
  actions: required(actions, "Logical actions, such as next;"),
  stage: optional(text, "A name for its table, in traces."),
});

const portType = oneOf("vif", "patch", "localport", "localnet", "l2gateway", "l3gateway", "gateway", "vtep");

const port = record("a port binding", {
  type: optional(portType, 'The kind of port. By default "patch" if it has a peer, and otherwise "vif".'),
  ip: optional(several(interfaceAddress), "Its addresses.", []),
  mac: optional(mac, "Its MAC address. Filled in by default."),
  chassis: optional(placedReference("chassis"), "Where a VIF is plugged in, or where a gateway lives."),
  peer: optional(placedReference("port"), "The port of another datapath that it is attached to."),
  parent: optional(reference("port"), "For a container: the port of the VM that it runs in."),
  network: optional(text, "The provider network of a localnet or l2gateway port."),
  vlan: optional(vlan, "The VLAN of a container, or on the provider network."),
  ...guestFields,
  options,
});

export const datapath = record("a datapath", {
  type: optional(oneOf("switch", "router"), "The kind of datapath.", "switch"),
  ports: optional(named("port", port), "Its ports.", []),
  multicastGroups: optional(pairs(placedText, several(placedReference("port"))), "Group: its ports.", []),
  ingress: optional(list(flow), "The flows of the ingress pipeline.", []),
  egress: optional(list(flow), "The flows of the egress pipeline.", []),
});

export type DatapathKeys = Named<ValueOf<typeof datapath>>;
export type BindingKeys = Named<ValueOf<typeof port>>;
