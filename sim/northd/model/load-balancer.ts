import type {
  LoadBalancer,
  LoadBalancerHealthCheck,
  LogicalRouter,
  LogicalSwitch,
} from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derived, sameItems } from "../engine/context.ts";
import { type Code, verbatim } from "../pipeline/code.ts";
import { type Address, readAddress } from "./addresses.ts";
import { linksOf } from "./links.ts";
import { isOn, settings } from "./options.ts";
import { addressToward, routerOf } from "./router.ts";
import { templateVips } from "./templates.ts";

/** In a template it stands for `ADDRESS`, `ADDRESS:PORT` or `[ADDRESS]:PORT`. */
export interface Endpoint {
  readonly ip: Address;
  /** Text only in a load balancer with templates. */
  readonly port: number | Code | undefined;
  readonly text: Code;
}

export interface Backend extends Endpoint {
  /** From `ip_port_mappings`: the logical port that is probed, and the address that probes come from. */
  readonly probe: { readonly port: string; readonly source: Address } | undefined;
}

export interface Vip extends Endpoint {
  readonly row: LoadBalancer;
  readonly protocol: Code;
  readonly backends: readonly Backend[];
  readonly healthCheck: LoadBalancerHealthCheck | undefined;
}

export function readEndpoint(text: string): Endpoint | undefined {
  const [, host = text, digits] = /^\[(.*)\](?::(\d+))?$/.exec(text) ?? /^([^:]*):(\d+)$/.exec(text) ?? [];
  const ip = readAddress(host);
  const port = Number(digits) || undefined;
  if (!ip || (port ?? 0) > 0xffff) return undefined;
  const bracketed = ip.version === 6 ? `[${ip.text}]` : ip.text;
  return { ip, port, text: port ? verbatim(`${bracketed}:${port}`) : ip.text };
}

function probeOf({ ip_port_mappings: mappings }: LoadBalancer, ip: Address): Backend["probe"] {
  const mapping = mappings.get(ip.version === 6 ? `[${ip.text}]` : ip.text);
  const [, port, address = ""] = /^([^:]*):\[?([^\]]*)\]?$/.exec(mapping ?? "") ?? [];
  const source = readAddress(address);
  return source && { port, source };
}

export function backendTexts(list: string): string[] {
  return list.match(/[^,\s]+/g) ?? [];
}

/** A backend must be of the VIP's family, and have a port just if the VIP has. */
export function suits(vip: Endpoint, backend: Endpoint | undefined): backend is Endpoint {
  return backend?.ip.family === vip.ip.family && !backend.port === !vip.port;
}

export const vipsOf = derived(({ nb }, row: LoadBalancer): readonly Vip[] => {
  if (isOn(nb.watch(row).options, "template")) return templateVips(row);
  const checks = row.protocol === "sctp" ? [] : nb.watchAll(row.health_check);
  return [...row.vips].flatMap(([key, list]) => {
    const vip = readEndpoint(key);
    if (!vip) return [];
    const backends = backendTexts(list)
      .map(readEndpoint)
      .filter((backend) => suits(vip, backend))
      .map((backend) => ({ ...backend, probe: probeOf(row, backend.ip) }));
    const healthCheck = checks.find((check) => check.vip === key);
    return { ...vip, row, protocol: verbatim(row.protocol ?? "tcp"), backends, healthCheck };
  });
});

/** The VIPs of the load balancers that are attached to a switch or router, directly or by a group. */
export const vipsOn = derived((context, row: LogicalSwitch | LogicalRouter): readonly Vip[] => {
  const { nb } = context;
  const grouped = nb.get(row, "load_balancer_group").flatMap((group) => nb.get(group, "load_balancer"));
  return [...new Set([...nb.get(row, "load_balancer"), ...grouped])].flatMap((balancer) => vipsOf(context, balancer));
}, sameItems);

/** The VIPs that a switch translates: its own, and with `install_ls_lb_from_router` those of its routers. */
export function switchVips(context: Context, row: LogicalSwitch): readonly Vip[] {
  const own = vipsOn(context, row);
  if (!settings(context).switchesUseRouterBalancers) return own;
  const borrowed = linksOf(context, row).flatMap(({ routerPort }) => vipsOn(context, routerPort.router.row));
  return [...new Set([...own, ...borrowed])];
}

export function distinctAddresses(vips: readonly Vip[]): Address[] {
  return [...new Map(vips.map(({ ip }) => [ip.text, ip])).values()];
}

/** The VIP addresses for which a router answers ARP and neighbour solicitations. */
export const answeredVips = derived((context, row: LogicalRouter): readonly Address[] => {
  const ports = [...routerOf(context, row).ports.values()];
  const answered = vipsOn(context, row).filter((vip) => {
    const mode = vip.row.options.get("neighbor_responder");
    return mode === "all" || (mode !== "none" && ports.some((port) => addressToward(port, vip.ip)));
  });
  return distinctAddresses(answered);
});

/** The address set of a router's answered VIPs. */
export function vipSetName(datapathKey: number, version: number): string {
  return `_rtr_lb_${datapathKey}_ip${version}`;
}
