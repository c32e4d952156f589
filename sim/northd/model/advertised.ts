/** The NAT and load balancer addresses that a router port makes known to its network. */
import type { Context } from "../engine/context.ts";
import type { HostAddresses } from "./addresses.ts";
import { distinctAddresses, type Vip, vipsOn } from "./load-balancer.ts";
import { type Nat, natsOf } from "./nat.ts";
import { isOn } from "./options.ts";
import type { RouterPort } from "./router.ts";

export interface Advertised extends HostAddresses {
  /** The port on whose chassis the addresses live. A gateway router needs none. */
  readonly home: { readonly name: string } | undefined;
}

export function advertise(port: RouterPort, nats: readonly Nat[], vips: readonly Vip[]): Advertised[] {
  const { gatewayPorts } = port.router;
  const floating: Advertised[] = [];
  const central = [];
  for (const { external, gateway, floating: home } of nats) {
    if (external.version !== 4 || (gatewayPorts.length > 1 && gateway !== port)) continue;
    if (home && gatewayPorts.length > 0) floating.push({ mac: home.mac, ips: [external], home });
    else if (!port.networks.some(({ text }) => text === external.text)) central.push(external);
  }
  const ips = [...central, ...distinctAddresses(vips)];
  const home = port.redirect ?? gatewayPorts.at(0)?.redirect;
  return ips.length > 0 ? [...floating, { mac: port.mac, ips, home }] : floating;
}

/** The addresses with `add_route`, to which the other routers on a distributed gateway port's switch get routes. */
export function routableAddresses(context: Context, port: RouterPort): Advertised[] {
  const { router } = port;
  if (!port.redirect) return [];
  const nats = natsOf(context, router.row).filter(({ row }) => row.type !== "snat" && isOn(row.options, "add_route"));
  const vips = vipsOn(context, router.row).filter(({ row }) => isOn(row.options, "add_route"));
  return advertise(port, nats, vips);
}
