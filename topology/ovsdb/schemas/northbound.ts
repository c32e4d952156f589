/** OVN 23.03's northbound database, with the ACL tiers of 23.06. ovn-nb(5) says what the columns mean. */
import type { Random } from "../../../datapath/base/random.ts";
import { Database } from "../database.ts";
import type { RowTypes, Schema } from "../schema.ts";
import {
  ephemeral,
  flag,
  integer,
  later,
  map,
  oneOf,
  optional,
  range,
  ref,
  set,
  shortText,
  table,
  text,
  textMap,
  texts,
  weak,
} from "../schema.ts";

const tables = {
  NB_Global: table({ root: true, maxRows: 1 }, () => ({
    name: text,
    nb_cfg: integer,
    nb_cfg_timestamp: integer,
    sb_cfg: integer,
    sb_cfg_timestamp: integer,
    hv_cfg: integer,
    hv_cfg_timestamp: integer,
    connections: set(ref("Connection")),
    ssl: optional(ref("SSL")),
    options: textMap,
    ipsec: flag,
    external_ids: textMap,
  })),
  Copp: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    meters: textMap,
    external_ids: textMap,
  })),
  Logical_Switch: table({ root: true }, () => ({
    name: text,
    ports: set(ref("Logical_Switch_Port")),
    acls: set(ref("ACL")),
    qos_rules: set(ref("QoS")),
    load_balancer: set(weak("Load_Balancer")),
    load_balancer_group: set(ref("Load_Balancer_Group")),
    dns_records: set(weak("DNS")),
    copp: optional(weak("Copp")),
    other_config: textMap,
    forwarding_groups: set(ref("Forwarding_Group")),
    external_ids: textMap,
  })),
  Logical_Switch_Port: table({ unique: [["name"]] }, () => ({
    name: text,
    type: text,
    options: textMap,
    parent_name: optional(text),
    tag_request: optional(range(0, 4095)),
    tag: optional(range(1, 4095)),
    addresses: texts,
    dynamic_addresses: optional(text),
    port_security: texts,
    up: optional(flag),
    enabled: optional(flag),
    dhcpv4_options: optional(weak("DHCP_Options")),
    dhcpv6_options: optional(weak("DHCP_Options")),
    mirror_rules: set(weak("Mirror")),
    ha_chassis_group: optional(ref("HA_Chassis_Group")),
    external_ids: textMap,
  })),
  Forwarding_Group: table({}, () => ({
    name: text,
    vip: text,
    vmac: text,
    liveness: flag,
    child_port: set(text, 1),
    external_ids: textMap,
  })),
  Address_Set: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    addresses: texts,
    external_ids: textMap,
  })),
  Port_Group: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    ports: set(weak("Logical_Switch_Port")),
    acls: set(ref("ACL")),
    external_ids: textMap,
  })),
  Load_Balancer: table({ root: true }, () => ({
    name: text,
    vips: textMap,
    protocol: optional(oneOf("tcp", "udp", "sctp")),
    health_check: set(ref("Load_Balancer_Health_Check")),
    ip_port_mappings: textMap,
    selection_fields: set(oneOf("eth_src", "eth_dst", "ip_src", "ip_dst", "tp_src", "tp_dst")),
    options: textMap,
    external_ids: textMap,
  })),
  Load_Balancer_Group: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    load_balancer: set(weak("Load_Balancer")),
  })),
  Load_Balancer_Health_Check: table({}, () => ({
    vip: text,
    options: textMap,
    external_ids: textMap,
  })),
  ACL: table({}, () => ({
    name: optional(shortText(63)),
    priority: range(0, 32767),
    direction: oneOf("from-lport", "to-lport"),
    match: text,
    action: oneOf("allow", "allow-related", "allow-stateless", "drop", "reject", "pass"),
    tier: later(range(0, 3)),
    log: flag,
    severity: optional(oneOf("alert", "warning", "notice", "info", "debug")),
    meter: optional(text),
    label: range(0, 0xffff_ffff),
    options: textMap,
    external_ids: textMap,
  })),
  QoS: table({}, () => ({
    priority: range(0, 32767),
    direction: oneOf("from-lport", "to-lport"),
    match: text,
    action: map(oneOf("dscp"), range(0, 63)),
    bandwidth: map(oneOf("rate", "burst"), range(1, 0xffff_ffff)),
    external_ids: textMap,
  })),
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
    fair: optional(flag),
    external_ids: textMap,
  })),
  Meter_Band: table({}, () => ({
    action: oneOf("drop"),
    rate: range(1, 0xffff_ffff),
    burst_size: range(0, 0xffff_ffff),
    external_ids: textMap,
  })),
  Logical_Router: table({ root: true }, () => ({
    name: text,
    ports: set(ref("Logical_Router_Port")),
    static_routes: set(ref("Logical_Router_Static_Route")),
    policies: set(ref("Logical_Router_Policy")),
    enabled: optional(flag),
    nat: set(ref("NAT")),
    load_balancer: set(weak("Load_Balancer")),
    load_balancer_group: set(ref("Load_Balancer_Group")),
    copp: optional(weak("Copp")),
    options: textMap,
    external_ids: textMap,
  })),
  Logical_Router_Port: table({ unique: [["name"]] }, () => ({
    name: text,
    gateway_chassis: set(ref("Gateway_Chassis")),
    ha_chassis_group: optional(ref("HA_Chassis_Group")),
    options: textMap,
    networks: set(text, 1),
    mac: text,
    peer: optional(text),
    enabled: optional(flag),
    ipv6_ra_configs: textMap,
    ipv6_prefix: texts,
    external_ids: textMap,
  })),
  Logical_Router_Static_Route: table({}, () => ({
    route_table: text,
    ip_prefix: text,
    policy: optional(oneOf("src-ip", "dst-ip")),
    nexthop: text,
    output_port: optional(text),
    bfd: optional(weak("BFD")),
    options: textMap,
    external_ids: textMap,
  })),
  Logical_Router_Policy: table({}, () => ({
    priority: range(0, 32767),
    match: text,
    action: oneOf("allow", "drop", "reroute"),
    nexthop: optional(text),
    nexthops: texts,
    options: textMap,
    external_ids: textMap,
  })),
  NAT: table({}, () => ({
    external_ip: text,
    external_mac: optional(text),
    external_port_range: text,
    logical_ip: text,
    logical_port: optional(text),
    type: oneOf("dnat", "snat", "dnat_and_snat"),
    allowed_ext_ips: optional(ref("Address_Set")),
    exempted_ext_ips: optional(ref("Address_Set")),
    gateway_port: optional(weak("Logical_Router_Port")),
    options: textMap,
    external_ids: textMap,
  })),
  DHCP_Options: table({ root: true }, () => ({
    cidr: text,
    options: textMap,
    external_ids: textMap,
  })),
  Connection: table({ unique: [["target"]] }, () => ({
    target: text,
    max_backoff: optional(range(1000)),
    inactivity_probe: optional(integer),
    other_config: textMap,
    is_connected: ephemeral(flag),
    status: ephemeral(textMap),
    external_ids: textMap,
  })),
  DNS: table({ root: true }, () => ({
    records: textMap,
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
  Gateway_Chassis: table({ unique: [["name"]] }, () => ({
    name: text,
    chassis_name: text,
    priority: range(0, 32767),
    options: textMap,
    external_ids: textMap,
  })),
  HA_Chassis: table({}, () => ({
    chassis_name: text,
    priority: range(0, 32767),
    external_ids: textMap,
  })),
  HA_Chassis_Group: table({ root: true, unique: [["name"]] }, () => ({
    name: text,
    ha_chassis: set(ref("HA_Chassis")),
    external_ids: textMap,
  })),
  BFD: table({ root: true, unique: [["logical_port", "dst_ip"]] }, () => ({
    logical_port: text,
    dst_ip: text,
    min_tx: optional(range(1)),
    min_rx: optional(integer),
    detect_mult: optional(range(1)),
    status: optional(oneOf("down", "init", "up", "admin_down")),
    options: textMap,
    external_ids: textMap,
  })),
  Static_MAC_Binding: table({ root: true, unique: [["logical_port", "ip"]] }, () => ({
    logical_port: text,
    ip: text,
    mac: text,
    override_dynamic_mac: flag,
  })),
  Chassis_Template_Var: table({ root: true, unique: [["chassis"]] }, () => ({
    chassis: text,
    variables: textMap,
    external_ids: textMap,
  })),
};

const schema: Schema = { name: "OVN_Northbound", version: "7.0.0", tables };

export type NorthboundTables = RowTypes<typeof tables>;
export type NorthboundDb = Database<NorthboundTables>;

export type NbGlobal = NorthboundTables["NB_Global"];
export type LogicalSwitch = NorthboundTables["Logical_Switch"];
export type LogicalSwitchPort = NorthboundTables["Logical_Switch_Port"];
export type ForwardingGroup = NorthboundTables["Forwarding_Group"];
export type AddressSet = NorthboundTables["Address_Set"];
export type PortGroup = NorthboundTables["Port_Group"];
export type LoadBalancer = NorthboundTables["Load_Balancer"];
export type LoadBalancerHealthCheck = NorthboundTables["Load_Balancer_Health_Check"];
export type Acl = NorthboundTables["ACL"];
export type Qos = NorthboundTables["QoS"];
export type Meter = NorthboundTables["Meter"];
export type LogicalRouter = NorthboundTables["Logical_Router"];
export type LogicalRouterPort = NorthboundTables["Logical_Router_Port"];
export type LogicalRouterStaticRoute = NorthboundTables["Logical_Router_Static_Route"];
export type LogicalRouterPolicy = NorthboundTables["Logical_Router_Policy"];
export type Nat = NorthboundTables["NAT"];
export type DhcpOptions = NorthboundTables["DHCP_Options"];
export type Dns = NorthboundTables["DNS"];
export type GatewayChassis = NorthboundTables["Gateway_Chassis"];
export type HaChassis = NorthboundTables["HA_Chassis"];
export type HaChassisGroup = NorthboundTables["HA_Chassis_Group"];
export type Bfd = NorthboundTables["BFD"];
export type StaticMacBinding = NorthboundTables["Static_MAC_Binding"];
export type ChassisTemplateVar = NorthboundTables["Chassis_Template_Var"];

export function createNorthbound(random: Random): NorthboundDb {
  const db: NorthboundDb = new Database(schema, random);
  db.insert("NB_Global", {});
  return db;
}
