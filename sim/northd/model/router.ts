import { linkLocal, parseMac, prefixContains } from "../../../datapath/packet/address.ts";
import type { LogicalRouter, LogicalRouterPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derived } from "../engine/context.ts";
import { type Code, resident } from "../pipeline/code.ts";
import { type Address, readMac, readNetwork, readNetworks, toAddress, words } from "./addresses.ts";
import { isOn, numberIn, type Options } from "./options.ts";
import { isEnabled } from "./switch.ts";

export interface RouterPort {
  readonly row: LogicalRouterPort;
  readonly router: Router;
  readonly name: string;
  readonly mac: Code;
  /** The configured networks, and last the link-local one. */
  readonly networks: readonly Address[];
  readonly linkLocal: Address;
  /** For a distributed gateway port, the chassisredirect port that stands for it on its active chassis. */
  readonly redirect: { readonly name: string } | undefined;
  readonly mtu: number | undefined;
}

export interface GatewayPort extends RouterPort {
  readonly redirect: { readonly name: string };
}

export interface Router {
  readonly row: LogicalRouter;
  readonly name: string;
  readonly options: Options;
  /** Set for a gateway router, which lives on that one chassis. */
  readonly chassis: string | undefined;
  readonly ports: ReadonlyMap<string, RouterPort>;
  readonly gatewayPorts: readonly GatewayPort[];
  readonly relaysMulticast: boolean;
}

export function isGatewayPort(port: RouterPort): port is GatewayPort {
  return port.redirect !== undefined;
}

export function asksForGateway(row: LogicalRouterPort): boolean {
  return row.ha_chassis_group !== undefined || row.gateway_chassis.length > 0;
}

function readPort({ nb }: Context, router: Router, row: LogicalRouterPort): RouterPort | undefined {
  const isTaken = (name: string): boolean => nb.find("Logical_Switch_Port", "name", name) !== undefined;
  const { name } = row;
  const mac = readMac(row.mac);
  const networks = row.networks.flatMap((text) => (text.includes("/") ? (readNetwork(text) ?? []) : []));
  if (!mac || isTaken(name) || nb.find("Logical_Router", "ports", row) !== router.row) return undefined;
  const own = toAddress(linkLocal(parseMac(mac) ?? 0n), 64);
  const redirect = `cr-${name}`;
  const isGateway = asksForGateway(row) && router.chassis === undefined;
  const isFree = isGateway && !isTaken(redirect) && !nb.find("Logical_Router_Port", "name", redirect);
  return {
    row,
    router,
    name,
    mac,
    networks: [...networks, own],
    linkLocal: own,
    redirect: isFree ? { name: redirect } : undefined,
    mtu: numberIn(row.options, "gateway_mtu") || undefined,
  };
}

/** Whoever reads this depends on every column of the router's ports as well. A disabled router has no ports. */
export const routerOf = derived((context, row: LogicalRouter): Router => {
  const { nb } = context;
  const options = nb.get(row, "options");
  const ports = new Map<string, RouterPort>();
  const gatewayPorts: GatewayPort[] = [];
  const router: Router = {
    row,
    name: nb.get(row, "name"),
    options,
    chassis: options.get("chassis"),
    ports,
    gatewayPorts,
    relaysMulticast: isOn(options, "mcast_relay"),
  };
  if (!isEnabled({ enabled: nb.get(row, "enabled") })) return router;
  for (const portRow of nb.get(row, "ports")) {
    const port = readPort(context, router, nb.watch(portRow));
    if (port) ports.set(port.name, port);
    if (port && isGatewayPort(port)) gatewayPorts.push(port);
  }
  return router;
});

export function routerPortNamed(context: Context, name: string | undefined): RouterPort | undefined {
  const row = name === undefined ? undefined : context.nb.find("Logical_Router_Port", "name", name);
  const router = row && context.nb.find("Logical_Router", "ports", row);
  return router && routerOf(context, router).ports.get(row.name);
}

/** Whether one chassis sees both directions of the router's outside traffic, as NAT requires. */
export function hasGateway(router: Router): boolean {
  return router.chassis !== undefined || router.gatewayPorts.length > 0;
}

/** The port's own address in the network that holds `address`. */
export function addressToward(port: RouterPort, address: Address): Address | undefined {
  return port.networks.find((network) => prefixContains(network, address));
}

/** For a distributed gateway port, the condition that this is its active chassis. */
export function onGatewayChassis({ redirect }: RouterPort): Code | undefined {
  return redirect && resident(redirect);
}

/** The gateway port on whose active chassis this port meets a physical network, if it does so on only one. */
export function centralizedBy(port: RouterPort): GatewayPort | undefined {
  if (isGatewayPort(port)) return port;
  const { gatewayPorts } = port.router;
  return gatewayPorts.length === 1 && isOn(port.row.options, "reside-on-redirect-chassis")
    ? gatewayPorts[0]
    : undefined;
}

/** The addresses in `dnat_force_snat_ip` or `lb_force_snat_ip`. */
export function forcedSources(router: Router, after: "dnat" | "lb"): Address[] {
  return readNetworks(words(router.options.get(`${after}_force_snat_ip`)));
}

/** Whether balanced traffic takes the address of the port that it leaves by as its source. */
export function forcesPortSource(router: Router): boolean {
  return router.chassis !== undefined && router.options.get("lb_force_snat_ip") === "router_ip";
}
