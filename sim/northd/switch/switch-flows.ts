/** All of a switch's flows, in batches that tend to change for different reasons. */
import type { LogicalSwitch } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { FlowBatch } from "../../lflow/logical-flow.ts";
import type { Context } from "../engine/context.ts";
import { type AclOwner, aclOwnersOf, filteringOf } from "../model/acls.ts";
import { addressesOf, linksOf } from "../model/links.ts";
import { hostsOf, switchOf, uplinksOf } from "../model/switch.ts";
import { batch } from "../pipeline/batch.ts";
import { switchIn, switchOut } from "../pipeline/stages.ts";
import { dhcpRelay } from "../support/later-features.ts";
import { aclDefaults, acls } from "./acls.ts";
import { arpResponder, isAnsweredFor, noAnswersToLocalnet, virtualPort } from "./arp-responder.ts";
import { connectionTracking } from "./connection-tracking.ts";
import { dhcp } from "./dhcp.ts";
import { dns } from "./dns.ts";
import { forwardingGroups, knownDestinations, macLearning, otherDestinations } from "./forwarding.ts";
import { healthChecks, switchLoadBalancers } from "./load-balancers.ts";
import { externalPort, vtepPort } from "./physical.ts";
import { portSecurity } from "./port-security.ts";
import { qos } from "./qos.ts";
import { routerArpSteering, routerDestinations } from "./router-links.ts";
import { snooping } from "./snooping.ts";

const switching = batch((context, flows, row: LogicalSwitch) => {
  const model = switchOf(context, row);
  portSecurity(flows, model);
  otherDestinations(flows, model);
  forwardingGroups(context, flows, model);
  snooping(context, flows, model);
});

const ports = batch((context, sink, row: LogicalSwitch) => {
  const model = switchOf(context, row);
  for (const port of model.ports) {
    const flows = sink.for(port);
    const hosts = hostsOf(port);
    knownDestinations(flows, port, hosts);
    macLearning(flows, port);
    if (!model.passesVlans && isAnsweredFor(context, port)) {
      arpResponder(flows, port, port.type === "router" ? addressesOf(context, port) : hosts);
    }
    if (port.dhcpv4_options || port.dhcpv6_options) dhcp(context, flows, model, port);
    if (port.type === "localnet") noAnswersToLocalnet(flows, port);
    else if (port.type === "virtual") virtualPort(context, flows, model, port);
    else if (port.type === "external") externalPort(context, flows, model, port);
    else if (port.type === "vtep") vtepPort(context, flows, model, port);
  }
});

const routers = batch((context, flows, row: LogicalSwitch) => {
  const uplinks = uplinksOf(context, row);
  for (const link of linksOf(context, row)) {
    routerDestinations(context, flows.for(link.switchPort), link, uplinks);
    routerArpSteering(context, flows.for(link.switchPort), link, uplinks);
  }
});

const services = batch((context, flows, row: LogicalSwitch) => {
  switchLoadBalancers(context, flows, row);
  healthChecks(context, flows, row);
  qos(context, flows, row);
  dns(context, flows, row);
  dhcpRelay(context, flows, row);
});

const defaults = batch((context, flows, row: LogicalSwitch) => {
  connectionTracking(context, flows, row);
  aclDefaults(context, flows, row);
  flows.passByDefault(switchIn);
  flows.passByDefault(switchOut);
});

// A port group's batch is shared by all the switches that it has ports on.
const trackedAcls = batch((context, flows, owner: AclOwner) => acls(context, flows, owner, true));
const untrackedAcls = batch((context, flows, owner: AclOwner) => acls(context, flows, owner, false));

export function switchFlows(context: Context, row: LogicalSwitch): FlowBatch[] {
  const aclFlows = filteringOf(context, row).tracks ? trackedAcls : untrackedAcls;
  return [
    ...[switching, ports, routers, services].map((part) => part(context, row)),
    ...aclOwnersOf(context, row).map((owner) => aclFlows(context, owner)),
    defaults(context, row),
  ];
}
