import { InputError } from "../../datapath/base/errors.ts";
import { formatIp } from "../../datapath/packet/address.ts";
import type { DatapathBinding, PortBinding, SouthboundDb, SouthboundTables } from "../ovsdb/schemas/southbound.ts";
import type { BindingKeys, DatapathKeys } from "./format/logical-flows.ts";
import { RowWriter, settings } from "./rows/writer.ts";
import type { Scenario } from "./scenario.ts";

const FIRST_GROUP_KEY = 32768;

type SouthboundWriter = RowWriter<SouthboundTables>;

/** Writes `logical-flows` as northd would have. Tunnel keys count from 1, in the order of the file. */
export function writeSouthbound({ network, logicalFlows }: Scenario, sb: SouthboundDb): void {
  if (!logicalFlows) return;
  const rows = new RowWriter(sb, network);
  sb.transact(() => {
    for (const { name, addresses, source } of network.keys.addressSets)
      rows.insert("Address_Set", source, { name, addresses });
    logicalFlows.forEach((keys, index) => writeDatapath(rows, keys, index + 1));
  });
}

function writeDatapath(rows: SouthboundWriter, keys: DatapathKeys, tunnelKey: number): void {
  // Tools tell the two kinds apart by the key that would point at the northbound row.
  const external_ids = settings({ name: keys.name, [`logical-${keys.type}`]: keys.name });
  const datapath = rows.insert("Datapath_Binding", keys.source, { tunnel_key: tunnelKey, external_ids });
  const bindings = new Map(keys.ports.map((port, index) => [port.name, writeBinding(rows, datapath, port, index + 1)]));
  keys.multicastGroups.forEach(([name, members], index) => {
    const ports = members.map(({ text, source }) => {
      const binding = bindings.get(text);
      if (!binding) throw new InputError(`${JSON.stringify(text)} is a port of another datapath`, { source });
      return binding;
    });
    rows.insert("Multicast_Group", name.source, {
      datapath,
      name: name.text,
      tunnel_key: FIRST_GROUP_KEY + index,
      ports,
    });
  });
  for (const pipeline of ["ingress", "egress"] as const) {
    for (const { table, priority, match, actions, stage, source } of keys[pipeline]) {
      const flow = { logical_datapath: datapath, pipeline, table_id: table, priority, match, actions };
      rows.insert("Logical_Flow", source, { ...flow, external_ids: settings({ "stage-name": stage }) });
    }
  }
}

function writeBinding(
  rows: SouthboundWriter,
  datapath: DatapathBinding,
  keys: BindingKeys,
  tunnelKey: number,
): PortBinding {
  const { name, ip, parent, vlan, source } = keys;
  const peer = rows.network.peerOf(name);
  const type = keys.type ?? (peer === undefined ? "vif" : "patch");
  const residence = type.endsWith("gateway") ? { [`${type}-chassis`]: keys.chassis?.text } : {};
  return rows.insert("Port_Binding", source, {
    logical_port: name,
    datapath,
    tunnel_key: tunnelKey,
    type: type === "vif" ? "" : type,
    mac: [keys.network === undefined ? [rows.network.macText(keys), ...ip.map(formatIp)].join(" ") : "unknown"],
    parent_port: parent,
    tag: vlan,
    options: settings({ peer, network_name: keys.network, ...residence }, keys.options),
  });
}
