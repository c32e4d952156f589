/** Removes what controllers have learnt, once it has lost its port or grown too old. */
import type { MacBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { Context } from "../engine/context.ts";
import { numberIn } from "../model/options.ts";

function expiryOf({ datapath, timestamp }: MacBinding): number {
  return timestamp + 1000 * (numberIn(datapath.external_ids, "mac_binding_age_threshold") || Infinity);
}

export function expireMacBindings({ sb, clock }: Context): void {
  let soonest = Infinity;
  for (const row of sb.rows("MAC_Binding", "timestamp", "logical_port")) {
    sb.watch(row.datapath);
    if (!sb.find("Port_Binding", "logical_port", row.logical_port) || expiryOf(row) <= clock.now) sb.db.delete(row);
    else soonest = Math.min(soonest, expiryOf(row));
  }
  if (soonest === Infinity) return;
  clock.after(soonest - clock.now, () => {
    for (const row of sb.db.rows("MAC_Binding")) if (expiryOf(row) <= clock.now) sb.db.delete(row);
  });
}

export function expireLearnedMacs({ sb }: Context): void {
  const portKeys = new Map<number, Set<number>>();
  for (const row of sb.rows("FDB")) {
    if (!portKeys.has(row.dp_key)) {
      const datapath = sb.find("Datapath_Binding", "tunnel_key", row.dp_key);
      const ports = datapath ? sb.findAll("Port_Binding", "datapath", datapath) : [];
      portKeys.set(row.dp_key, new Set(ports.map((port) => sb.get(port, "tunnel_key"))));
    }
    if (!portKeys.get(row.dp_key)?.has(row.port_key)) sb.db.delete(row);
  }
}

export function expireListeners({ sb }: Context): void {
  for (const row of sb.rows("IGMP_Group", "chassis", "datapath")) if (!row.chassis || !row.datapath) sb.db.delete(row);
}
