import { prefixContains } from "../../../datapath/packet/address.ts";
import type { LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import type { Address } from "../model/addresses.ts";
import { dhcpOffer, type DhcpServer, readDhcpServer } from "../model/dhcp.ts";
import { hostsOf, isEnabled, type Switch, uplinksOf } from "../model/switch.ts";
import { actions, type Code, match, resident, sendBack } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { switchReg } from "../pipeline/registers.ts";
import { switchIn } from "../pipeline/stages.ts";
import { allowServiceReply } from "./acls.ts";

const { dhcpAnswered: answered } = switchReg;

/** Offers each of a port's MACs its first address in the network of the port's DHCP options. */
export function dhcp(context: Context, sink: Flows, owner: Switch, port: LogicalSwitchPort): void {
  for (const [row, version] of [[port.dhcpv4_options, 4] as const, [port.dhcpv6_options, 6] as const]) {
    const server = row && readDhcpServer(context.nb.watch(row));
    if (typeof server !== "object" || server.network.version !== version) continue;
    const flows = sink.for(server.row);
    if (port.type !== "external") allowServiceReply(context, flows, owner.row, replyTo(port, server));
    if (!isEnabled(port) || port.type === "router") continue;
    for (const { mac, ips } of hostsOf(port)) {
      const address = ips.find((ip) => prefixContains(server.network, ip));
      if (!address) continue;
      for (const arrival of arrivals(context, owner, port)) {
        const client = match`${arrival} && eth.src == ${mac}`;
        if (version === 4) serveIpv4(flows, server, client, address, port.options.get("hostname"));
        else serveIpv6(flows, server, client, address);
      }
    }
  }
}

/** An external port's requests come in by a localnet port, and only its own chassis answers. */
function arrivals(context: Context, { row }: Switch, port: LogicalSwitchPort): Code[] {
  if (port.type !== "external") return [match`inport == ${port}`];
  const localnets = port.ha_chassis_group ? uplinksOf(context, row).localnetPorts : [];
  return localnets.map((localnet) => match`inport == ${localnet} && ${resident(port)}`);
}

function replyTo(port: LogicalSwitchPort, { mac, ip }: DhcpServer): Code {
  const ports = ip.version === 4 ? match`udp.src == 67 && udp.dst == 68` : match`udp.src == 547 && udp.dst == 546`;
  return match`outport == ${port} && eth.src == ${mac} && ${ip.family}.src == ${ip} && udp && ${ports}`;
}

function serveIpv4(flows: Flows, server: DhcpServer, client: Code, address: Address, hostname?: string): void {
  const request = match`${client} && udp.src == 68 && udp.dst == 67`;
  const offer = actions`${answered} = ${dhcpOffer(server, address, hostname)}; next;`;
  const discovery = match`ip4.src == 0.0.0.0 && ip4.dst == 255.255.255.255`;
  const renewal = match`ip4.src == ${address} && ip4.dst == {${server.ip}, 255.255.255.255}`;
  flows.add(switchIn.dhcp_options, 100, match`${request} && ${discovery}`, offer);
  flows.add(switchIn.dhcp_options, 100, match`${request} && ${renewal}`, offer);
  const addresses = actions`eth.dst = eth.src; eth.src = ${server.mac}; ip4.src = ${server.ip};`;
  const reply = actions`${addresses} udp.src = 67; udp.dst = 68; ${sendBack}`;
  flows.add(switchIn.dhcp_response, 100, match`${request} && ip4 && ${answered}`, reply);
}

function serveIpv6(flows: Flows, server: DhcpServer, client: Code, address: Address): void {
  const request = match`${client} && ip6.dst == ff02::1:2 && udp.src == 546 && udp.dst == 547`;
  flows.add(switchIn.dhcp_options, 100, request, actions`${answered} = ${dhcpOffer(server, address)}; next;`);
  const addresses = actions`eth.dst = eth.src; eth.src = ${server.mac}; ip6.dst = ip6.src; ip6.src = ${server.ip};`;
  const reply = actions`${addresses} udp.src = 547; udp.dst = 546; ${sendBack}`;
  flows.add(switchIn.dhcp_response, 100, match`${request} && ${answered}`, reply);
}
