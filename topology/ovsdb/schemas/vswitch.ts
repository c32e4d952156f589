/** Open vSwitch 3.1's configuration database. ovs-vswitchd.conf.db(5) says what the columns mean. */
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
  weak,
} from "../schema.ts";

const tables = {
  Open_vSwitch: table({ root: true, maxRows: 1 }, () => ({
    datapaths: map(text, ref("Datapath")),
    bridges: set(ref("Bridge")),
    manager_options: set(ref("Manager")),
    ssl: optional(ref("SSL")),
    other_config: textMap,
    next_cfg: integer,
    cur_cfg: integer,
    statistics: ephemeral(textMap),
    ovs_version: optional(text),
    db_version: optional(text),
    system_type: optional(text),
    system_version: optional(text),
    datapath_types: texts,
    iface_types: texts,
    dpdk_initialized: flag,
    dpdk_version: optional(text),
    external_ids: textMap,
  })),
  Bridge: table({ unique: [["name"]] }, () => ({
    name: immutable(text),
    datapath_type: text,
    datapath_version: text,
    datapath_id: ephemeral(optional(text)),
    stp_enable: flag,
    rstp_enable: flag,
    mcast_snooping_enable: flag,
    ports: set(ref("Port")),
    mirrors: set(ref("Mirror")),
    netflow: optional(ref("NetFlow")),
    sflow: optional(ref("sFlow")),
    ipfix: optional(ref("IPFIX")),
    controller: set(ref("Controller")),
    protocols: set(oneOf("OpenFlow10", "OpenFlow11", "OpenFlow12", "OpenFlow13", "OpenFlow14", "OpenFlow15")),
    fail_mode: optional(oneOf("standalone", "secure")),
    status: ephemeral(textMap),
    rstp_status: ephemeral(textMap),
    other_config: textMap,
    flood_vlans: set(range(0, 4095), 0, 4096),
    flow_tables: map(range(0, 254), ref("Flow_Table")),
    auto_attach: optional(ref("AutoAttach")),
    external_ids: textMap,
  })),
  Port: table({ unique: [["name"]] }, () => ({
    name: immutable(text),
    interfaces: set(ref("Interface"), 1),
    trunks: set(range(0, 4095), 0, 4096),
    cvlans: set(range(0, 4095), 0, 4096),
    tag: optional(range(0, 4095)),
    vlan_mode: optional(oneOf("trunk", "access", "native-tagged", "native-untagged", "dot1q-tunnel")),
    qos: optional(ref("QoS")),
    mac: optional(text),
    bond_mode: optional(oneOf("balance-tcp", "balance-slb", "active-backup")),
    lacp: optional(oneOf("active", "passive", "off")),
    bond_updelay: integer,
    bond_downdelay: integer,
    bond_active_slave: optional(text),
    bond_fake_iface: flag,
    fake_bridge: flag,
    status: ephemeral(textMap),
    rstp_status: ephemeral(textMap),
    rstp_statistics: ephemeral(map(text, integer)),
    statistics: ephemeral(map(text, integer)),
    protected: flag,
    other_config: textMap,
    external_ids: textMap,
  })),
  Interface: table({ unique: [["name"]] }, () => ({
    name: immutable(text),
    type: text,
    options: textMap,
    ingress_policing_rate: range(0),
    ingress_policing_burst: range(0),
    ingress_policing_kpkts_rate: range(0),
    ingress_policing_kpkts_burst: range(0),
    mac_in_use: ephemeral(optional(text)),
    mac: optional(text),
    ifindex: ephemeral(optional(range(0, 0xffff_ffff))),
    ofport: optional(integer),
    ofport_request: optional(range(1, 65279)),
    bfd: textMap,
    bfd_status: ephemeral(textMap),
    cfm_mpid: optional(integer),
    cfm_remote_mpids: ephemeral(set(integer)),
    cfm_flap_count: optional(integer),
    cfm_fault: ephemeral(optional(flag)),
    cfm_fault_status: ephemeral(texts),
    cfm_remote_opstate: ephemeral(optional(oneOf("up", "down"))),
    cfm_health: ephemeral(optional(range(0, 100))),
    lacp_current: ephemeral(optional(flag)),
    lldp: textMap,
    other_config: textMap,
    statistics: ephemeral(map(text, integer)),
    status: ephemeral(textMap),
    admin_state: ephemeral(optional(oneOf("up", "down"))),
    link_state: ephemeral(optional(oneOf("up", "down"))),
    link_resets: ephemeral(optional(integer)),
    link_speed: ephemeral(optional(integer)),
    duplex: ephemeral(optional(oneOf("half", "full"))),
    mtu: ephemeral(optional(integer)),
    mtu_request: optional(range(1)),
    error: optional(text),
    external_ids: textMap,
  })),
  Flow_Table: table({}, () => ({
    name: optional(text),
    flow_limit: optional(range(0)),
    overflow_policy: optional(oneOf("refuse", "evict")),
    groups: texts,
    prefixes: set(text, 0, 3),
    external_ids: textMap,
  })),
  QoS: table({ root: true }, () => ({
    type: text,
    queues: map(range(0, 0xffff_ffff), ref("Queue")),
    other_config: textMap,
    external_ids: textMap,
  })),
  Queue: table({ root: true }, () => ({
    dscp: optional(range(0, 63)),
    other_config: textMap,
    external_ids: textMap,
  })),
  Mirror: table({}, () => ({
    name: text,
    select_all: flag,
    select_src_port: set(weak("Port")),
    select_dst_port: set(weak("Port")),
    select_vlan: set(range(0, 4095), 0, 4096),
    output_port: optional(weak("Port")),
    output_vlan: optional(range(1, 4095)),
    snaplen: optional(range(14, 65535)),
    statistics: ephemeral(map(text, integer)),
    external_ids: textMap,
  })),
  NetFlow: table({}, () => ({
    targets: set(text, 1),
    engine_type: optional(range(0, 255)),
    engine_id: optional(range(0, 255)),
    add_id_to_interface: flag,
    active_timeout: range(-1),
    external_ids: textMap,
  })),
  sFlow: table({}, () => ({
    targets: set(text, 1),
    sampling: optional(integer),
    polling: optional(integer),
    header: optional(integer),
    agent: optional(text),
    external_ids: textMap,
  })),
  IPFIX: table({}, () => ({
    targets: texts,
    sampling: optional(range(1, 0xffff_ffff)),
    obs_domain_id: optional(range(0, 0xffff_ffff)),
    obs_point_id: optional(range(0, 0xffff_ffff)),
    cache_active_timeout: optional(range(0, 4200)),
    cache_max_flows: optional(range(0, 0xffff_ffff)),
    other_config: textMap,
    external_ids: textMap,
  })),
  Flow_Sample_Collector_Set: table({ root: true, unique: [["id", "bridge"]] }, () => ({
    id: range(0, 0xffff_ffff),
    bridge: ref("Bridge"),
    ipfix: optional(ref("IPFIX")),
    external_ids: textMap,
  })),
  Controller: table({}, () => ({
    type: optional(oneOf("primary", "service")),
    target: text,
    max_backoff: optional(range(1000)),
    inactivity_probe: optional(integer),
    connection_mode: optional(oneOf("in-band", "out-of-band")),
    local_ip: optional(text),
    local_netmask: optional(text),
    local_gateway: optional(text),
    enable_async_messages: optional(flag),
    controller_queue_size: optional(range(1, 512)),
    controller_rate_limit: optional(range(100)),
    controller_burst_limit: optional(range(25)),
    other_config: textMap,
    is_connected: ephemeral(flag),
    role: ephemeral(optional(oneOf("other", "master", "slave"))),
    status: ephemeral(textMap),
    external_ids: textMap,
  })),
  Manager: table({ unique: [["target"]] }, () => ({
    target: text,
    max_backoff: optional(range(1000)),
    inactivity_probe: optional(integer),
    connection_mode: optional(oneOf("in-band", "out-of-band")),
    other_config: textMap,
    is_connected: ephemeral(flag),
    status: ephemeral(textMap),
    external_ids: textMap,
  })),
  Datapath: table({}, () => ({
    datapath_version: text,
    ct_zones: map(range(0, 65535), ref("CT_Zone")),
    capabilities: textMap,
    external_ids: textMap,
  })),
  CT_Zone: table({}, () => ({
    timeout_policy: optional(ref("CT_Timeout_Policy")),
    external_ids: textMap,
  })),
  CT_Timeout_Policy: table({}, () => ({
    timeouts: map(
      oneOf(
        "tcp_syn_sent",
        "tcp_syn_recv",
        "tcp_established",
        "tcp_fin_wait",
        "tcp_close_wait",
        "tcp_last_ack",
        "tcp_time_wait",
        "tcp_close",
        "tcp_syn_sent2",
        "tcp_retransmit",
        "tcp_unack",
        "udp_first",
        "udp_single",
        "udp_multiple",
        "icmp_first",
        "icmp_reply",
      ),
      range(0, 0xffff_ffff),
    ),
    external_ids: textMap,
  })),
  SSL: table({ maxRows: 1 }, () => ({
    private_key: text,
    certificate: text,
    ca_cert: text,
    bootstrap_ca_cert: flag,
    external_ids: textMap,
  })),
  AutoAttach: table({}, () => ({
    system_name: text,
    system_description: text,
    mappings: map(range(0, 0xff_ffff), range(0, 4095)),
  })),
};

