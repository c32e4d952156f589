import {
  formatIp,
  formatPrefix,
  networkOf,
  prefixContains,
  type IpAddress,
  type IpPrefix,
} from "../../../datapath/packet/address.ts";
import type { DhcpOptions } from "../../ovsdb/schemas/northbound.ts";
import type { SwitchKeys } from "../format/switches.ts";
import { settings, type NorthboundWriter } from "./writer.ts";

/** Finds the server that answers a port with these addresses. */
export type DhcpServers = (version: 4 | 6, addresses: readonly IpAddress[]) => DhcpOptions | undefined;

export function writeDhcpServers(rows: NorthboundWriter, { name, dhcpv4, dhcpv6 }: SwitchKeys): DhcpServers {
  const servers: { network: IpPrefix; row: DhcpOptions }[] = [];
  const write = (keys: SwitchKeys["dhcpv4" | "dhcpv6"][number], own: Parameters<typeof settings>[0]): void => {
    const network = networkOf(keys.cidr);
    const options = settings({ ...own, dns_server: addressList(keys.dnsServers) }, keys.options);
    servers.push({ network, row: rows.insert("DHCP_Options", keys.source, { cidr: formatPrefix(network), options }) });
  };
  for (const keys of dhcpv4) {
    const firstHost: IpAddress = { version: 4, value: networkOf(keys.cidr).value + 1n };
    const router = keys.router ?? rows.network.routerFor(name, firstHost)?.ip;
    write(keys, {
      server_id: formatIp(router ?? firstHost),
      server_mac: rows.network.macText(keys),
      lease_time: keys.leaseTime,
      router: router && formatIp(router),
      domain_name: keys.domain && JSON.stringify(keys.domain),
      mtu: keys.mtu,
    });
  }
  for (const keys of dhcpv6) {
    write(keys, {
      server_id: rows.network.macText(keys),
      dhcpv6_stateless: keys.stateless || undefined,
      domain_search: keys.domain && JSON.stringify(keys.domain),
    });
  }
  return (version, addresses) =>
    servers.find(({ network }) => network.version === version && addresses.some((ip) => prefixContains(network, ip)))
      ?.row;
}

function addressList(addresses: readonly IpAddress[]): string {
  const texts = addresses.map(formatIp).join(", ");
  return addresses.length > 1 ? `{${texts}}` : texts;
}
