/** Reasons for the drops that no flow makes: something is missing, and the databases tell what. */
import type { DropReason, Lookup } from "../../datapath/bridge/trace.ts";
import type { DatapathBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import { datapathName, fileAndLine, isMulticastKey, type Names, portKeyOf } from "./names.ts";

interface Explanation {
  readonly reason: DropReason;
  readonly source?: string | undefined;
}

/** Why one of OVN's tables has nowhere to send a packet, if that is what happened. */
export function explainMiss(lookup: Lookup, names: Names): Explanation | undefined {
  const datapath = names.isOvn(lookup) ? names.datapathOf(lookup.key) : undefined;
  if (!datapath) return undefined;
  const { remoteOutput, localOutput } = names.network.layout;
  if (lookup.table === remoteOutput || lookup.table === localOutput) {
    if (!isMulticastKey(portKeyOf(lookup.key, "outport"))) return undefined;
    const text = `${datapathName(datapath)} floods it, but has no other port to take it`;
    return missingMapping(lookup.place.host, datapath, names) ?? { reason: { code: "flooded-to-nobody", text } };
  }
  const text = `no flow of ${datapathName(datapath)} matches it in this table`;
  return lookup.flow ? undefined : { reason: { code: "no-logical-flow", text } };
}

/** The provider network of a switch, if the chassis maps it to no bridge. */
export function missingMapping(chassis: string, datapath: DatapathBinding, names: Names): Explanation | undefined {
  const settings = names.network.chassis.get(chassis)?.db.first("Open_vSwitch")?.external_ids;
  const mapped = (settings?.get("ovn-bridge-mappings") ?? "").split(",").map((mapping) => mapping.split(":")[0]);
  const localnets = [...names.bindings(datapath).values()].filter(({ type }) => type === "localnet");
  const networks = localnets.map(({ options }) => options.get("network_name") ?? "");
  if (localnets.length === 0 || networks.some((network) => mapped.includes(network))) return undefined;
  const text = `${chassis} has no bridge mapping for ${networks[0]}, the provider network of ${datapathName(datapath)}`;
  return { reason: { code: "no-bridge-mapping", text }, source: fileAndLine(names.sourceOf(localnets[0])) };
}
