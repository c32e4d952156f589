/** All of a router's flows, in batches that tend to change for different reasons. */
import type { LogicalRouter, LogicalRouterPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { FlowBatch } from "../../lflow/logical-flow.ts";
import type { Context } from "../engine/context.ts";
import { isGatewayPort, type Router, routerOf, type RouterPort, routerPortNamed } from "../model/router.ts";
import { batch } from "../pipeline/batch.ts";
import type { Flows } from "../pipeline/flows.ts";
import { routerIn, routerOut } from "../pipeline/stages.ts";
import { admissionDefaults, portAdmission } from "./admission.ts";
import { routerAdvertisements } from "./advertisements.ts";
import { answerForPort, answerForVips } from "./arp-responder.ts";
import { gatewayRedirect } from "./gateway-port.ts";
import { ipInput, unforwardable } from "./ip-input.ts";
import { routerLoadBalancers } from "./load-balancers.ts";
import { gatewayMtu } from "./mtu.ts";
import { multicastRelay } from "./multicast-relay.ts";
import { nat } from "./nat.ts";
import { learnFromArpRequests, neighborLearning } from "./neighbor-learning.ts";
import { hostNeighbors, routerNeighbors, unknownNeighbors } from "./next-hops.ts";
import { policies } from "./policies.ts";
import { connectedRoutes, routeTables, staticRoutes } from "./routing.ts";

type Feature<Subject> = (context: Context, flows: Flows, subject: Subject) => void;

function defaults(context: Context, flows: Flows, router: Router): void {
  admissionDefaults(flows, router);
  neighborLearning(flows, router);
  unforwardable(flows, router);
  routeTables(context, flows, router);
  unknownNeighbors(context, flows, router);
  flows.passByDefault(routerIn);
  flows.passByDefault(routerOut);
}

function portItself(context: Context, flows: Flows, port: RouterPort): void {
  portAdmission(context, flows, port);
  learnFromArpRequests(flows, port);
  ipInput(context, flows, port);
  answerForPort(context, flows, port);
  answerForVips(context, flows, port);
  routerAdvertisements(flows, port);
  connectedRoutes(context, flows, port);
  routerNeighbors(context, flows, port);
  gatewayMtu(context, flows, port);
  if (isGatewayPort(port)) gatewayRedirect(context, flows, port);
}

const routerFeatures: Feature<Router>[] = [staticRoutes, policies, nat, routerLoadBalancers, multicastRelay, defaults];
const routerBatches = routerFeatures.map((feature) =>
  batch((context, flows, row: LogicalRouter) => feature(context, flows, routerOf(context, row))),
);

const portFeatures: Feature<RouterPort>[] = [portItself, hostNeighbors];
const portBatches = portFeatures.map((feature) =>
  batch((context, flows, row: LogicalRouterPort) => {
    const port = routerPortNamed(context, context.nb.get(row, "name"));
    if (port) feature(context, flows, port);
  }),
);

export function routerFlows(context: Context, row: LogicalRouter): FlowBatch[] {
  const ports = [...routerOf(context, row).ports.values()];
  return [
    ...ports.flatMap((port) => portBatches.map((part) => part(context, port.row))),
    ...routerBatches.map((part) => part(context, row)),
  ];
}
