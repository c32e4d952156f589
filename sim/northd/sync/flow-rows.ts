/** Tables that our controllers do not read. They are filled in when somebody else looks. */
import type { LogicalFlow as FlowRow, SouthboundDb } from "../../../topology/ovsdb/schemas/southbound.ts";
import { DHCP_OPTIONS, DHCPV6_OPTIONS } from "../../lflow/dhcp-options.ts";
import type { LogicalFlowSource } from "../../lflow/logical-flow.ts";

/** Brings the Logical_Flow table into line with `source`. */
export function writeFlowRows(sb: SouthboundDb, source: LogicalFlowSource): void {
  const unused = new Map<string, FlowRow>(sb.rows("Logical_Flow").map((row) => [row._uuid, row]));
  const written = new Set<string>();
  sb.transact(() => {
    for (const datapath of sb.rows("Datapath_Binding")) {
      for (const flow of source.flowsOf(datapath).flat()) {
        const uuid = source.uuidOf(datapath, flow);
        if (written.has(uuid)) continue;
        written.add(uuid);
        if (unused.delete(uuid)) continue;
        const { pipeline, table, priority, match, actions, cause, controllerMeter } = flow;
        const external_ids = new Map([["stage-name", flow.stage]]);
        if (cause) external_ids.set("stage-hint", cause._uuid.slice(0, 8));
        const rule = { pipeline, table_id: table, priority, match, actions, controller_meter: controllerMeter };
        const values = { logical_datapath: datapath, ...rule, external_ids };
        sb.transact(() => sb.insert("Logical_Flow", values, uuid), cause?._source);
      }
    }
    for (const row of unused.values()) sb.delete(row);
  });
}

/** ovn-trace reads the names of DHCP options from the database. */
export function deferDhcpOptions(sb: SouthboundDb): void {
  for (const [table, options] of [
    ["DHCP_Options", DHCP_OPTIONS],
    ["DHCPv6_Options", DHCPV6_OPTIONS],
  ] as const) {
    sb.defer(table, () => {
      if (sb.count(table) > 0) return;
      sb.transact(() =>
        Object.entries(options).forEach(([name, [code, type]]) => sb.insert(table, { name, code, type })),
      );
    });
  }
}
