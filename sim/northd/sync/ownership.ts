/** northd owns most southbound tables. It undoes what others write there, except for the columns that are theirs. */
import type { RowChange } from "../../../topology/ovsdb/row.ts";
import type { SouthboundDb, SouthboundTables } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { Jobs } from "../engine/jobs.ts";

/** A row here is deleted unless a job asks for it. */
const SWEPT = [
  "Port_Binding",
  "Multicast_Group",
  "Address_Set",
  "Port_Group",
  "Load_Balancer",
  "Service_Monitor",
  "DNS",
  "Meter",
  "HA_Chassis_Group",
  "IP_Multicast",
  "Static_MAC_Binding",
  "Chassis_Template_Var",
] as const;

const OWNED = new Set<string>([...SWEPT, "Datapath_Binding", "SB_Global", "HA_Chassis", "Meter_Band"]);

const OTHERS_COLUMNS = new Set([
  "chassis",
  "additional_chassis",
  "encap",
  "additional_encap",
  "up",
  "virtual_parent",
  "status",
  "seq_no",
  "connections",
  "ssl",
]);

export function isIntrusion({ table, kind, old }: RowChange<SouthboundTables>): boolean {
  return OWNED.has(table) && (kind !== "update" || Object.keys(old).some((column) => !OTHERS_COLUMNS.has(column)));
}

export function sweep(sb: SouthboundDb, jobs: Jobs): void {
  sb.transact(() => {
    // The one strong reference among these tables. It would keep its group from being deleted.
    for (const port of sb.rows("Port_Binding")) {
      if (port.ha_chassis_group && !jobs.wants(port.ha_chassis_group)) sb.update(port, { ha_chassis_group: undefined });
    }
    for (const table of SWEPT) for (const row of sb.rows(table)) if (!jobs.wants(row)) sb.delete(row);
  });
}
