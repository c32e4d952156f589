/** The routing table: connected networks, static routes, and groups of equal routes. */
import type { LogicalRouter } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derived } from "../engine/context.ts";
import { type Address, isLinkLocal, subnet } from "../model/addresses.ts";
import { routableAddresses } from "../model/advertised.ts";
import { routersBeside } from "../model/links.ts";
import { isOn } from "../model/options.ts";
import { type Router, routerOf, type RouterPort } from "../model/router.ts";
import { type Hop, type StaticRoute, staticRoutesOf } from "../model/routes.ts";
import { actions, all, always, type Code, match, next, verbatim } from "../pipeline/code.ts";
import type { Flows, Refusal } from "../pipeline/flows.ts";
import { routerReg } from "../pipeline/registers.ts";
import { routerIn, type Stage } from "../pipeline/stages.ts";
import { learnedRoutes } from "../support/later-features.ts";
import { symmetricReply } from "./symmetric-reply.ts";

const { routeTable, ecmpGroup, ecmpMember } = routerReg;

/** Breaks ties between prefixes of one length. */
const RANK = { source: 0, static: 1, connected: 2 };

function priorityOf({ length }: Address, kind: keyof typeof RANK): number {
  return length * 3 + RANK[kind];
}

export function leaveBy({ port, source, via }: Hop): Code {
  const { family } = source;
  const hop = actions`${family.nextHop} = ${via ?? actions`${family}.dst`}; ${family.ownAddress} = ${source};`;
  return actions`${hop} eth.src = ${port.mac}; outport = ${port};`;
}

/** Picks one of a group's members by a hash of the connection. */
export function selectMember(group: number, count: number): Code {
  const members = verbatim(Array.from({ length: count }, (_, index) => index + 1).join(", "));
  return actions`${ecmpGroup} = ${group}; ${ecmpMember} = select(${members});`;
}

export function isMember(group: number, index: number): Code {
  return match`${ecmpGroup} == ${group} && ${ecmpMember} == ${index + 1}`;
}

/** Passes packets that had only one way to go through a stage that resolves groups. */
export function ecmpDefaults(flows: Flows, stage: Stage): void {
  flows.add(stage, 150, match`${ecmpGroup} == 0`, next);
  flows.drop(stage, 0, always, { code: "no-route", text: "the next hop that was picked does not exist" });
}

function forward(flows: Flows, priority: number, packets: Code, prefix: Address, hop: Hop): void {
  // Every port has the same link-local network, so the packet stays on the link that it came from.
  const scoped = all(isLinkLocal(prefix) && match`inport == ${hop.port}`, packets);
  const send = actions`ip.ttl--; ${ecmpGroup} = 0; ${leaveBy(hop)} flags.loopback = 1; next;`;
  flows.add(routerIn.ip_routing, priority, scoped, send);
}

function onLink(flows: Flows, port: RouterPort, prefix: Address, source: Address): void {
  const packets = match`${prefix.family}.dst == ${subnet(prefix)}`;
  forward(flows, priorityOf(prefix, "connected"), packets, prefix, { port, source, via: undefined });
}

/** Routes to a port's networks, and to the addresses that other routers on its switch offer with `add_route`. */
export function connectedRoutes(context: Context, flows: Flows, port: RouterPort): void {
  for (const network of port.networks) onLink(flows, port, network, network);
  const source = port.networks.find(({ version }) => version === 4);
  if (!source) return;
  for (const { routerPort } of routersBeside(context, port)) {
    const offered = routableAddresses(context, routerPort).flatMap(({ ips }) => ips);
    for (const ip of offered) if (ip.version === 4) onLink(flows, port, ip, source);
  }
}

/** A number for each route table's name. The main table, which has none, is 0. */
const tableNumbers = derived((context, row: LogicalRouter): ReadonlyMap<string, number> => {
  const chosen = [...routerOf(context, row).ports.values()].map((port) => port.row.options.get("route_table") ?? "");
  const filled = staticRoutesOf(context, row).usable.map((route) => route.row.route_table);
  return new Map([...new Set(["", ...chosen, ...filled])].map((name, number) => [name, number]));
});

