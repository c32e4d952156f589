import { formatIp, formatMac, formatPrefix } from "../../../datapath/packet/address.ts";
import type { LogicalRouterPort, LogicalRouterStaticRoute, Nat } from "../../ovsdb/schemas/northbound.ts";
import type { NatKeys, RouterKeys, RouterPortKeys } from "../format/routers.ts";
import { balancerColumns } from "./load-balancers.ts";
import { settings, type NorthboundWriter } from "./writer.ts";

export function writeHaGroups(rows: NorthboundWriter): void {
  for (const { name, members, source } of rows.network.keys.haGroups) {
    const ha_chassis = members.map(([chassis_name, priority]) =>
      rows.insert("HA_Chassis", source, { chassis_name, priority }),
    );
    rows.insert("HA_Chassis_Group", source, { name, ha_chassis });
  }
}

export function writeRouters(rows: NorthboundWriter): void {
  const { routers } = rows.network.keys;
  // All ports come first, because a NAT rule may name any of them.
  const ports = routers.map((router) => router.ports.map((port) => writePort(rows, port)));
  routers.forEach((keys, index) => {
    const fromKeys = {
      chassis: keys.chassis,
      mcast_relay: keys.multicastRelay,
      dnat_force_snat_ip: keys.forceSnat?.dnat.join(" "),
      lb_force_snat_ip: keys.forceSnat?.loadBalancer.join(" "),
    };
    rows.insert("Logical_Router", keys.source, {
      name: keys.name,
      enabled: keys.enabled,
      ports: ports[index],
      static_routes: keys.routes.flatMap((route) => writeRoutes(rows, route)),
      policies: keys.policies.map(({ priority, match, action, nexthop, options, source }) =>
        rows.insert("Logical_Router_Policy", source, { priority, match, action, nexthops: nexthop, options }),
      ),
      nat: keys.nat.map((rule) => writeNat(rows, rule)),
      options: settings(fromKeys, keys.options),
      ...balancerColumns(rows, keys),
    });
  });
}

function writePort(rows: NorthboundWriter, keys: RouterPortKeys): LogicalRouterPort {
  const { name, enabled, gatewayChassis = [], source } = keys;
  for (const [ip, mac] of keys.neighbors) {
    rows.insert("Static_MAC_Binding", source, { logical_port: name, ip: formatIp(ip), mac: formatMac(mac) });
  }
  return rows.insert("Logical_Router_Port", source, {
    name,
    enabled,
    mac: rows.network.macText(keys),
    networks: keys.ip.map(formatPrefix),
    peer: rows.network.peerOf(name),
    gateway_chassis: gatewayChassis.map(([chassis_name, priority]) =>
      rows.insert("Gateway_Chassis", source, { name: `${name}-${chassis_name}`, chassis_name, priority }),
    ),
    ha_chassis_group: rows.namedIfAny("HA_Chassis_Group", keys.haGroup),
    ipv6_ra_configs: advertisementConfig(keys),
    options: settings({ gateway_mtu: keys.gatewayMtu, route_table: keys.routeTable }, keys.options),
  });
}

function advertisementConfig({ routerAdvertisements }: RouterPortKeys): Map<string, string> {
  if (!routerAdvertisements) return new Map();
  const { mode, mtu, interval, dnsServer, options } = routerAdvertisements;
  const periodic = interval === undefined ? {} : { send_periodic: true, max_interval: interval };
  return settings({ address_mode: mode, mtu, rdnss: dnsServer && formatIp(dnsServer), ...periodic }, options);
}

/** ECMP is a row for each next hop. */
function writeRoutes(rows: NorthboundWriter, keys: RouterKeys["routes"][number]): LogicalRouterStaticRoute[] {
  const { prefix, policy, outputPort, routeTable, options, source } = keys;
  const columns = { ip_prefix: prefix, policy, output_port: outputPort, route_table: routeTable, options };
  const nexthops = keys.nexthop.length > 0 ? keys.nexthop : [""];
  return nexthops.map((nexthop) => rows.insert("Logical_Router_Static_Route", source, { ...columns, nexthop }));
}

function writeNat(rows: NorthboundWriter, keys: NatKeys): Nat {
  return rows.insert("NAT", keys.source, {
    type: keys.type,
    external_ip: formatIp(keys.externalIp),
    logical_ip: keys.logicalIp,
    logical_port: keys.logicalPort,
    external_mac: keys.logicalPort === undefined ? undefined : rows.network.macText(keys),
    external_port_range: keys.externalPorts,
    gateway_port: rows.namedIfAny("Logical_Router_Port", keys.gatewayPort),
    allowed_ext_ips: rows.namedIfAny("Address_Set", keys.allowedExternalIps),
    exempted_ext_ips: rows.namedIfAny("Address_Set", keys.exemptedExternalIps),
    options: settings({ stateless: keys.stateless }, keys.options),
  });
}
