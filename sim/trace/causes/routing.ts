import { InputError } from "../../../datapath/base/errors.ts";
import { formatMac, parseIp } from "../../../datapath/packet/address.ts";
import { readWords } from "../../../datapath/packet/bytes.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import type { LogicalRouter, LogicalRouterStaticRoute } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { MacBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { evaluateMatch } from "../../lflow/match/evaluate.ts";
import { EMPTY_SCOPE } from "../../lflow/scope.ts";
import { lookupsOf } from "../branches.ts";
import { fileAndLine } from "../names.ts";
import { ruleOf } from "../rules.ts";
import {
  addressIn,
  addressText,
  covers,
  type Diagnosis,
  lastCausedBy,
  routerAt,
  routerEntries,
  rowBehind,
  type Symptom,
} from "./symptom.ts";

const STEERING = ["Logical_Router_Static_Route", "Logical_Router_Policy"];

export function missingRoute({ drop, branch, key, names }: Symptom): Diagnosis | undefined {
  const router =
    drop.code === "no-route" && drop.stage === "lr_in_ip_routing" && routerAt(lookupsOf(branch).at(-1), names);
  if (!router) return undefined;
  const lack = `router ${router.name} has no route to ${addressText(key, "destination")}`;
  const route = router.static_routes.find(({ ip_prefix, policy }) =>
    covers(ip_prefix, addressIn(key, policy === "src-ip" ? "source" : "destination")),
  );
  if (route)
    return { reason: `${lack}: its ${ruleOf(route)} ${whyUnused(route, router)}`, source: fileAndLine(route._source) };
  const policy = router.policies.find(({ action, match }) => action === "reroute" && holds(match, key));
  if (!policy) return { reason: lack };
  return {
    reason: `${lack}, and its reroute policy sees only packets that have one`,
    source: fileAndLine(policy._source),
  };
}

function whyUnused(route: LogicalRouterStaticRoute, { ports }: LogicalRouter): string {
  if (route.route_table !== "") return `is in route table ${route.route_table}, which this input port does not use`;
  if (route.bfd && route.bfd.status !== "up") return "waits for a BFD session to come up";
  const hop = parseIp(route.nexthop);
  const isOnLink = ports.some(({ networks }) => networks.some((network) => covers(network, hop)));
  return isOnLink || route.output_port ? "is not usable" : "is ignored, as no port is on that next hop's network";
}

/** A match that names a set is taken not to hold. */
function holds(match: string, key: Key): boolean {
  try {
    return evaluateMatch(match, key, EMPTY_SCOPE);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function routingLoop({ drop, branch, key, names }: Symptom): Diagnosis | undefined {
  if (!["ttl-expired", "recursion-limit", "resubmit-limit"].includes(drop.code)) return undefined;
  const routers = routerEntries(branch, names).map(({ router }) => router);
  const looping = [...new Set(routers)].filter((router) => routers.filter((other) => other === router).length > 2);
  const steering = lastCausedBy(branch, ...STEERING);
  if (looping.length === 0 || !steering) return undefined;
  const loop = `the routes to ${addressText(key, "destination")} form a loop through ${looping.map(({ name }) => name).join(" and ")}`;
  const end = drop.code === "ttl-expired" ? "the TTL ran out" : "Open vSwitch gave up";
  return { reason: `${loop}, and ${end}`, source: names.cause(steering.flow)?.source };
}

export function routedToGuest({ drop, branch, names }: Symptom): Diagnosis | undefined {
  const cause = drop.code === "wrong-address" ? names.cause(lastCausedBy(branch, ...STEERING)?.flow) : undefined;
  return cause && { reason: `${drop.reason}, where it was sent by ${cause.rule}`, source: cause.source };
}

export function staleNeighbor({ drop, branch, key, names }: Symptom): Diagnosis | undefined {
  if (!["wrong-mac", "unknown-mac", "no-guest", "loopback", "not-connected"].includes(drop.code)) return undefined;
  const lookup = lastCausedBy(branch, "MAC_Binding", "Static_MAC_Binding");
  const row = lookup && (rowBehind(lookup) as MacBinding);
  if (!row || row.mac.toLowerCase() !== formatMac(readWords(key, Word.ethDst, 2))) return undefined;
  const { nb } = names.network;
  const configured = nb.findAll("Static_MAC_Binding", "logical_port", row.logical_port).find(({ ip }) => ip === row.ip);
  const port = nb.find("Logical_Router_Port", "name", row.logical_port);
  return {
    code: "stale-mac-binding",
    reason: `the ${row._table} of ${row.logical_port} has ${row.ip} at ${row.mac}, and nobody on that network has this MAC`,
    source: fileAndLine(configured?._source ?? row._source ?? port?._source),
  };
}
