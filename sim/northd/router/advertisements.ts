import { inFamily, readAddress, subnet } from "../model/addresses.ts";
import { numberIn } from "../model/options.ts";
import type { RouterPort } from "../model/router.ts";
import { actions, type Code, joined, match, quoted, sendBack } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { ipv6, routerReg } from "../pipeline/registers.ts";
import { routerIn } from "../pipeline/stages.ts";

const ADDRESS_MODES = ["slaac", "dhcpv6_stateful", "dhcpv6_stateless"];
const MIN_IPV6_MTU = 1280;

function advertisedPrefixes(port: RouterPort): Code[] {
  return inFamily(port.networks, ipv6).flatMap((ip) => (ip === port.linkLocal ? [] : subnet(ip)));
}

/** Answers router solicitations on a port that has an `address_mode` and an IPv6 network. */
export function routerAdvertisements(flows: Flows, port: RouterPort): void {
  const config = port.row.ipv6_ra_configs;
  const mode = config.get("address_mode") ?? "";
  const prefixes = advertisedPrefixes(port);
  if (!ADDRESS_MODES.includes(mode) || port.row.peer !== undefined || prefixes.length === 0) return;
  const mtu = numberIn(config, "mtu") ?? 0;
  const preference = config.get("router_preference") ?? "MEDIUM";
  const server = readAddress(config.get("rdnss") ?? "");
  const domains = config.get("dnssl");
  const routes = config.get("route_info");
  const options = joined(", ", [
    actions`addr_mode = ${quoted(mode)}, slla = ${port.mac}`,
    mtu >= MIN_IPV6_MTU && actions`mtu = ${mtu}`,
    preference !== "MEDIUM" && actions`router_preference = ${quoted(preference)}`,
    server && actions`rdnss = ${server}`,
    domains !== undefined && actions`dnssl = ${quoted(domains)}`,
    routes !== undefined && actions`route_info = ${quoted(routes)}`,
    ...prefixes.map((prefix) => actions`prefix = ${prefix}`),
  ]);
  const { solicitationAnswered: answered } = routerReg;
  const toRouters = match`inport == ${port} && ip6.dst == ff02::2`;
  flows.add(
    routerIn.nd_ra_options,
    50,
    match`${toRouters} && nd_rs`,
    actions`${answered} = put_nd_ra_opts(${options}); next;`,
  );
  const addresses = actions`eth.dst = eth.src; eth.src = ${port.mac}; ip6.dst = ip6.src; ip6.src = ${port.linkLocal};`;
  flows.add(
    routerIn.nd_ra_response,
    50,
    match`${toRouters} && nd_ra && ${answered}`,
    actions`${addresses} ${sendBack}`,
  );
}
