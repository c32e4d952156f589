/** OVN 23.03's southbound database. ovn-sb(5) says what the columns mean. */
import type { Random } from "../../../datapath/base/random.ts";
import { Database } from "../database.ts";
import type { RowTypes, Schema } from "../schema.ts";
import {
  ephemeral,
  flag,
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
  uuid,
  weak,
} from "../schema.ts";

const tables = {
  SB_Global: table({ root: true, maxRows: 1 }, () => ({
    nb_cfg: integer,
    connections: set(ref("Connection")),
    ssl: optional(ref("SSL")),
    options: textMap,
    ipsec: flag,
    external_ids: textMap,
  })),
  Chassis: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    hostname: text,
    encaps: set(ref("Encap"), 1),
    vtep_logical_switches: texts,
    nb_cfg: integer,
    other_config: textMap,
    transport_zones: texts,
    external_ids: textMap,
  })),
  Chassis_Private: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    chassis: optional(weak("Chassis")),
    nb_cfg: integer,
    nb_cfg_timestamp: integer,
    external_ids: textMap,
  })),
  Encap: table({ unique: [["type", "ip"]] }, () => ({
    type: oneOf("geneve", "stt", "vxlan"),
    options: textMap,
    ip: text,
    chassis_name: text,
  })),
  Address_Set: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    addresses: texts,
  })),
  Port_Group: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    ports: texts,
  })),
  Logical_Flow: table({ root: true }, () => ({
    logical_datapath: optional(ref("Datapath_Binding")),
    logical_dp_group: optional(ref("Logical_DP_Group")),
    pipeline: oneOf("ingress", "egress"),
    // 23.03 stops at 32. Later pipelines are longer.
    table_id: range(0, 63),
    priority: range(0, 65535),
    match: text,
    actions: text,
    tags: textMap,
    controller_meter: optional(text),
    external_ids: textMap,
  })),
  Logical_DP_Group: table({}, () => ({
    datapaths: set(weak("Datapath_Binding")),
  })),
  Multicast_Group: table(
    {
      root: true,
      unique: [
        ["datapath", "tunnel_key"],
        ["datapath", "name"],
      ],
    },
    () => ({
      datapath: ref("Datapath_Binding"),
      name: text,
      tunnel_key: range(32768, 65535),
      ports: set(weak("Port_Binding")),
    }),
  ),
  Mirror: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    filter: oneOf("from-lport", "to-lport"),
    sink: text,
    type: oneOf("gre", "erspan"),
    index: integer,
    external_ids: textMap,
  })),
  Meter: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    unit: oneOf("kbps", "pktps"),
    bands: set(ref("Meter_Band"), 1),
  })),
  Meter_Band: table({}, () => ({
    action: oneOf("drop"),
    rate: range(1, 0xffff_ffff),
    burst_size: range(0, 0xffff_ffff),
  })),
  Datapath_Binding: table({ root: true, unique: [["tunnel_key"]] }, () => ({
    tunnel_key: range(1, 0xff_ffff),
    load_balancers: set(uuid),
    external_ids: textMap,
  })),
  Port_Binding: table({ root: true, unique: [["datapath", "tunnel_key"], ["logical_port"]] }, () => ({
    logical_port: text,
    type: text,
    gateway_chassis: set(ref("Gateway_Chassis")),
    ha_chassis_group: optional(ref("HA_Chassis_Group")),
    options: textMap,
    datapath: ref("Datapath_Binding"),
    tunnel_key: range(1, 32767),
    parent_port: optional(text),
    tag: optional(range(1, 4095)),
    virtual_parent: optional(text),
    chassis: optional(weak("Chassis")),
    additional_chassis: set(weak("Chassis")),
    encap: optional(weak("Encap")),
    additional_encap: set(weak("Encap")),
    mirror_rules: set(weak("Mirror")),
    mac: texts,
    port_security: texts,
    nat_addresses: texts,
    up: optional(flag),
    requested_chassis: optional(weak("Chassis")),
    requested_additional_chassis: set(weak("Chassis")),
    external_ids: textMap,
  })),
  MAC_Binding: table({ root: true, unique: [["logical_port", "ip"]] }, () => ({
    logical_port: text,
    ip: text,
    mac: text,
    timestamp: integer,
    datapath: ref("Datapath_Binding"),
  })),
  DHCP_Options: table({ root: true }, () => ({
    name: text,
    code: range(0, 254),
    type: oneOf("bool", "uint8", "uint16", "uint32", "ipv4", "static_routes", "str", "host_id", "domains"),
  })),
  DHCPv6_Options: table({ root: true }, () => ({
    name: text,
    code: range(0, 254),
    type: oneOf("ipv6", "str", "mac"),
  })),
  Connection: table({ unique: [["target"]] }, () => ({
    target: text,
    max_backoff: optional(range(1000)),
    inactivity_probe: optional(integer),
    read_only: flag,
    role: text,
    other_config: textMap,
    is_connected: ephemeral(flag),
    status: ephemeral(textMap),
    external_ids: textMap,
  })),
  SSL: table({ maxRows: 1 }, () => ({
    private_key: text,
    certificate: text,
    ca_cert: text,
    bootstrap_ca_cert: flag,
    ssl_protocols: text,
    ssl_ciphers: text,
    external_ids: textMap,
  })),
  DNS: table({ root: true }, () => ({
    records: textMap,
    datapaths: set(ref("Datapath_Binding"), 1),
    external_ids: textMap,
  })),
  RBAC_Role: table({ root: true }, () => ({
    name: text,
    permissions: map(text, weak("RBAC_Permission")),
  })),
  RBAC_Permission: table({ root: true }, () => ({
    table: text,
    authorization: texts,
    insert_delete: flag,
    update: texts,
  })),
  Gateway_Chassis: table({ unique: [["name"]] }, () => ({
    name: text,
    chassis: optional(weak("Chassis")),
    priority: range(0, 32767),
    options: textMap,
    external_ids: textMap,
  })),
  HA_Chassis: table({}, () => ({
    chassis: optional(weak("Chassis")),
    priority: range(0, 32767),
    external_ids: textMap,
  })),
  HA_Chassis_Group: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    ha_chassis: set(ref("HA_Chassis")),
    ref_chassis: set(weak("Chassis")),
    external_ids: textMap,
  })),
  Controller_Event: table({ root: true }, () => ({
    event_type: oneOf("empty_lb_backends"),
    event_info: textMap,
    chassis: optional(weak("Chassis")),
    seq_num: integer,
  })),
  IP_Multicast: table({ root: true, unique: [["datapath"]] }, () => ({
    datapath: weak("Datapath_Binding"),
    enabled: optional(flag),
    querier: optional(flag),
    eth_src: text,
    ip4_src: text,
    ip6_src: text,
    table_size: optional(integer),
    idle_timeout: optional(integer),
    query_interval: optional(integer),
    query_max_resp: optional(integer),
    seq_no: integer,
  })),
  IGMP_Group: table({ root: true, unique: [["address", "datapath", "chassis"]] }, () => ({
    address: text,
    datapath: optional(weak("Datapath_Binding")),
    chassis: optional(weak("Chassis")),
    ports: set(weak("Port_Binding")),
  })),
  Service_Monitor: table({ root: true, unique: [["logical_port", "ip", "port", "protocol"]] }, () => ({
    ip: text,
    protocol: optional(oneOf("tcp", "udp")),
    port: range(0, 65535),
    logical_port: text,
    src_mac: text,
    src_ip: text,
    status: optional(oneOf("online", "offline", "error")),
    options: textMap,
    external_ids: textMap,
  })),
  Load_Balancer: table({ root: true }, () => ({
    name: text,
    vips: textMap,
    protocol: optional(oneOf("tcp", "udp", "sctp")),
    datapaths: set(ref("Datapath_Binding")),
    datapath_group: optional(ref("Logical_DP_Group")),
    options: textMap,
    external_ids: textMap,
  })),
  BFD: table({ root: true, unique: [["logical_port", "dst_ip", "src_port", "disc"]] }, () => ({
    src_port: range(49152, 65535),
    disc: integer,
    logical_port: text,
    dst_ip: text,
    min_tx: integer,
    min_rx: integer,
    detect_mult: integer,
    status: oneOf("down", "init", "up", "admin_down"),
    options: textMap,
    external_ids: textMap,
  })),
  FDB: table({ root: true, unique: [["mac", "dp_key"]] }, () => ({
    mac: text,
    dp_key: range(1, 0xff_ffff),
    port_key: range(1, 0xff_ffff),
  })),
  Static_MAC_Binding: table({ root: true, unique: [["logical_port", "ip"]] }, () => ({
    logical_port: text,
    ip: text,
    mac: text,
    override_dynamic_mac: flag,
    datapath: ref("Datapath_Binding"),
  })),
  Chassis_Template_Var: table({ root: true, unique: [["chassis"]] }, () => ({
    chassis: text,
    variables: textMap,
  })),
};

const schema: Schema = { name: "OVN_Southbound", version: "20.27.0", tables };

export type SouthboundTables = RowTypes<typeof tables>;
export type SouthboundDb = Database<SouthboundTables>;

export type Chassis = SouthboundTables["Chassis"];
export type Encap = SouthboundTables["Encap"];
export type LogicalFlow = SouthboundTables["Logical_Flow"];
export type MulticastGroup = SouthboundTables["Multicast_Group"];
export type DatapathBinding = SouthboundTables["Datapath_Binding"];
export type PortBinding = SouthboundTables["Port_Binding"];
export type MacBinding = SouthboundTables["MAC_Binding"];
export type Dns = SouthboundTables["DNS"];
export type HaChassisGroup = SouthboundTables["HA_Chassis_Group"];
export type IpMulticast = SouthboundTables["IP_Multicast"];
export type ServiceMonitor = SouthboundTables["Service_Monitor"];
export type LoadBalancer = SouthboundTables["Load_Balancer"];

export function createSouthbound(random: Random): SouthboundDb {
  const db: SouthboundDb = new Database(schema, random);
  db.insert("SB_Global", {});
  return db;
}
