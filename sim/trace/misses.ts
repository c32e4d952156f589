/** Reasons for the drops that no flow makes: something is missing, and the databases tell what. */
import type { DropReason } from "../../datapath/bridge/trace.ts";
import type { DatapathBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Lookup } from "./branches.ts";
import { datapathName, fileAndLine, isMulticastKey, type Names, portKeyOf } from "./names.ts";

export interface Explanation {
  readonly reason: DropReason;
  readonly source?: string | undefined;
}

/** Why one of OVN's tables has nowhere to send a packet, if that is what happened. */
export function explainMiss(lookup: Lookup, names: Names): Explanation | undefined {
  if (lookup.flow?.actions.length || !names.isOvn(lookup)) return undefined;
  const { layout } = names.network;
  const datapath = names.datapathOf(lookup.key);
  if (!datapath) return undefined;
  if (lookup.table === layout.remoteOutput || lookup.table === layout.localOutput) {
    return explainOutput(lookup, datapath, names);
  }
  if (lookup.flow) return undefined;
  return {
    reason: { code: "no-logical-flow", text: `No flow of ${datapathName(datapath)} matches it in this table.` },
  };
}

function explainOutput({ key, place }: Lookup, datapath: DatapathBinding, names: Names): Explanation | undefined {
  const binding = names.bindingOf(key, "outport");
  if (isMulticastKey(portKeyOf(key, "outport")) || binding?.type === "localnet") {
    return missingMapping(place.host, datapath, names);
  }
  if (!binding) return { reason: { code: "no-outport", text: `Its outport is no port of ${datapathName(datapath)}.` } };
  const { logical_port: port, chassis } = binding;
  const source = fileAndLine(names.sourceOf(binding));
  if (!chassis) return { reason: { code: "port-unbound", text: `Port ${port} is not bound to any chassis.` }, source };
  const text = `Port ${port} is on ${chassis.name}, and ${place.host} has no way to it.`;
  return { reason: { code: "no-tunnel", text }, source };
}

/** The provider network of a switch, if the chassis maps it to no bridge. */
export function missingMapping(chassis: string, datapath: DatapathBinding, names: Names): Explanation | undefined {
  const settings = names.network.chassis.get(chassis)?.db.first("Open_vSwitch")?.external_ids;
  const mapped = (settings?.get("ovn-bridge-mappings") ?? "").split(",").map((mapping) => mapping.split(":")[0]);
  const localnets = [...names.bindings(datapath).values()].filter(({ type }) => type === "localnet");
  const networks = localnets.map(({ options }) => options.get("network_name") ?? "");
  if (localnets.length === 0 || networks.some((network) => mapped.includes(network))) return undefined;
  const text = `${chassis} has no bridge mapping for ${networks[0]}, the provider network of ${datapathName(datapath)}.`;
  return { reason: { code: "no-bridge-mapping", text }, source: fileAndLine(names.sourceOf(localnets[0])) };
}
