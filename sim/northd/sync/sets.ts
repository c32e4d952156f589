/** The address sets and port groups that matches name. */
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { AddressSet, LogicalRouter, PortGroup } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import type { Output } from "../engine/jobs.ts";
import { type Address, inFamily } from "../model/addresses.ts";
import { datapathOf } from "../model/datapath.ts";
import { answeredVips, vipSetName } from "../model/load-balancer.ts";
import { hostsOf, switchWith } from "../model/switch.ts";
import { families } from "../pipeline/registers.ts";

function putSet({ sb }: Context, output: Output, name: string, addresses: readonly string[], cause: AnyRow): void {
  output.put("Address_Set", sb.db.find("Address_Set", "name", name), { name, addresses }, cause);
}

function texts(addresses: readonly Address[]): string[] {
  return [...new Set(addresses.map(({ text }) => text))];
}

export function syncAddressSet(context: Context, row: AddressSet, output: Output): void {
  putSet(context, output, context.nb.watch(row).name, row.addresses, row);
}

/** A group becomes two address sets, and a southbound group for each switch that it has ports on. */
export function syncPortGroup(context: Context, row: PortGroup, output: Output): void {
  const { nb, sb } = context;
  const name = nb.get(row, "name");
  const addresses: Address[] = [];
  const byDatapath = new Map<number, string[]>();
  for (const port of nb.get(row, "ports")) {
    for (const { ips } of hostsOf(nb.watch(port))) addresses.push(...ips);
    const owner = switchWith(context, port);
    const key = owner && datapathOf(context, owner)?.key;
    if (key && !byDatapath.get(key)?.push(port.name)) byDatapath.set(key, [port.name]);
  }
  for (const family of families) {
    const set = `${name}_ip${family.version}`;
    // A set that the user has made under that name wins.
    if (!nb.find("Address_Set", "name", set)) putSet(context, output, set, texts(inFamily(addresses, family)), row);
  }
  byDatapath.forEach((ports, key) => {
    const part = `${key}_${name}`;
    output.put("Port_Group", sb.db.find("Port_Group", "name", part), { name: part, ports }, row);
  });
}

export function syncVipSets(context: Context, row: LogicalRouter, output: Output): void {
  const datapath = datapathOf(context, row);
  for (const family of families) {
    const vips = texts(inFamily(answeredVips(context, row), family));
    if (datapath && vips.length > 0) putSet(context, output, vipSetName(datapath.key, family.version), vips, row);
  }
}
