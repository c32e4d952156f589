/** The top level of a scenario file. */

import { list, optional, record, type ValueOf } from "../shape.ts";
import { link } from "./links.ts";
import { loadBalancer, loadBalancerGroup } from "./load-balancers.ts";
import { datapath } from "./logical-flows.ts";
import { chassis, host, vtep } from "./machines.ts";
import { haGroup, router } from "./routers.ts";
import { addressSet, meter, portGroup } from "./rules.ts";
import { anyStep, placements } from "./steps.ts";
import { logicalSwitch } from "./switches.ts";
import { commands, integer, MAX_UINT32, named, placedText, text, textMap } from "./values.ts";

export const document = record("a scenario", {
  name: optional(text, "A title for reports."),
  seed: optional(integer(0, MAX_UINT32), "Decides all that is left to chance, such as UUIDs and backends."),
  chassis: optional(named("chassis", chassis), "Hypervisors and gateways.", []),
  hosts: optional(named("host", host), "Machines outside OVN.", []),
  vteps: optional(named("VTEP gateway", vtep), "Top-of-rack switches that speak VXLAN.", []),
  links: optional(named("link", link), "Cables between ports, hosts and provider networks.", []),
  switches: optional(named("switch", logicalSwitch), "Logical switches.", []),
  routers: optional(named("router", router), "Logical routers.", []),
  portGroups: optional(named("port group", portGroup), "Groups of ports, @NAME in a match.", []),
  addressSets: optional(named("address set", addressSet), "Sets of addresses, $NAME in a match.", []),
  loadBalancers: optional(named("load balancer", loadBalancer), "Load balancers, for switches and routers to use.", []),
  loadBalancerGroups: optional(named("load balancer group", loadBalancerGroup), "Lists of load balancers.", []),
  haGroups: optional(named("HA group", haGroup), "Chassis that stand in for each other, from the most preferred.", []),
  meters: optional(named("meter", meter), "Rate limits, for ACL logs to use.", []),
  options: optional(textMap, "Global northbound options, such as default_acl_drop.", new Map()),
  logicalFlows: optional(named("datapath", datapath), "Datapaths with hand-written flows, in place of northd's.", []),
  nbctl: optional(commands, "ovn-nbctl command lines, applied after the keys."),
  sbctl: optional(commands, "ovn-sbctl command lines."),
  northbound: optional(placedText, "A saved northbound database file to start from."),
  southbound: optional(placedText, "A saved southbound database file. Alone, its own logical flows run."),
  vifs: optional(placements, "Logical port: its chassis, for ports that are not placed elsewhere.", []),
  steps: optional(list(anyStep), "What to do, in order.", []),
});

export type Document = ValueOf<typeof document>;
