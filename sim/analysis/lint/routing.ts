import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { LogicalRouterPolicy, LogicalRouterStaticRoute } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Address, isLinkLocal, readAddress, subnet } from "../../northd/model/addresses.ts";
import { routableAddresses } from "../../northd/model/advertised.ts";
import { attachmentOf, routersBeside } from "../../northd/model/links.ts";
import { type Router, routerPortNamed } from "../../northd/model/router.ts";
import { type Hop, hopToward, policyHops, staticRoutesOf } from "../../northd/model/routes.ts";
import { isEnabled } from "../../northd/model/switch.ts";
import { grouped, listed } from "../lists.ts";
import type { PacketSet } from "../sets/packet-sets.ts";
import { mayHide, ownersOn, routerAddresses } from "./owners.ts";
import type { Meanings } from "./rule-order.ts";
import type { Survey } from "./survey.ts";

export function checkRouting(survey: Survey): void {
  for (const router of survey.routers.filter(({ row }) => isEnabled(row))) {
    const { usable, faults } = staticRoutesOf(survey.context, router.row);
    for (const [row, fault] of faults) if (!row.bfd || !fault.includes("BFD")) reportRoute(survey, router, row, fault);
    const tables = new Set([...router.ports.values()].map(({ row }) => row.options.get("route_table") ?? ""));
    for (const { row, hop } of usable) {
      if (hop !== "discard") checkHop(survey, row, titleOf(router, row), hop);
      if (row.route_table === "" || tables.has(row.route_table)) continue;
      const message = `${titleOf(router, row)} is in route table ${row.route_table}, which no port of the router uses`;
      survey.report(
        "route-ignored",
        row,
        message,
        didYouMean(row.route_table, tables) ?? "Set options:route_table on the ports whose packets should use it.",
      );
    }
    for (const policy of router.row.policies) if (policy.action === "reroute") checkReroute(survey, router, policy);
  }
}

function titleOf(router: Router, { ip_prefix }: LogicalRouterStaticRoute): string {
  return `the route of ${router.name} for ${ip_prefix}`;
}

function connectedFix({ ports }: Router): string {
  const networks = [...ports.values()].flatMap((port) => port.networks.filter((network) => !isLinkLocal(network)));
  return `Use a next hop in ${listed(networks.map(subnet)).replace(" and ", " or ") || "a network of the router"}, or add a port on its network.`;
}

function reportRoute(survey: Survey, router: Router, row: LogicalRouterStaticRoute, fault: string): void {
  const via = readAddress(row.nexthop);
  if (via && row.output_port === undefined && !hopToward(router, via)) {
    const message = `${titleOf(router, row)} is ignored: its next hop ${via.text} is on none of the router's networks`;
    survey.report("next-hop-unreachable", row, message, connectedFix(router));
  } else
    survey.report(
      "route-ignored",
      row,
      `${titleOf(router, row)} is ignored: ${fault}`,
      "Correct the route, or delete it.",
    );
}

function checkReroute(survey: Survey, router: Router, policy: LogicalRouterPolicy): void {
  const title = `the reroute policy of router ${router.name} with priority ${policy.priority}`;
  const hops = policyHops(router, policy);
  for (const hop of hops) checkHop(survey, policy, title, hop);
  if (hops.length > 0) return;
  const texts = policy.nexthops.length > 0 ? policy.nexthops : policy.nexthop ? [policy.nexthop] : [];
  const stray = texts.find((text) => {
    const via = readAddress(text);
    return !via || !hopToward(router, via);
  });
  const fault =
    stray === undefined
      ? "it needs next hops, all of one IP version"
      : `its next hop ${stray} is on none of the router's networks`;
  survey.report("next-hop-unreachable", policy, `${title} is ignored: ${fault}`, connectedFix(router));
}

/** Reports a next hop on a connected network only if nothing there could possibly answer for it. */
function checkHop(survey: Survey, row: AnyRow, title: string, { port, via }: Hop): void {
  if (!via) return;
  const { context, nb } = survey;
  if (port.networks.some(({ text }) => text === via.text)) {
    return survey.report(
      "next-hop-unreachable",
      row,
      `${title} has the router's own address ${via.text} as its next hop`,
      "Use the address of the neighbor on that network.",
    );
  }
  if (nb.findAll("Static_MAC_Binding", "logical_port", port.name).some(({ ip }) => readAddress(ip)?.text === via.text))
    return;
  const [attachment, peer] = [attachmentOf(context, port), routerPortNamed(context, port.row.peer)];
  const owners = attachment
    ? ownersOn(survey, attachment.switch)
    : peer && grouped(routerAddresses(context, peer), ({ ip }) => ip);
  if (
    !owners ||
    owners.has(via.text) ||
    isLinkLocal(via) ||
    attachment?.switch.ports.some((other) => mayHide(other, via))
  )
    return;
  const place = attachment ? `no port of switch ${attachment.switch.name} has` : `peer ${peer?.name} does not have`;
  const neighbors = [...owners.keys()].filter(
    (ip) => !ip.startsWith("fe80:") && !port.networks.some(({ text }) => text === ip),
  );
  const fix =
    neighbors.length > 0
      ? `Use an address that is there, such as ${neighbors[0]}.`
      : "Add the port that should have it.";
  survey.report("next-hop-unreachable", row, `${title} has next hop ${via.text}, an address that ${place}`, fix);
}

/** The packets that get past the routing table. */
function routedPackets({ context, space }: Survey, router: Router): PacketSet {
  const within = (prefix: Address, side: string): PacketSet =>
    space.predicate(`ip${prefix.version}.${side} == ${subnet(prefix)}`);
  const connected = [...router.ports.values()].flatMap((port) => [
    ...port.networks.filter((network) => !isLinkLocal(network)),
    ...routersBeside(context, port).flatMap(({ routerPort }) =>
      routableAddresses(context, routerPort).flatMap(({ ips }) => ips),
    ),
  ]);
  const routes = staticRoutesOf(context, router.row).usable.filter(({ hop }) => hop !== "discard");
  return space.sets.union([
    ...connected.map((network) => within(network, "dst")),
    ...routes.map(({ row, prefix }) => within(prefix, row.policy === "src-ip" ? "src" : "dst")),
  ]);
}

export function checkPoliciesAreRouted(survey: Survey, meanings: Meanings): void {
  const { sets } = survey.space;
  const routed = new Map<Router, PacketSet>();
  for (const [{ row, title, tables }, packets] of meanings) {
    const router = tables[0].datapath;
    if (row.action !== "reroute" || !("gatewayPorts" in router) || !sets.overlap(packets, tables[0].arriving)) continue;
    const reaching = routed.get(router) ?? routedPackets(survey, router);
    routed.set(router, reaching);
    if (sets.overlap(reaching, packets)) continue;
    const via = row.nexthops[0] ?? row.nexthop ?? "NEXTHOP";
    const fix = `Add a route that covers those packets, such as lr-route-add ${router.name} ${via.includes(":") ? "::/0" : "0.0.0.0/0"} ${via}.`;
    survey.report(
      "policy-without-route",
      row,
      `${title} never applies, because the router has no route for ${row.match}`,
      fix,
    );
  }
}
