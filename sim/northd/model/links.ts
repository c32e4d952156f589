/** How switches and routers are joined. */
import type { LogicalSwitch, LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import type { HostAddresses } from "./addresses.ts";
import { type RouterPort, routerPortNamed } from "./router.ts";
import { hostsOf, switchWith, type Uplinks, uplinksOf } from "./switch.ts";

export interface Link {
  readonly switchPort: LogicalSwitchPort;
  readonly routerPort: RouterPort;
}

/** The switch's end of a router port's link. */
export interface Attachment extends Uplinks {
  readonly switch: LogicalSwitch;
  readonly port: LogicalSwitchPort;
}

export function routerPortBehind(context: Context, port: LogicalSwitchPort): RouterPort | undefined {
  return port.type === "router" ? routerPortNamed(context, port.options.get("router-port")) : undefined;
}

export function linksOf(context: Context, row: LogicalSwitch): Link[] {
  return uplinksOf(context, row).routerPorts.flatMap((switchPort) => {
    const routerPort = routerPortBehind(context, context.nb.watch(switchPort));
    return routerPort ? { switchPort, routerPort } : [];
  });
}

export function attachmentOf(context: Context, { name }: RouterPort): Attachment | undefined {
  const { nb } = context;
  const port = nb
    .watchAll(nb.findAll("Logical_Switch_Port", "options", name))
    .find(({ type, options }) => type === "router" && options.get("router-port") === name);
  const row = port && switchWith(context, port);
  return row && { ...uplinksOf(context, row), switch: row, port };
}

/** The other routers' ports on the same switch. */
export function routersBeside(context: Context, port: RouterPort): Link[] {
  const attachment = attachmentOf(context, port);
  return attachment ? linksOf(context, attachment.switch).filter((link) => link.routerPort !== port) : [];
}

/** A port's addresses, with the keyword `router` standing for those of the router port. */
export function addressesOf(context: Context, port: LogicalSwitchPort): HostAddresses[] {
  const hosts = hostsOf(port);
  const routerPort = port.addresses.includes("router") ? routerPortBehind(context, port) : undefined;
  return routerPort ? [...hosts, { mac: routerPort.mac, ips: routerPort.networks }] : hosts;
}
