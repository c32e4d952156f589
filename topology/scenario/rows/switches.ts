import { InputError } from "../../../datapath/base/errors.ts";
import { formatIp, formatPrefix, networkOf } from "../../../datapath/packet/address.ts";
import type { LogicalSwitchPort } from "../../ovsdb/schemas/northbound.ts";
import type { PortKeys, SwitchKeys } from "../format/switches.ts";
import type { RouterLink } from "../logical-network.ts";
import { writeDhcpServers, type DhcpServers } from "./dhcp.ts";
import { balancerColumns } from "./load-balancers.ts";
import { writeAcl, writeQos } from "./rules.ts";
import { settings, type NorthboundWriter } from "./writer.ts";

type PortColumns = Partial<LogicalSwitchPort>;

interface SwitchContext {
  readonly rows: NorthboundWriter;
  readonly owner: SwitchKeys;
  readonly dhcp: DhcpServers;
}

export function writeSwitch(rows: NorthboundWriter, keys: SwitchKeys): void {
  const { name, source } = keys;
  const context = { rows, owner: keys, dhcp: writeDhcpServers(rows, keys) };
  // OVN looks names up in lower case.
  const records = new Map([...keys.dns].map(([host, addresses]) => [host.toLowerCase(), addresses.join(" ")]));
  rows.insert("Logical_Switch", source, {
    name,
    ports: [
      ...keys.ports.map((port) => writePort(context, port)),
      ...rows.network.linksOf(name).map((link) => writeLink(rows, link)),
    ],
    acls: keys.acls.map((acl) => writeAcl(rows, acl)),
    qos_rules: keys.qos.map((rule) => writeQos(rows, rule)),
    dns_records: records.size > 0 ? [rows.insert("DNS", source, { records })] : [],
    other_config: otherConfig(rows, keys),
    ...balancerColumns(rows, keys),
  });
}

function otherConfig(
  rows: NorthboundWriter,
  { subnet, excludeIps, ipv6Prefix, igmp, otherConfig: own }: SwitchKeys,
): Map<string, string> {
  const querier = igmp?.querier;
  const [ipv4, ipv6] = [4, 6].map((version) => querier?.ip.find((ip) => ip.version === version));
  const fromKeys = {
    subnet: subnet && formatPrefix(networkOf(subnet)),
    exclude_ips: excludeIps.join(" "),
    ipv6_prefix: ipv6Prefix && formatIp(networkOf(ipv6Prefix)),
    mcast_snoop: igmp && true,
    mcast_querier: igmp && querier !== undefined,
    mcast_flood_unregistered: igmp?.floodUnregistered,
    mcast_idle_timeout: igmp?.idleTimeout,
    mcast_query_interval: querier?.interval,
    mcast_eth_src: querier && rows.network.macText(querier),
    mcast_ip4_src: ipv4 && formatIp(ipv4),
    mcast_ip6_src: ipv6 && formatIp(ipv6),
  };
  return settings(fromKeys, own);
}

function writeLink(rows: NorthboundWriter, { routerPort, name }: RouterLink): LogicalSwitchPort {
  const fromKeys = { "router-port": routerPort.name, "nat-addresses": routerPort.announceNat ? "router" : undefined };
  const options = settings(fromKeys, routerPort.switchPort?.options);
  return rows.insert("Logical_Switch_Port", routerPort.source, {
    name,
    type: "router",
    addresses: ["router"],
    options,
  });
}

function writePort(context: SwitchContext, port: PortKeys): LogicalSwitchPort {
  const { name, type, enabled, source } = port;
  const { options = new Map<string, string>(), ...columns } = typeColumns(context, port);
  return context.rows.insert("Logical_Switch_Port", source, {
    name,
    type: type === "vif" ? "" : type,
    enabled,
    options: new Map([...options, ...port.options]),
    ...columns,
  });
}

function typeColumns(context: SwitchContext, port: PortKeys): PortColumns {
  const { rows, owner } = context;
  switch (port.type) {
    case "vif":
      return {
        ...identityColumns(context, port),
        parent_name: port.parent,
        // A request for 0 lets northd choose the tag.
        tag_request: port.parent === undefined ? undefined : (port.vlan ?? 0),
        options: settings({ policing_rate: port.policing?.rate, policing_burst: port.policing?.burst }),
      };
    case "localport":
      return identityColumns(context, port);
    case "external":
      return { ...identityColumns(context, port), ha_chassis_group: rows.named("HA_Chassis_Group", port.haGroup) };
    case "localnet":
    case "l2gateway": {
      const chassis = port.type === "l2gateway" ? port.chassis.text : undefined;
      const options = settings({ network_name: port.network, "l2gateway-chassis": chassis });
      return { addresses: ["unknown"], tag_request: port.vlan, options };
    }
    case "virtual": {
      const ip = formatIp(port.ip[0]);
      const options = settings({ "virtual-ip": ip, "virtual-parents": port.parents.join(",") });
      return { addresses: [`${rows.network.macText(port)} ${ip}`], options };
    }
    case "vtep": {
      const options = settings({
        "vtep-physical-switch": port.vtep,
        "vtep-logical-switch": port.vtepSwitch ?? owner.name,
      });
      return { addresses: ["unknown"], options };
    }
  }
}

function identityColumns(
  { rows, owner, dhcp }: SwitchContext,
  port: Extract<PortKeys, { portSecurity: unknown }>,
): PortColumns {
  const fixed = port.ip.filter((ip) => ip !== "dynamic");
  const isDynamic = fixed.length < port.ip.length;
  if (isDynamic) checkDynamic(owner, port);
  const own = [rows.network.macText(port), ...(isDynamic ? ["dynamic"] : fixed.map(formatIp))].join(" ");
  const networks = isDynamic ? [owner.subnet, owner.ipv6Prefix].filter((network) => network !== undefined) : fixed;
  return {
    addresses: [
      isDynamic && port.mac === undefined ? "dynamic" : own,
      ...("unknown" in port && port.unknown ? ["unknown"] : []),
    ],
    port_security: port.portSecurity === true ? [own] : port.portSecurity || [],
    dhcpv4_options: port.dhcp ? dhcp(4, networks) : undefined,
    dhcpv6_options: port.dhcp ? dhcp(6, networks) : undefined,
  };
}

function checkDynamic(
  { subnet, ipv6Prefix, otherConfig: own }: SwitchKeys,
  { ip, portSecurity, source }: Extract<PortKeys, { portSecurity: unknown }>,
): void {
  if (ip.length > 1) throw new InputError('"dynamic" cannot be listed with other addresses', { source });
  if (!subnet && !ipv6Prefix && own.size === 0) {
    throw new InputError("there is nowhere to take a dynamic address from", {
      hint: 'Give the switch a "subnet" or an "ipv6-prefix".',
      source,
    });
  }
  if (portSecurity === true) {
    throw new InputError("port security cannot follow a dynamic address", {
      hint: "Give the port a fixed address, or list the entries.",
      source,
    });
  }
}
