/** The options that OVN's DHCP servers know: the rows of the southbound DHCP_Options and DHCPv6_Options tables. */

export type DhcpValueType =
  "bool" | "uint8" | "uint16" | "uint32" | "ipv4" | "static_routes" | "str" | "host_id" | "domains" | "ipv6" | "mac";

export type DhcpOptionTable = Readonly<Record<string, readonly [code: number, type: DhcpValueType]>>;

/** Codes that OVN takes for settings which are not options on the wire. */
export const PseudoOption = { offeredIp: 0, nextServer: 253, alternativeBootFile: 254 } as const;

export const DHCP_OPTIONS: DhcpOptionTable = {
  offerip: [PseudoOption.offeredIp, "ipv4"],
  netmask: [1, "ipv4"],
  router: [3, "ipv4"],
  dns_server: [6, "ipv4"],
  log_server: [7, "ipv4"],
  lpr_server: [9, "ipv4"],
  hostname: [12, "str"],
  domain_name: [15, "str"],
  swap_server: [16, "ipv4"],
  ip_forward_enable: [19, "bool"],
  policy_filter: [21, "ipv4"],
  default_ttl: [23, "uint8"],
  mtu: [26, "uint16"],
  broadcast_address: [28, "ipv4"],
  router_discovery: [31, "bool"],
  router_solicitation: [32, "ipv4"],
  arp_cache_timeout: [35, "uint32"],
  ethernet_encap: [36, "bool"],
  tcp_ttl: [37, "uint8"],
  tcp_keepalive_interval: [38, "uint32"],
  nis_server: [41, "ipv4"],
  ntp_server: [42, "ipv4"],
  netbios_name_server: [44, "ipv4"],
  netbios_node_type: [46, "uint8"],
  lease_time: [51, "uint32"],
  server_id: [54, "ipv4"],
  T1: [58, "uint32"],
  T2: [59, "uint32"],
  tftp_server: [66, "host_id"],
  bootfile_name: [67, "str"],
  domain_search_list: [119, "domains"],
  classless_static_route: [121, "static_routes"],
  tftp_server_address: [150, "ipv4"],
  path_prefix: [210, "str"],
  ms_classless_static_route: [249, "static_routes"],
  wpad: [252, "str"],
  next_server: [PseudoOption.nextServer, "ipv4"],
  bootfile_name_alt: [PseudoOption.alternativeBootFile, "str"],
};

export const DHCPV6_OPTIONS: DhcpOptionTable = {
  server_id: [2, "mac"],
  ia_addr: [5, "ipv6"],
  dns_server: [23, "ipv6"],
  domain_search: [24, "str"],
};
