import { formatIp, type IpPrefix, ipBits, parsePrefix } from "../../../datapath/packet/address.ts";
import type { DerivedKeys } from "../../ovsdb/row.ts";
import type { Bfd, LogicalRouter, LogicalRouterStaticRoute as Route } from "../../ovsdb/schemas/northbound.ts";
import { readChoice, readIp } from "../arguments.ts";
import { padded, sortedBy } from "../listing.ts";
import { getRow, type NbCall, type NbCommands, refuseAbsence } from "./lookup.ts";
import { normalPrefix, normalText, readPrefix } from "./prefixes.ts";

const SYMMETRIC = "ecmp_symmetric_reply";

const PREFIX_AND_HOP: DerivedKeys<Route> = {
  columns: ["ip_prefix", "nexthop"],
  keysOf(route) {
    const prefix = normalText(route.ip_prefix);
    return [prefix, `${prefix} ${normalText(route.nexthop)}`];
  },
};

function readPolicy(call: NbCall): string | undefined {
  const policy = call.option("--policy");
  return policy === undefined ? undefined : readChoice(call, "--policy", policy, ["dst-ip", "src-ip"], "--policy");
}

function policyOf(route: Route): string {
  return route.policy ?? "dst-ip";
}

function readNextHop(call: NbCall, word: string, prefix: IpPrefix): string {
  if (word === "discard") return word;
  const address = readIp(call, word);
  if (address.version !== prefix.version)
    throw call.error(`the next hop must be IPv${prefix.version}, like the prefix`, word);
  return formatIp(address);
}

/** A port in place of the next hop makes a route to the link of that port. */
function readTarget(call: NbCall, prefix: IpPrefix): { nexthop: string; port: string | undefined } {
  const [, , hop, port] = call.args;
  if (call.db.find("Logical_Router_Port", "name", hop) && !parsePrefix(hop)) return { nexthop: "", port: hop };
  if (port !== undefined) getRow(call, "Logical_Router_Port", port);
  const nexthop = readNextHop(call, hop, prefix);
  if (nexthop === "discard" && (port !== undefined || isEcmp(call) || call.has("--bfd"))) {
    throw call.error("a route that discards can have no port, ECMP or BFD", hop);
  }
  return { nexthop, port };
}

function isEcmp(call: NbCall): boolean {
  return call.has("--ecmp") || call.has("--ecmp-symmetric-reply");
}

function sessionFor(call: NbCall, nexthop: string, port: string | undefined): Bfd | undefined {
  const uuid = call.option("--bfd");
  if (uuid === undefined) return undefined;
  const session = uuid ? call.db.find("BFD", "_uuid", uuid.toLowerCase()) : call.db.find("BFD", "dst_ip", nexthop);
  if (session) return session;
  if (uuid) throw call.error(`no BFD row has the UUID "${uuid}"`, "--bfd");
  if (port === undefined) throw call.error("a new BFD session needs the route's port", "--bfd");
  return call.db.insert("BFD", { dst_ip: nexthop, logical_port: port });
}

/** A router's routes to one prefix, by any next hop or by one, however each spells them. */
function routesTo(call: NbCall, router: LogicalRouter, prefix: string, hop?: string): Route[] {
  return call.db.findAmong(router.static_routes, PREFIX_AND_HOP, hop === undefined ? prefix : `${prefix} ${hop}`);
}

function addRoute(call: NbCall): void {
  const { db } = call;
  const router = getRow(call, "Logical_Router", call.args[0]);
  const policy = readPolicy(call);
  const route_table = call.option("--route-table") ?? "";
  const prefix = readPrefix(call, call.args[1]);
  const ip_prefix = normalPrefix(prefix);
  const { nexthop, port } = readTarget(call, prefix);
  const rivalBy = (hop?: string): Route | undefined =>
    routesTo(call, router, ip_prefix, hop).find(
      (route) => policyOf(route) === (policy ?? "dst-ip") && route.route_table === route_table,
    );
  if (isEcmp(call) && rivalBy("discard")) {
    throw call.error(`ECMP cannot share ${ip_prefix} with a route that discards`, call.args[1]);
  }
  const existing = rivalBy(isEcmp(call) ? nexthop : undefined);
  if (existing && !call.has("--may-exist")) {
    const hint = "Use --ecmp to add another next hop, or --may-exist to replace the route.";
    throw call.error(`"${router.name}" already has this route to ${ip_prefix}`, call.args[1], hint);
  }
  if (existing && isEcmp(call)) return;
  const route = existing ?? db.insert("Logical_Router_Static_Route", { route_table });
  db.update(route, {
    ip_prefix,
    nexthop,
    output_port: port ?? route.output_port,
    policy: policy ?? route.policy,
    bfd: sessionFor(call, nexthop, port) ?? route.bfd,
  });
  if (call.has("--ecmp-symmetric-reply")) db.setKey(route, "options", SYMMETRIC, "true");
  db.add(router, "static_routes", route);
}

