/** The status columns of STP and RSTP, in Open vSwitch's formats. */
import type { Port } from "../../datapath/bridge/port.ts";
import type { SpanningTree } from "../../datapath/stp/tree.ts";
import type { Values } from "../../topology/ovsdb/row.ts";
import type { Bridge as BridgeRow, Port as PortRow } from "../../topology/ovsdb/schemas/vswitch.ts";

export function mapOf<T>(values: Record<string, T>): Map<string, T> {
  return new Map(Object.entries(values));
}

export function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

function hex(value: number | bigint, digits: number): string {
  return value.toString(16).padStart(digits, "0");
}

function stpId(id: bigint): string {
  return hex(id, 16).replace(/^..../, "$&.");
}

function rstpId(id: bigint): string {
  return stpId(id).replace(/^./, "$&.");
}

export function bridgeTreeStatus(tree: SpanningTree | undefined): Values<BridgeRow> {
  const none = { status: undefined, rstp_status: undefined };
  if (!tree) return none;
  const { rootVector, rootPort, config } = tree;
  const cost = String(rootVector.cost);
  if (tree.protocol === "STP") {
    const ids = { stp_bridge_id: stpId(config.id), stp_designated_root: stpId(rootVector.root) };
    return { ...none, status: mapOf({ ...ids, stp_root_path_cost: cost }) };
  }
  const rstp_status = mapOf({
    rstp_bridge_id: rstpId(config.id),
    rstp_bridge_port_id: hex(rootPort?.config.id ?? 0, 4),
    rstp_designated_id: rstpId(rootVector.bridge),
    rstp_designated_port_id: hex(rootVector.port, 4),
    rstp_root_id: rstpId(rootVector.root),
    rstp_root_path_cost: cost,
  });
  return { ...none, rstp_status };
}

export function portTreeStatus(tree: SpanningTree | undefined, port: Port | undefined): Values<PortRow> {
  const none = { status: undefined, statistics: undefined, rstp_status: undefined, rstp_statistics: undefined };
  const own = port && tree?.ports.get(port);
  if (!own) return none;
  const { config, role, state, vector, errors, received, sent } = own;
  const secondsSince = (time: number): number => Math.floor((port.bridge.switch.clock.now - time) / 1000);
  if (tree?.protocol === "STP") {
    const stp_sec_in_state = String(secondsSince(own.since));
    return {
      ...none,
      status: mapOf({ stp_port_id: String(config.id), stp_role: role, stp_sec_in_state, stp_state: state }),
      statistics: mapOf({ stp_error_count: errors, stp_rx_count: received, stp_tx_count: sent }),
    };
  }
  const rstp_status = mapOf({
    rstp_designated_bridge_id: rstpId(vector.bridge),
    rstp_designated_path_cost: String(vector.cost),
    rstp_designated_port_id: hex(vector.port, 4),
    rstp_port_id: hex(config.id, 4),
    rstp_port_role: capitalized(role),
    rstp_port_state: capitalized(state),
  });
  const counts = { rstp_error_count: errors, rstp_rx_count: received, rstp_tx_count: sent };
  return { ...none, rstp_status, rstp_statistics: mapOf({ ...counts, rstp_uptime: secondsSince(own.created) }) };
}
