import type { LogicalSwitch, LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derived, sameContent } from "../engine/context.ts";
import { type HostAddresses, readHost, words } from "./addresses.ts";
import { isOn, type Options } from "./options.ts";

export interface Switch {
  readonly row: LogicalSwitch;
  readonly name: string;
  readonly config: Options;
  readonly ports: readonly LogicalSwitchPort[];
  /** Whether guests' own VLAN tags are carried. */
  readonly passesVlans: boolean;
}

/** What a switch's neighbours need to know of it. Adding an ordinary port seldom changes it. */
export interface Uplinks {
  readonly routerPorts: readonly LogicalSwitchPort[];
  readonly localnetPorts: readonly LogicalSwitchPort[];
  readonly hasVtep: boolean;
  readonly hasOnlyRouters: boolean;
}

/** The switch that a port belongs to. If several list it, the oldest has it. */
export function switchWith({ nb }: Context, port: LogicalSwitchPort): LogicalSwitch | undefined {
  return nb.find("Logical_Switch", "ports", port);
}

export function switchPortNamed({ nb }: Context, name: string): LogicalSwitchPort | undefined {
  const port = nb.find("Logical_Switch_Port", "name", name);
  return port && nb.watch(port);
}

/** Whoever reads this depends on every column of the switch's ports as well. */
export const switchOf = derived((context, row: LogicalSwitch): Switch => {
  const { nb } = context;
  const config = nb.get(row, "other_config");
  const ports = nb.get(row, "ports").filter((port) => switchWith(context, nb.watch(port)) === row);
  return { row, name: nb.get(row, "name"), config, ports, passesVlans: isOn(config, "vlan-passthru") };
});

export const uplinksOf = derived((context, row: LogicalSwitch): Uplinks => {
  const { ports } = switchOf(context, row);
  const routerPorts = ports.filter((port) => port.type === "router");
  return {
    routerPorts,
    localnetPorts: ports.filter((port) => port.type === "localnet"),
    hasVtep: ports.some((port) => port.type === "vtep"),
    hasOnlyRouters: routerPorts.length === ports.length,
  };
}, sameContent);

export function isEnabled(row: { readonly enabled: boolean | undefined }): boolean {
  return row.enabled !== false;
}

export function acceptsUnknown(port: LogicalSwitchPort): boolean {
  return port.addresses.includes("unknown");
}

export function isDynamic(entry: string): boolean {
  return entry.includes("dynamic") && words(entry).slice(0, 2).includes("dynamic");
}

/** The addresses that a port declares or was assigned. The keyword `router` is not expanded. */
export function hostsOf(port: LogicalSwitchPort): HostAddresses[] {
  const hosts: HostAddresses[] = [];
  for (const entry of port.addresses) {
    const host = readHost(isDynamic(entry) ? (port.dynamic_addresses ?? "") : entry);
    if (host) hosts.push(host);
  }
  return hosts;
}
