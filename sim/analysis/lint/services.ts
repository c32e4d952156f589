/** DHCP and DNS. */
import { InputError } from "../../../datapath/base/errors.ts";
import { parseIp, prefixContains } from "../../../datapath/packet/address.ts";
import type { DhcpOptions, LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import { savedSourceOf } from "../../../topology/ovsdb/files/gaps.ts";
import { checkActions } from "../../lflow/check.ts";
import { readAddress, readMac, readNetwork } from "../../northd/model/addresses.ts";
import { dhcpOffer, type DhcpServer, readDhcpServer } from "../../northd/model/dhcp.ts";
import { hostsOf } from "../../northd/model/switch.ts";
import { listed } from "../lists.ts";
import type { Survey } from "./survey.ts";

export function checkDhcp(survey: Survey): void {
  const servers = new Map<DhcpOptions, DhcpServer | undefined>();
  for (const port of survey.nb.rows("Logical_Switch_Port")) {
    for (const [row, version] of [[port.dhcpv4_options, 4] as const, [port.dhcpv6_options, 6] as const]) {
      if (!row) continue;
      if (!servers.has(row)) servers.set(row, checkServer(survey, row));
      const server = servers.get(row);
      if (server) checkClient(survey, port, server, version);
    }
  }
}

function lacking({ cidr, options }: DhcpOptions): string[] {
  if (readNetwork(cidr)?.version === 6) return ["a MAC as server_id"];
  return [
    ...(readAddress(options.get("server_id") ?? "")?.version === 4 ? [] : ["server_id"]),
    ...(readMac(options.get("server_mac")) ? [] : ["server_mac"]),
    ...(options.has("lease_time") ? [] : ["lease_time"]),
  ];
}

function checkServer(survey: Survey, row: DhcpOptions): DhcpServer | undefined {
  const title = `the DHCP options for ${row.cidr}`;
  const server = readDhcpServer(row);
  if (!readNetwork(row.cidr)) {
    survey.report(
      "dhcp-without-server",
      row,
      `${title} serve nothing, because their cidr is not a network`,
      "Write it as ADDRESS/LENGTH.",
    );
  } else if (typeof server === "string") {
    const fix = row.cidr.includes(":")
      ? "Set options:server_id to any unused MAC."
      : "Set options:server_id to an address in the network, server_mac to a MAC, and lease_time in seconds.";
    survey.report("dhcp-without-server", row, `${title} serve nothing, because they lack ${listed(lacking(row))}`, fix);
  } else {
    try {
      checkActions(`reg0[0] = ${dhcpOffer(server, server.network)};`);
      return server;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A later OVN knows more options.
      if (savedSourceOf(row)?.isNewer) return server;
      const fix = error.hint ?? "Write strings in double quotes and lists in braces, as ovn-nb(5) shows.";
      survey.report("dhcp-ignored", row, `${title} serve nothing: ${error.message}`, fix);
    }
  }
  return undefined;
}

function checkClient(survey: Survey, port: LogicalSwitchPort, { network, row }: DhcpServer, version: number): void {
  if (network.version !== version) {
    survey.report(
      "dhcp-ignored",
      port,
      `port ${port.name} has the DHCP options for ${row.cidr} as its dhcpv${version}_options`,
      `Move them to dhcpv${network.version}_options.`,
    );
  } else if (!hostsOf(port).some(({ ips }) => ips.some((ip) => prefixContains(network, ip)))) {
    const message = `port ${port.name} has no address in ${row.cidr}, the network of its DHCP options`;
    survey.report(
      "dhcp-ignored",
      port,
      message,
      "OVN offers a port only its own address. Put one from that network in its addresses.",
    );
  }
}

export function checkDns(survey: Survey): void {
  for (const row of survey.nb.rows("DNS")) {
    for (const [name, value] of row.records) {
      const isReverse = /\.(?:in-addr|ip6)\.arpa$/i.test(name);
      if (name !== name.toLowerCase()) {
        survey.report(
          "dns-ignored",
          row,
          `DNS record ${name} is never found, because OVN looks names up in lower case`,
          `Write it as ${name.toLowerCase()}.`,
        );
      } else if (!isReverse && !value.trim().split(/\s+/).every(parseIp)) {
        survey.report(
          "dns-ignored",
          row,
          `DNS record ${name} has ${JSON.stringify(value)}, which is not a list of addresses`,
          "Separate addresses with spaces.",
        );
      }
    }
  }
}
