import type {
  LogicalRouter,
  LogicalRouterPolicy,
  LogicalRouterStaticRoute,
} from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derived } from "../engine/context.ts";
import { type Address, readAddress, readNetwork } from "./addresses.ts";
import { addressToward, type Router, routerOf, type RouterPort } from "./router.ts";

/** A way out of a router. */
export interface Hop {
  readonly port: RouterPort;
  /** The router's own address on that port. */
  readonly source: Address;
  /** Missing when the destination itself is on the port's network. */
  readonly via: Address | undefined;
}

export interface StaticRoute {
  readonly row: LogicalRouterStaticRoute;
  readonly prefix: Address;
  readonly hop: Hop | "discard";
}

interface StaticRoutes {
  readonly usable: readonly StaticRoute[];
  /** Why each of the others is left out. */
  readonly faults: ReadonlyMap<LogicalRouterStaticRoute, string>;
}

export function hopToward(router: Router, via: Address): Hop | undefined {
  for (const port of router.ports.values()) {
    const source = addressToward(port, via);
    if (source) return { port, source, via };
  }
  return undefined;
}

/** Returns the reason if the route cannot be used. */
function readRoute({ nb }: Context, router: Router, row: LogicalRouterStaticRoute): StaticRoute | string {
  const prefix = readNetwork(row.ip_prefix);
  if (!prefix) return "its prefix is not an IP network";
  if (row.nexthop === "discard") return { row, prefix, hop: "discard" };
  const via = readAddress(row.nexthop);
  if (row.nexthop !== "" && via?.family !== prefix.family) return `its next hop is not an IPv${prefix.version} address`;
  const session = row.bfd && nb.watch(row.bfd);
  if (session?.dst_ip === row.nexthop && session.status !== "up") return "its BFD session is not up";
  if (row.output_port === undefined) {
    const hop = via && hopToward(router, via);
    return hop ? { row, prefix, hop } : `no port of router ${router.name} is on the next hop's network`;
  }
  const port = router.ports.get(row.output_port);
  if (!port) return `router ${router.name} has no port ${row.output_port}`;
  const source = (via && addressToward(port, via)) ?? port.networks.find(({ family }) => family === prefix.family);
  return source ? { row, prefix, hop: { port, source, via } } : `port ${port.name} has no IPv4 address`;
}

export const staticRoutesOf = derived((context, row: LogicalRouter): StaticRoutes => {
  const router = routerOf(context, row);
  const usable: StaticRoute[] = [];
  const faults = new Map<LogicalRouterStaticRoute, string>();
  for (const routeRow of context.nb.watchAll(context.nb.get(row, "static_routes"))) {
    const route = readRoute(context, router, routeRow);
    if (typeof route === "string") faults.set(routeRow, route);
    else usable.push(route);
  }
  return { usable, faults };
});

/** Where a policy reroutes to. It has nowhere unless every next hop is in one family and on a port's network. */
export function policyHops(router: Router, { nexthop, nexthops }: LogicalRouterPolicy): Hop[] {
  const texts = nexthops.length > 0 ? nexthops : [nexthop ?? ""];
  const hops = texts.flatMap((text) => {
    const via = readAddress(text);
    return (via && hopToward(router, via)) ?? [];
  });
  const isSound = hops.length === texts.length && hops.every(({ source }) => source.family === hops[0].source.family);
  return isSound ? hops : [];
}
