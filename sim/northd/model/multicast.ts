import type { LogicalSwitch, LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { type Address, readAddress } from "./addresses.ts";
import { datapathOf } from "./datapath.ts";
import { attachmentOf, routerPortBehind } from "./links.ts";
import { isOn } from "./options.ts";
import type { Router, RouterPort } from "./router.ts";
import { switchPortNamed } from "./switch.ts";

/** The multicast groups with fixed names and tunnel keys. */
export const group = {
  flood: { name: "_MC_flood", key: 0x8000 },
  unknown: { name: "_MC_unknown", key: 0x8001 },
  multicastRouters: { name: "_MC_mrouter_flood", key: 0x8002 },
  static: { name: "_MC_static", key: 0x8003 },
  floodExceptRouters: { name: "_MC_flood_l2", key: 0x8004 },
} as const;

/** The address under which controllers list the ports where they heard a querier. */
export const QUERIERS = "mrouters";

/** An IP multicast group that has listeners. Its southbound group is named after its address. */
interface Listeners<Port> {
  readonly name: string;
  readonly address: Address;
  readonly ports: Port[];
}

export function snoops({ nb }: Context, row: LogicalSwitch): boolean {
  return isOn(nb.get(row, "other_config"), "mcast_snoop");
}

export function floodsMulticast({ options }: { readonly options: ReadonlyMap<string, string> }): boolean {
  return isOn(options, "mcast_flood");
}

export function leadsToRelay(context: Context, port: LogicalSwitchPort): boolean {
  return routerPortBehind(context, port)?.router.relaysMulticast ?? false;
}

/** What all chassis have heard on a switch, by group address. */
export function snooped(context: Context, row: LogicalSwitch): Map<string, LogicalSwitchPort[]> {
  const { sb } = context;
  const heard = new Map<string, LogicalSwitchPort[]>();
  const datapath = snoops(context, row) ? datapathOf(context, row) : undefined;
  for (const report of datapath ? sb.watchAll(sb.findAll("IGMP_Group", "datapath", datapath.binding)) : []) {
    const ports = report.ports.flatMap((binding) => switchPortNamed(context, binding.logical_port) ?? []);
    if (report.chassis) heard.set(report.address, [...(heard.get(report.address) ?? []), ...ports]);
  }
  return heard;
}

/** Groups for a link's own protocols are always flooded. */
function isAlwaysFlooded({ version, value }: Address): boolean {
  if (version === 4) return value >> 8n === 0xe0_0000n;
  const isSolicitedNode = value >> 24n === 0xff02_0000_0000_0000_0000_0001_ffn;
  return isSolicitedNode || (value >> 112n === 0xff02n && BigInt.asUintN(112, value) <= 2n);
}

/** OVN relays every IPv4 group, even a link's own, and IPv6 groups from admin-local to global scope. */
function isRelayable({ version, value }: Address): boolean {
  const scope = (value >> 112n) & 0xfn;
  return version === 4 || (scope >= 4n && scope < 0xfn);
}

/** Ports that get all multicast anyway are left out, or they would get two copies. */
function listenersOn(context: Context, row: LogicalSwitch): Listeners<LogicalSwitchPort>[] {
  return [...snooped(context, row)].flatMap(([name, heard]) => {
    const address = readAddress(name);
    const ports = heard.filter((port) => !floodsMulticast(port) && !leadsToRelay(context, port));
    return address && ports.length > 0 ? { name, address, ports } : [];
  });
}

export function switchListeners(context: Context, row: LogicalSwitch): Listeners<LogicalSwitchPort>[] {
  return listenersOn(context, row).filter(({ address }) => !isAlwaysFlooded(address));
}

export function routerListeners(context: Context, router: Router): Listeners<RouterPort>[] {
  const groups = new Map<string, Listeners<RouterPort>>();
  for (const port of router.relaysMulticast ? router.ports.values() : []) {
    const attachment = floodsMulticast(port.row) ? undefined : attachmentOf(context, port);
    for (const { name, address } of attachment ? listenersOn(context, attachment.switch) : []) {
      if (!isRelayable(address)) continue;
      groups.set(name, { name, address, ports: [...(groups.get(name)?.ports ?? []), port] });
    }
  }
  return [...groups.values()];
}
