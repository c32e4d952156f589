import type { DatapathBinding, SouthboundDb } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { Context } from "../engine/context.ts";
import { type DatapathRow, keyLimits, ownerKey } from "../model/datapath.ts";
import { numberIn, type Options } from "../model/options.ts";
import { isEnabled } from "../model/switch.ts";
import { assignKeys } from "./keys.ts";

/** Settings that controllers read from the binding. */
const PASSED_ON = ["interconn-ts", "snat-ct-zone", "always_learn_from_arp_request", "mac_binding_age_threshold"];

function optionsOf(row: DatapathRow): Options {
  return row._table === "Logical_Switch" ? row.other_config : row.options;
}

function identifiers(row: DatapathRow): Map<string, string> {
  const ids = new Map([
    [ownerKey(row), row._uuid],
    ["name", row.name],
  ]);
  const alias = row.external_ids.get(row._table === "Logical_Switch" ? "neutron:network_name" : "neutron:router_name");
  if (alias) ids.set("name2", alias);
  for (const [key, value] of optionsOf(row)) if (PASSED_ON.includes(key)) ids.set(key, value);
  return ids;
}

/** Deletes a binding with all that could not outlive it. */
function deleteDatapath(sb: SouthboundDb, binding: DatapathBinding): void {
  for (const table of ["Port_Binding", "Multicast_Group", "MAC_Binding", "Static_MAC_Binding"] as const) {
    for (const row of sb.referrers(binding, table, "datapath")) sb.delete(row);
  }
  for (const row of sb.referrers(binding, "IP_Multicast", "datapath")) sb.delete(row);
  for (const row of sb.referrers(binding, "Logical_Flow", "logical_datapath")) sb.delete(row);
  for (const table of ["DNS", "Load_Balancer"] as const) {
    for (const row of sb.referrers(binding, table, "datapaths")) {
      if (row.datapaths.length === 1) sb.delete(row);
      else sb.remove(row, "datapaths", binding);
    }
  }
  sb.delete(binding);
}

/** One binding for each switch and each enabled router. */
export function syncDatapaths(context: Context): void {
  const { nb, sb } = context;
  const rows: DatapathRow[] = [
    ...nb.rows("Logical_Switch", "name", "other_config", "external_ids"),
    ...nb.rows("Logical_Router", "name", "options", "external_ids", "enabled").filter(isEnabled),
  ];
  const unused = new Set(sb.db.rows("Datapath_Binding"));
  const byOwner = new Map<string | undefined, DatapathBinding>();
  for (const binding of unused) {
    byOwner.set(binding.external_ids.get("logical-switch") ?? binding.external_ids.get("logical-router"), binding);
  }
  const claims = rows.map((row) => {
    const requested = numberIn(optionsOf(row), "requested-tnl-key");
    return { row, name: row.name, requested, current: byOwner.get(row._uuid)?.tunnel_key };
  });
  assignKeys(context, claims, 1, keyLimits(context).datapath).forEach((key, index) => {
    if (!key) return;
    const row = rows[index];
    const binding = byOwner.get(row._uuid);
    const values = { tunnel_key: key, external_ids: identifiers(row) };
    if (binding && unused.delete(binding)) sb.db.update(binding, values);
    else sb.db.transact(() => sb.db.insert("Datapath_Binding", values), row._source);
  });
  for (const binding of unused) deleteDatapath(sb.db, binding);
}
