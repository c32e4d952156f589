import { clamp } from "../../../datapath/base/numbers.ts";
import type { LogicalRouter, LogicalSwitch, LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derived } from "../engine/context.ts";
import type { Output } from "../engine/jobs.ts";
import { type DatapathRow, datapathOf, keyLimits } from "../model/datapath.ts";
import {
  floodsMulticast,
  group,
  leadsToRelay,
  QUERIERS,
  routerListeners,
  snooped,
  switchListeners,
} from "../model/multicast.ts";
import { isOn, numberIn } from "../model/options.ts";
import { routerOf } from "../model/router.ts";
import { acceptsUnknown, isEnabled, switchOf } from "../model/switch.ts";
import { assignKeys } from "./keys.ts";

interface WantedGroup {
  readonly name: string;
  /** A group of listeners has no fixed key. */
  readonly key?: number;
  readonly ports: readonly { readonly name: string }[];
}

function writeGroups(context: Context, output: Output, row: DatapathRow, groups: readonly WantedGroup[]): void {
  const { db } = context.sb;
  const datapath = datapathOf(context, row)?.binding;
  if (!datapath) return;
  // Which ports have a binding depends on the limits.
  keyLimits(context);
  const existing = new Map(db.referrers(datapath, "Multicast_Group", "datapath").map((each) => [each.name, each]));
  const wanted = groups.filter(({ ports }) => ports.length > 0);
  const claims = wanted.map(({ name, key }) => ({
    row,
    name,
    current: key ? undefined : existing.get(name)?.tunnel_key,
  }));
  const spareKeys = assignKeys(context, claims, group.floodExceptRouters.key + 1, 0xffff);
  wanted.forEach(({ name, key, ports: members }, index) => {
    const tunnel_key = key ?? spareKeys[index];
    if (!tunnel_key) return;
    const bindings = [...new Set(members)].map((port) => db.find("Port_Binding", "logical_port", port.name));
    const ports = bindings.filter((binding) => binding !== undefined);
    output.put("Multicast_Group", existing.get(name), { datapath, name, tunnel_key, ports }, row);
    existing.delete(name);
  });
  for (const unused of existing.values()) db.delete(unused);
}

const isRelayed = derived((context, port: LogicalSwitchPort) => leadsToRelay(context, context.nb.watch(port)));

export function syncSwitchGroups(context: Context, row: LogicalSwitch, output: Output): void {
  const { ports: all } = switchOf(context, row);
  const ports = all.filter(isEnabled);
  const localnets = all.filter(({ type }) => type === "localnet");
  const queriers = snooped(context, row).get(QUERIERS) ?? [];
  const routers = ports.filter(
    (port) => isOn(port.options, "mcast_flood_reports") || (port.type === "router" && isRelayed(context, port)),
  );
  writeGroups(context, output, row, [
    { ...group.flood, ports },
    { ...group.unknown, ports: ports.filter((port) => acceptsUnknown(port) && port.type !== "external") },
    { ...group.multicastRouters, ports: queriers.length > 0 ? [...routers, ...queriers, ...localnets] : routers },
    { ...group.static, ports: ports.filter(floodsMulticast) },
    { ...group.floodExceptRouters, ports: ports.filter(({ type }) => type !== "router") },
    ...switchListeners(context, row).map((heard) => ({ name: heard.name, ports: [...heard.ports, ...localnets] })),
  ]);
}

export function syncRouterGroups(context: Context, row: LogicalRouter, output: Output): void {
  const router = routerOf(context, row);
  const ports = [...router.ports.values()].filter((port) => isEnabled(port.row) && floodsMulticast(port.row));
  // Listeners behind a gateway port are served by its chassis.
  const listeners = routerListeners(context, router).map(({ name, ports: toward }) => ({
    name,
    ports: toward.map((port) => port.redirect ?? port),
  }));
  writeGroups(context, output, row, [{ ...group.static, ports }, ...listeners]);
}

/** The settings for controllers that snoop IGMP and MLD. */
export function syncSnooping(context: Context, row: LogicalSwitch, output: Output): void {
  const datapath = datapathOf(context, row)?.binding;
  if (!datapath) return;
  const config = context.nb.get(row, "other_config");
  const idle = clamp(numberIn(config, "mcast_idle_timeout") ?? 300, 15, 3600);
  const values = {
    datapath,
    enabled: isOn(config, "mcast_snoop"),
    querier: isOn(config, "mcast_querier", true),
    eth_src: config.get("mcast_eth_src"),
    ip4_src: config.get("mcast_ip4_src"),
    ip6_src: config.get("mcast_ip6_src"),
    table_size: numberIn(config, "mcast_table_size") ?? 2048,
    idle_timeout: idle,
    query_interval: clamp(numberIn(config, "mcast_query_interval") ?? idle >> 1, 1, 3600),
    query_max_resp: numberIn(config, "mcast_query_max_response") ?? 1,
  };
  output.put("IP_Multicast", context.sb.db.find("IP_Multicast", "datapath", datapath), values, row);
}