const schema: Schema = { name: "Open_vSwitch", version: "8.3.1", tables };

export type VswitchTables = RowTypes<typeof tables>;
export type VswitchDb = Database<VswitchTables>;

export type OpenVswitch = VswitchTables["Open_vSwitch"];
export type Bridge = VswitchTables["Bridge"];
export type Port = VswitchTables["Port"];
export type Interface = VswitchTables["Interface"];
export type FlowTable = VswitchTables["Flow_Table"];
export type Qos = VswitchTables["QoS"];
export type Queue = VswitchTables["Queue"];
export type Mirror = VswitchTables["Mirror"];
export type NetFlow = VswitchTables["NetFlow"];
export type Sflow = VswitchTables["sFlow"];
export type Ipfix = VswitchTables["IPFIX"];
export type FlowSampleCollectorSet = VswitchTables["Flow_Sample_Collector_Set"];
export type Controller = VswitchTables["Controller"];
export type Manager = VswitchTables["Manager"];
export type Datapath = VswitchTables["Datapath"];
export type CtZone = VswitchTables["CT_Zone"];
export type CtTimeoutPolicy = VswitchTables["CT_Timeout_Policy"];
export type Ssl = VswitchTables["SSL"];
export type AutoAttach = VswitchTables["AutoAttach"];

export function createVswitch(random: Random): VswitchDb {
  const db: VswitchDb = new Database(schema, random);
  db.insert("Open_vSwitch", {});
  return db;
}
