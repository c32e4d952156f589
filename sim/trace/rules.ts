import type { AnyRow } from "../../topology/ovsdb/row.ts";
import type { NorthboundTables } from "../../topology/ovsdb/schemas/northbound.ts";
import type { SouthboundTables } from "../../topology/ovsdb/schemas/southbound.ts";
import { isMachinery } from "./saved-flows.ts";

type Row = NorthboundTables[keyof NorthboundTables] | SouthboundTables["Logical_Flow"];

/** What a row says, in a phrase, if it is a rule that a person wrote to act on packets. */
export function ruleOf(cause: AnyRow): string | undefined {
  const row = cause as Row;
  switch (row._table) {
    case "ACL":
      return `${row.action} by ACL${row.name ? ` ${row.name}` : ""} (${row.match})`;
    case "QoS":
      return `QoS rule (${row.match})`;
    case "Logical_Router_Policy":
      return `${row.action} by policy (${row.match})`;
    case "Logical_Router_Static_Route":
      return `route ${row.policy === "src-ip" ? "from " : ""}${row.ip_prefix} via ${row.nexthop || row.output_port}`;
    case "NAT":
      return `${row.type} rule for ${row.logical_ip}`;
    case "Load_Balancer":
      return `load balancer ${row.name}`.trimEnd();
    case "DHCP_Options":
      return `DHCP options for ${row.cidr}`;
    case "Logical_Flow":
      return isMachinery(row) ? undefined : `${row.match} ⇒ ${row.actions}`;
    default:
      return undefined;
  }
}
