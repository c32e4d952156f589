/** The database of a hardware VTEP. vtep(5) says what the columns mean. */
import type { Random } from "../../../datapath/base/random.ts";
import { Database } from "../database.ts";
import type { RowTypes, Schema } from "../schema.ts";
import {
  ephemeral,
  flag,
  immutable,
  integer,
  map,
  oneOf,
  optional,
  range,
  ref,
  set,
  table,
  text,
  textMap,
  texts,
} from "../schema.ts";

const tables = {
  Global: table({ root: true, maxRows: 1 }, () => ({
    managers: set(ref("Manager")),
    switches: set(ref("Physical_Switch")),
    other_config: textMap,
  })),
  Physical_Switch: table({ unique: [["name"]] }, () => ({
    ports: set(ref("Physical_Port")),
    name: text,
    description: text,
    management_ips: texts,
    tunnel_ips: texts,
    tunnels: set(ref("Tunnel")),
    other_config: textMap,
    switch_fault_status: ephemeral(texts),
  })),
  Physical_Port: table({}, () => ({
    name: text,
    description: text,
    vlan_bindings: map(range(0, 4095), ref("Logical_Switch")),
    acl_bindings: map(range(0, 4095), ref("ACL")),
    vlan_stats: ephemeral(map(range(0, 4095), ref("Logical_Binding_Stats"))),
    other_config: textMap,
    port_fault_status: ephemeral(texts),
  })),
  Tunnel: table({}, () => ({
    local: ref("Physical_Locator"),
    remote: ref("Physical_Locator"),
    bfd_config_local: textMap,
    bfd_config_remote: textMap,
    bfd_params: textMap,
    bfd_status: ephemeral(textMap),
  })),
  Logical_Binding_Stats: table({}, () => ({
    bytes_from_local: ephemeral(integer),
    packets_from_local: ephemeral(integer),
    bytes_to_local: ephemeral(integer),
    packets_to_local: ephemeral(integer),
  })),
  Logical_Switch: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    description: text,
    tunnel_key: optional(integer),
    replication_mode: optional(oneOf("service_node", "source_node")),
    other_config: textMap,
  })),
  Ucast_Macs_Local: table({ root: true }, () => ({
    MAC: text,
    logical_switch: ref("Logical_Switch"),
    locator: ref("Physical_Locator"),
    ipaddr: text,
  })),
  Ucast_Macs_Remote: table({ root: true }, () => ({
    MAC: text,
    logical_switch: ref("Logical_Switch"),
    locator: ref("Physical_Locator"),
    ipaddr: text,
  })),
  Mcast_Macs_Local: table({ root: true }, () => ({
    MAC: text,
    logical_switch: ref("Logical_Switch"),
    locator_set: ref("Physical_Locator_Set"),
    ipaddr: text,
  })),
  Mcast_Macs_Remote: table({ root: true }, () => ({
    MAC: text,
    logical_switch: ref("Logical_Switch"),
    locator_set: ref("Physical_Locator_Set"),
    ipaddr: text,
  })),
  Logical_Router: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    description: text,
    switch_binding: map(text, ref("Logical_Switch")),
    static_routes: textMap,
    acl_binding: map(text, ref("ACL")),
    other_config: textMap,
    LR_fault_status: ephemeral(texts),
  })),
  Arp_Sources_Local: table({ root: true }, () => ({
    src_mac: text,
    locator: ref("Physical_Locator"),
  })),
  Arp_Sources_Remote: table({ root: true }, () => ({
    src_mac: text,
    locator: ref("Physical_Locator"),
  })),
  Physical_Locator_Set: table({}, () => ({
    locators: immutable(set(ref("Physical_Locator"), 1)),
  })),
  Physical_Locator: table({ unique: [["encapsulation_type", "dst_ip", "tunnel_key"]] }, () => ({
    encapsulation_type: immutable(oneOf("vxlan_over_ipv4")),
    dst_ip: immutable(text),
    tunnel_key: optional(integer),
  })),
  ACL_entry: table({ root: true }, () => ({
    sequence: integer,
    source_mac: optional(text),
    dest_mac: optional(text),
    ethertype: optional(text),
    source_ip: optional(text),
    source_mask: optional(text),
    dest_ip: optional(text),
    dest_mask: optional(text),
    protocol: optional(integer),
    source_port_min: optional(integer),
    source_port_max: optional(integer),
    dest_port_min: optional(integer),
    dest_port_max: optional(integer),
    tcp_flags: optional(integer),
    tcp_flags_mask: optional(integer),
    icmp_code: optional(integer),
    icmp_type: optional(integer),
    direction: oneOf("ingress", "egress"),
    action: oneOf("permit", "deny"),
    acle_fault_status: ephemeral(texts),
  })),
  ACL: table({ root: true, unique: [["acl_name"]] }, () => ({
    acl_entries: set(ref("ACL_entry"), 1),
    acl_name: text,
    acl_fault_status: ephemeral(texts),
  })),
  Manager: table({ unique: [["target"]] }, () => ({
    target: text,
    max_backoff: optional(range(1000)),
    inactivity_probe: optional(integer),
    other_config: textMap,
    is_connected: ephemeral(flag),
    status: ephemeral(textMap),
  })),
};

const schema: Schema = { name: "hardware_vtep", version: "1.7.0", tables };

export type VtepTables = RowTypes<typeof tables>;
export type VtepDb = Database<VtepTables>;

export type PhysicalSwitch = VtepTables["Physical_Switch"];
export type PhysicalPort = VtepTables["Physical_Port"];
export type LogicalSwitch = VtepTables["Logical_Switch"];
export type UcastMacsLocal = VtepTables["Ucast_Macs_Local"];
export type PhysicalLocator = VtepTables["Physical_Locator"];

export function createVtep(random: Random): VtepDb {
  const db: VtepDb = new Database(schema, random);
  db.insert("Global", {});
  return db;
}
