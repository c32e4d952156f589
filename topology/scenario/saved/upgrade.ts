/** Rewrites what older and newer OVN say differently from 23.03, and takes out what has no bearing on packets. */
import type { Warn } from "../../../datapath/base/errors.ts";
import { hashText } from "../../../datapath/base/random.ts";
import { formatIp, linkLocal, parseMac } from "../../../datapath/packet/address.ts";
import type { SavedAtom, SavedRow, SavedValue } from "../../ovsdb/files/contents.ts";
import { Tally } from "../../ovsdb/files/gaps.ts";
import { keyIn, rowsIn, targetsIn, textIn, textsIn } from "../../ovsdb/files/query.ts";
import type { SavedDatabase } from "../../ovsdb/files/read.ts";
import { makeUuid } from "../../ovsdb/uuid.ts";

/** Tables and columns that only the daemons' own bookkeeping reads. */
const BOOKKEEPING = `
  SB_Global.nb_cfg_timestamp SSL.ssl_ciphersuites Logical_Router_Port.status Logical_Flow.flow_desc
  Datapath_Binding.type Datapath_Binding.nb_uuid FDB.timestamp BFD.chassis_name IGMP_Group.chassis_name
  IGMP_Group.protocol Service_Monitor.chassis_name Service_Monitor.type Service_Monitor.mac
  Load_Balancer.ls_datapath_group Load_Balancer.lr_datapath_group ACL_ID ECMP_Nexthop`;

/** Features that work beside the path of a packet. They are named, but leave no trace unknown. */
const BESIDE_THE_PATH = `
  Sample Sample_Collector Sampling_App ACL.sample_new ACL.sample_est Mirror_Rule Mirror.mirror_rules
  Advertised_Route Advertised_MAC_Binding Learned_Route DHCP_Relay Logical_Router_Port.dhcp_relay DNS.options
  Address_Set.options Logical_Router_Static_Route.selection_fields`;

export function upgrade(db: SavedDatabase, warn: Warn): void {
  if (db.name === "OVN_Northbound") upgradeNorthbound(db);
  else upgradeSouthbound(db);
  const unsimulated = new Tally();
  remove(db, BOOKKEEPING);
  remove(db, BESIDE_THE_PATH, unsimulated);
  unsimulated.report(warn, `this ${db.name} ${db.version} database has things that are not simulated`, "row");
}

function remove(db: SavedDatabase, names: string, tally?: Tally): void {
  for (const name of names.trim().split(/\s+/)) {
    const [table, column] = name.split(".") as [string, string?];
    for (const { values, source } of rowsIn(db, table)) {
      if (column === undefined || values.delete(column)) tally?.add(`${column ? "column" : "table"} ${name}`, source);
    }
    if (column === undefined) db.tables.delete(table);
  }
}

function setKey({ values }: SavedRow, column: string, key: string, value: string): void {
  const pairs = values.get(column);
  values.set(column, (pairs instanceof Map ? pairs : new Map<SavedAtom, SavedAtom>()).set(key, value));
}

/** Returns the new row's UUID. */
function addRow(db: SavedDatabase, table: string, cause: SavedRow, values: Record<string, SavedValue>): string {
  const rows = db.tables.get(table) ?? new Map<string, SavedRow>();
  const uuid = makeUuid(hashText(table), rows.size);
  db.tables.set(table, rows.set(uuid, { source: cause.source, values: new Map(Object.entries(values)) }));
  return uuid;
}

function upgradeNorthbound(db: SavedDatabase): void {
  for (const port of rowsIn(db, "Logical_Router_Port")) {
    // Later releases let a port have no address but the link-local one that every port has.
    const mac = parseMac(textIn(port, "mac"));
    if (!port.values.has("networks") && mac !== undefined)
      port.values.set("networks", `${formatIp(linkLocal(mac))}/64`);
    // Until 20.09, an option could name a gateway port's one chassis.
    const chassis = keyIn(port, "options", "redirect-chassis");
    const isPlaced = port.values.has("gateway_chassis") || port.values.has("ha_chassis_group");
    if (!chassis || isPlaced || Number.parseInt(db.version) > 5) continue;
    const values = { name: `${textIn(port, "name")}-${chassis}`, chassis_name: chassis };
    port.values.set("gateway_chassis", addRow(db, "Gateway_Chassis", port, values));
    (port.values.get("options") as Map<SavedAtom, SavedAtom>).delete("redirect-chassis");
  }
  for (const row of rowsIn(db, "Load_Balancer")) {
    const fields = textsIn(row, "selection_fields").map((field) => field.replace("ipv6_", "ip_"));
    if (fields.length > 0) row.values.set("selection_fields", new Set(fields));
  }
}

function upgradeSouthbound(db: SavedDatabase): void {
  for (const row of rowsIn(db, "Datapath_Binding")) {
    const type = textIn(row, "type");
    if (type && keyIn(row, "external_ids", type) === undefined)
      setKey(row, "external_ids", type, textIn(row, "nb_uuid"));
  }
  for (const { values } of rowsIn(db, "Load_Balancer")) {
    const switches = values.get("ls_datapath_group");
    if (switches !== undefined) values.set("datapath_group", switches);
  }
  for (const row of rowsIn(db, "Chassis")) {
    // Until 20.06, a chassis published its settings among its external IDs.
    const ids = row.values.get("external_ids");
    if (!row.values.has("other_config") && ids instanceof Map) row.values.set("other_config", new Map(ids));
  }
  for (const row of rowsIn(db, "Port_Binding")) {
    if (textIn(row, "type") === "chassisredirect" && !row.values.has("ha_chassis_group")) groupGateways(db, row);
  }
}

/** Until 2.12, a gateway port listed its chassis itself, or named one in an option. */
function groupGateways(db: SavedDatabase, port: SavedRow): void {
  const listed = targetsIn(db, port, "gateway_chassis", "Gateway_Chassis");
  const members = listed.map((row) => ({ chassis: textIn(row, "chassis"), priority: Number(textIn(row, "priority")) }));
  const named = keyIn(port, "options", "redirect-chassis");
  for (const [uuid, row] of listed.length === 0 ? (db.tables.get("Chassis") ?? []) : []) {
    if (textIn(row, "name") === named) members.push({ chassis: uuid, priority: 0 });
  }
  if (members.length === 0) return;
  const ha_chassis = new Set(members.map((member) => addRow(db, "HA_Chassis", port, member)));
  const name = textIn(port, "logical_port");
  port.values.set("ha_chassis_group", addRow(db, "HA_Chassis_Group", port, { name, ha_chassis }));
}
