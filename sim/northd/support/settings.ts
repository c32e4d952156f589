/**
 * Every setting of the northbound database, and whether it is simulated. docs/northbound.md is held to this.
 *
 * A setting is spelled `column`, `column:key` for a key of a map, or `column=value`. A map with no keys listed may hold
 * any. `external_ids` is left out, because it means nothing to OVN either.
 */
import type { NorthboundTables } from "../../../topology/ovsdb/schemas/northbound.ts";

export interface TableSupport {
  /** Separated by spaces. */
  readonly simulated?: string;
  /** Groups of settings, each with what happens in their place. `*` stands for the whole table. */
  readonly missing?: Readonly<Record<string, string>>;
}

const NO_DAEMONS = "It tunes a daemon, and changes no frame.";
const NO_LISTENER = 'It has effect only under "ovnlab serve".';
const ONE_ZONE = "A lab is one availability zone, with no interconnection.";
const NO_COPP = "Packets reach the controller at any rate.";
const NO_MIRRORS = "No copy is sent to the sink.";
const NO_DELEGATION = "The port asks for no IPv6 prefix.";

function keys(column: string, names: string): string {
  return names.replace(/\S+/g, `${column}:$&`);
}

export const SUPPORT: Readonly<Record<keyof NorthboundTables, TableSupport>> = {
  NB_Global: {
    simulated: `name nb_cfg nb_cfg_timestamp sb_cfg sb_cfg_timestamp hv_cfg hv_cfg_timestamp ${keys(
      "options",
      `bfd-min-rx bfd-decay-min-rx bfd-min-tx bfd-mult mac_prefix svc_monitor_mac controller_event ignore_lsp_down
       use_ct_inv_match default_acl_drop install_ls_lb_from_router`,
    )}`,
    missing: {
      [keys(
        "options",
        "mac_binding_removal_limit northd_probe_interval northd_trim_timeout use_logical_dp_groups use_parallel_build",
      )]: NO_DAEMONS,
      [keys("options", "debug_drop_domain_id debug_drop_collector_set")]: "Drops are not sampled. Traces explain them.",
      [keys("options", "ic-route-adv ic-route-learn ic-route-adv-default ic-route-learn-default ic-route-blacklist")]:
        ONE_ZONE,
      "connections ssl": NO_LISTENER,
      ipsec: "Tunnels are not encrypted.",
    },
  },
  Logical_Switch: {
    simulated: `name ports acls qos_rules load_balancer load_balancer_group dns_records forwarding_groups ${keys(
      "other_config",
      `subnet exclude_ips ipv6_prefix mac_only requested-tnl-key vlan-passthru mcast_snoop mcast_querier
       mcast_flood_unregistered mcast_table_size mcast_idle_timeout mcast_query_interval mcast_query_max_response
       mcast_eth_src mcast_ip4_src mcast_ip6_src`,
    )}`,
    missing: { copp: NO_COPP, "other_config:interconn-ts": ONE_ZONE },
  },
  Logical_Switch_Port: {
    simulated: `name type=router type=localnet type=localport type=l2gateway type=vtep type=external type=virtual
      parent_name tag_request tag addresses dynamic_addresses port_security up enabled dhcpv4_options dhcpv6_options
      ha_chassis_group ${keys(
        "options",
        `router-port nat-addresses exclude-lb-vips-from-garp arp_proxy network_name localnet_learn_fdb
         l2gateway-chassis vtep-physical-switch vtep-logical-switch requested-chassis iface-id-ver hostname virtual-ip
         virtual-parents mcast_flood mcast_flood_reports requested-tnl-key policing_rate policing_burst`,
      )}`,
    missing: {
      "type=remote": ONE_ZONE,
      mirror_rules: NO_MIRRORS,
      "options:ethtype": "VLAN tags are always 802.1Q.",
      "options:activation-strategy": "A port is active on each requested chassis as soon as it is plugged in.",
      [keys("options", "qos_min_rate qos_max_rate qos_burst")]: "Wires have no queues. Use a QoS rule or policing.",
      [keys("options", "vif-plug-type vif-plug-mtu-request")]: "Only `chassis`, `vifs` and `plug` attach a VIF.",
    },
  },
  Forwarding_Group: { simulated: "name vip vmac child_port liveness" },
  Address_Set: { simulated: "name addresses" },
  Port_Group: { simulated: "name ports acls" },
  ACL: {
    simulated: `name priority direction match action=allow action=allow-related action=allow-stateless action=drop
      action=reject action=pass tier log severity meter label options:apply-after-lb options:log-related`,
  },
  QoS: { simulated: "priority direction match action bandwidth" },
  Meter: { simulated: "name unit bands fair" },
  Meter_Band: { simulated: "action rate burst_size" },
  Load_Balancer: {
    simulated: `name vips protocol health_check ip_port_mappings selection_fields ${keys(
      "options",
      "reject event hairpin_snat_ip skip_snat add_route neighbor_responder affinity_timeout template address-family",
    )}`,
    missing: {
      "options:ct_flush": "Connections outlive the backend that they go to.",
    },
  },
  Load_Balancer_Group: { simulated: "name load_balancer" },
  Load_Balancer_Health_Check: { simulated: `vip ${keys("options", "interval timeout success_count failure_count")}` },
  Logical_Router: {
    simulated: `name ports static_routes policies enabled nat load_balancer load_balancer_group ${keys(
      "options",
      `chassis dnat_force_snat_ip lb_force_snat_ip mcast_relay dynamic_neigh_routers always_learn_from_arp_request
       requested-tnl-key snat-ct-zone mac_binding_age_threshold`,
    )}`,
    missing: { copp: NO_COPP },
  },
  Logical_Router_Port: {
    simulated: `name networks mac enabled peer gateway_chassis ha_chassis_group ${keys(
      "options",
      "reside-on-redirect-chassis redirect-type mcast_flood requested-tnl-key route_table gateway_mtu gateway_mtu_bypass",
    )} ${keys(
      "ipv6_ra_configs",
      "address_mode router_preference route_info mtu send_periodic max_interval min_interval rdnss dnssl",
    )}`,
    missing: { "ipv6_prefix options:prefix_delegation options:prefix": NO_DELEGATION },
  },
  Logical_Router_Static_Route: {
    simulated: "ip_prefix policy nexthop output_port route_table bfd options:ecmp_symmetric_reply options:origin",
  },
  Logical_Router_Policy: { simulated: "priority match action nexthop nexthops options:pkt_mark" },
  NAT: {
    simulated: `type external_ip external_mac external_port_range logical_ip logical_port allowed_ext_ips
      exempted_ext_ips gateway_port options:stateless options:add_route`,
  },
  Static_MAC_Binding: { simulated: "logical_port ip mac override_dynamic_mac" },
  Gateway_Chassis: { simulated: "name chassis_name priority options" },
  HA_Chassis_Group: { simulated: "name ha_chassis" },
  HA_Chassis: { simulated: "chassis_name priority" },
  DHCP_Options: { simulated: "cidr options" },
  DNS: { simulated: "records" },
  BFD: { missing: { "*": "No BFD packets go to a next hop. Its routes are used only if you set `status` to `up`." } },
  Copp: { missing: { "*": NO_COPP } },
  Mirror: { missing: { "*": NO_MIRRORS } },
  Chassis_Template_Var: { simulated: "chassis variables" },
  Connection: { missing: { "*": NO_LISTENER } },
  SSL: { missing: { "*": NO_LISTENER } },
};

/** Real northd leaves these in a database that it has run on. Nobody asked for them, so they get no warning. */
export const NORTHD_NOTES: readonly string[] = ["options:max_tunid", "options:northd_internal_version"];