function deleteRoutes(call: NbCall): void {
  const router = getRow(call, "Logical_Router", call.args[0]);
  const [, prefix, hop, port] = call.args;
  const policy = readPolicy(call);
  const table = call.option("--route-table");
  if ((prefix ?? policy ?? table) === undefined) return call.db.update(router, { static_routes: [] });
  const wanted = prefix === undefined ? undefined : normalPrefix(readPrefix(call, prefix));
  const isDoomed = (route: Route): boolean =>
    (policy === undefined || policyOf(route) === policy) &&
    route.route_table === (table ?? "") &&
    (port === undefined || route.output_port === port);
  const routes = wanted === undefined ? router.static_routes : routesTo(call, router, wanted, hop && normalText(hop));
  const doomed = routes.filter(isDoomed);
  if ((prefix ?? policy) !== undefined && doomed.length === 0) refuseAbsence(call, "no route matches", prefix);
  call.db.removeAll(router, "static_routes", doomed);
}

interface Listed {
  readonly route: Route;
  readonly prefix: IpPrefix;
}

function describeRoute({ route, prefix }: Listed, shared: boolean): string {
  const notes = [
    route.output_port,
    route.external_ids.has("ic-learned-route") && "(learned)",
    shared && "ecmp",
    route.options.get(SYMMETRIC) === "true" && "ecmp-symmetric-reply",
    route.bfd && "bfd",
  ];
  const columns = padded([25, 26], [normalPrefix(prefix), normalText(route.nexthop)]);
  return [columns, policyOf(route), ...notes.filter(Boolean)].join(" ");
}

/** The routes of one family, by table and then in order of preference. */
function familyLines(unsorted: Listed[]): string[] {
  const routes = sortedBy(
    unsorted,
    ({ route }) => route.route_table,
    ({ prefix }) => -prefix.length,
    ({ route }) => policyOf(route),
    ({ prefix }) => prefix.value.toString(16).padStart(ipBits(6) / 4, "0"),
    ({ route }) => route.nexthop,
  );
  const keys = routes.map(({ route, prefix }) => `${normalPrefix(prefix)} ${policyOf(route)} ${route.route_table}`);
  return routes.flatMap((listed, index) => {
    const table = listed.route.route_table;
    const line = describeRoute(listed, keys[index] === keys[index - 1] || keys[index] === keys[index + 1]);
    if (index > 0 && table === routes[index - 1].route.route_table) return [line];
    return [...(index > 0 ? [""] : []), `Route Table ${table || "<main>"}:`, line];
  });
}

function listRoutes(call: NbCall): void {
  const table = call.option("--route-table");
  const routes = getRow(call, "Logical_Router", call.args[0]).static_routes.flatMap((route) => {
    const prefix = parsePrefix(route.ip_prefix);
    if (!prefix) call.warn(`the route to ${JSON.stringify(route.ip_prefix)} is left out: that is not a prefix`);
    return prefix && (table === undefined || route.route_table === table) ? [{ route, prefix }] : [];
  });
  for (const version of [4, 6]) {
    const lines = familyLines(routes.filter(({ prefix }) => prefix.version === version));
    if (lines.length > 0) call.printAll([`${call.output && "\n"}IPv${version} Routes`, ...lines]);
  }
}

export const routeCommands: NbCommands = {
  "lr-route-add": {
    usage:
      "[--may-exist] [--policy=POLICY] [--route-table=NAME] [--ecmp] [--ecmp-symmetric-reply] [--bfd[=UUID]] " +
      "ROUTER PREFIX NEXTHOP [PORT]",
    run: addRoute,
  },
  "lr-route-del": {
    usage: "[--if-exists] [--policy=POLICY] [--route-table=NAME] ROUTER [PREFIX [NEXTHOP [PORT]]]",
    run: deleteRoutes,
  },
  "lr-route-list": { usage: "[--route-table=NAME] ROUTER", run: listRoutes },
};
