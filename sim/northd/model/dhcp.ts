import { formatIp, linkLocal, parseMac, prefixMask } from "../../../datapath/packet/address.ts";
import type { DhcpOptions } from "../../../topology/ovsdb/schemas/northbound.ts";
import { actions, type Code, joined, verbatim } from "../pipeline/code.ts";
import { type Address, readAddress, readMac, readNetwork, toAddress } from "./addresses.ts";
import { isOn } from "./options.ts";

/** The server that a DHCP_Options row describes. */
export interface DhcpServer {
  readonly row: DhcpOptions;
  readonly network: Address;
  readonly mac: Code;
  readonly ip: Address;
}

/** Returns the reason if the row cannot serve. */
export function readDhcpServer(row: DhcpOptions): DhcpServer | string {
  const { options } = row;
  const network = readNetwork(row.cidr);
  if (!network) return "its cidr is not an IP network";
  if (network.version === 6) {
    const mac = readMac(options.get("server_id"));
    if (!mac) return "it needs a MAC address as server_id";
    return { row, network, mac, ip: toAddress(linkLocal(parseMac(mac) ?? 0n)) };
  }
  const mac = readMac(options.get("server_mac"));
  const ip = readAddress(options.get("server_id") ?? "");
  if (!mac || ip?.version !== 4 || !options.has("lease_time")) return "it needs server_id, server_mac and lease_time";
  return { row, network, mac, ip };
}

/** Values are written in the action language, strings with their quotes. */
function terms(options: ReadonlyMap<string, string>, omitted: string): Code[] {
  const names = [...options.keys()].filter((name) => name !== omitted).sort();
  return names.map((name) => verbatim(`${name} = ${options.get(name)}`));
}

/** The call that turns a request into the reply which offers `address`. */
export function dhcpOffer({ row, network }: DhcpServer, address: Address, hostname?: string): Code {
  if (network.version === 6) {
    const lease = !isOn(row.options, "dhcpv6_stateless") && actions`ia_addr = ${address}`;
    return actions`put_dhcpv6_opts(${joined(", ", [lease, ...terms(row.options, "dhcpv6_stateless")])})`;
  }
  const options = new Map([
    ["netmask", formatIp({ version: 4, value: prefixMask(4, network.length) })],
    ...row.options,
  ]);
  if (hostname !== undefined) options.set("hostname", hostname);
  return actions`put_dhcp_opts(${joined(", ", [actions`offerip = ${address}`, ...terms(options, "server_mac")])})`;
}