export function routeTables(context: Context, flows: Flows, { row, name, ports }: Router): void {
  for (const port of ports.values()) {
    const table = tableNumbers(context, row).get(port.row.options.get("route_table") ?? "");
    if (!table) continue;
    flows
      .for(port.row)
      .add(routerIn.ip_routing_pre, 100, match`inport == ${port}`, actions`${routeTable} = ${table}; next;`);
  }
  flows.add(routerIn.ip_routing_pre, 0, always, actions`${routeTable} = 0; next;`);
  flows.drop(routerIn.ip_routing, 10550, match`nd_rs || nd_ra`, {
    code: "not-forwarded",
    text: `router ${name} does not forward router solicitations or advertisements, and has no answer on this port`,
  });
  const noRoute = { code: "no-route", text: `router ${name} has no route to the destination` } as const;
  flows.drop(routerIn.ip_routing, 0, always, learnedRoutes(context, row) ?? noRoute);
  ecmpDefaults(flows, routerIn.ip_routing_ecmp);
}

/** Routes that match the same packets. */
interface RouteGroup {
  readonly packets: Code;
  readonly priority: number;
  readonly routes: StaticRoute[];
}

function groupRoutes(context: Context, router: Router): RouteGroup[] {
  const groups = new Map<string, RouteGroup>();
  for (const route of staticRoutesOf(context, router.row).usable) {
    const { row, prefix } = route;
    const byDestination = row.options.get("origin") === "connected" ? "connected" : "static";
    const kind = row.policy === "src-ip" ? "source" : byDestination;
    const table = tableNumbers(context, router.row).get(row.route_table) ?? 0;
    const packets = all(
      (table !== 0 || kind === "static") && match`${routeTable} == ${table}`,
      match`${prefix.family}.${kind === "source" ? match`src` : match`dst`} == ${subnet(prefix)}`,
    );
    const group = groups.get(packets) ?? { packets, priority: priorityOf(prefix, kind), routes: [] };
    groups.set(packets, group);
    group.routes.push(route);
  }
  return [...groups.values()];
}

export function staticRoutes(context: Context, sink: Flows, router: Router): void {
  let groupCount = 0;
  for (const group of groupRoutes(context, router)) {
    const { packets, priority, routes } = group;
    const [{ row, prefix, hop }] = routes;
    const flows = sink.for(row);
    if (routes.length > 1) equalRoutes(context, flows, router, group, ++groupCount);
    else if (hop !== "discard") forward(flows, priority, packets, prefix, hop);
    else flows.drop(routerIn.ip_routing, priority, packets, discarded(router, prefix));
  }
}

function discarded({ name }: Router, prefix: Address): Refusal {
  return { code: "discard-route", text: `router ${name}'s route for ${subnet(prefix)} discards packets` };
}

function equalRoutes(context: Context, sink: Flows, router: Router, group: RouteGroup, id: number): void {
  const { packets, priority, routes } = group;
  sink.add(
    routerIn.ip_routing,
    priority,
    packets,
    actions`ip.ttl--; flags.loopback = 1; ${selectMember(id, routes.length)}`,
  );
  const symmetricPorts = new Set<RouterPort>();
  routes.forEach((route, index) => {
    const { row, prefix, hop } = route;
    const flows = sink.for(row);
    if (hop === "discard")
      return flows.drop(routerIn.ip_routing_ecmp, 100, isMember(id, index), discarded(router, prefix));
    flows.add(routerIn.ip_routing_ecmp, 100, isMember(id, index), actions`${leaveBy(hop)} next;`);
    if (router.chassis === undefined || !isOn(row.options, "ecmp_symmetric_reply") || symmetricPorts.has(hop.port))
      return;
    symmetricPorts.add(hop.port);
    symmetricReply(context, flows, route, hop, packets);
  });
}
