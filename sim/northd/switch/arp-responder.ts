import { solicitedNode } from "../../../datapath/packet/address.ts";
import type { LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { type HostAddresses, inFamily, readAddress, readNetworks, toAddress, words } from "../model/addresses.ts";
import { settings } from "../model/options.ts";
import { acceptsUnknown, type Switch, switchPortNamed, switchWith } from "../model/switch.ts";
import { actions, match, next } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { arpReply, asksFor, neighborReply } from "../pipeline/neighbor-replies.ts";
import { ipv4 } from "../pipeline/registers.ts";
import { switchIn } from "../pipeline/stages.ts";

/** Whether the switch speaks for the port, rather than let it answer for itself. */
export function isAnsweredFor(context: Context, port: LogicalSwitchPort): boolean {
  const { type } = port;
  if (type === "virtual" || type === "external" || acceptsUnknown(port)) return false;
  if (type === "router" || type === "localport" || settings(context).answersForDownPorts) return true;
  return context.nb.get(port, "up") === true;
}

/** Answers ARP and neighbour solicitations for a port's addresses, so that they need not be flooded. */
export function arpResponder(flows: Flows, port: LogicalSwitchPort, hosts: readonly HostAddresses[]): void {
  const isRouter = port.type === "router";
  for (const { mac, ips } of hosts) {
    for (const ip of ips) {
      const request = asksFor(ip);
      // The owner's own probe must reach the network, or it would look like a duplicate.
      flows.add(switchIn.arp_rsp, 100, match`inport == ${port} && ${request}`, next);
      flows.add(switchIn.arp_rsp, 50, request, neighborReply(ip, mac, isRouter));
    }
  }
  const proxied = isRouter ? inFamily(readNetworks(words(port.options.get("arp_proxy"))), ipv4) : [];
  if (proxied.length > 0 && hosts.length > 0) {
    flows.add(switchIn.arp_rsp, 50, match`arp.op == 1 && arp.tpa == ${proxied}`, arpReply(hosts[0].mac));
  }
}

/** Every chassis hears a request from a physical network, so none may answer it on a port's behalf. */
export function noAnswersToLocalnet(flows: Flows, port: LogicalSwitchPort): void {
  flows.add(switchIn.arp_rsp, 100, match`inport == ${port}`, next);
}

/** Binds a virtual port to whichever of its parents announces the virtual address. */
export function virtualPort(context: Context, flows: Flows, { row }: Switch, port: LogicalSwitchPort): void {
  const ip = readAddress(port.options.get("virtual-ip") ?? "");
  if (!ip) return;
  const probed = ip.version === 6 ? [ip, toAddress(solicitedNode(ip))] : [];
  const claim =
    ip.version === 4
      ? match`(arp.op == 1 && arp.spa == ${ip} && arp.tpa == ${ip}) || (arp.op == 2 && arp.spa == ${ip})`
      : match`(nd_ns && ip6.dst == ${probed} && nd.target == ${ip}) || (nd_na && nd.target == ${ip})`;
  for (const name of port.options.get("virtual-parents")?.split(",") ?? []) {
    const parent = switchPortNamed(context, name);
    if (!parent || switchWith(context, parent) !== row) continue;
    flows.add(
      switchIn.arp_rsp,
      100,
      match`inport == ${parent} && (${claim})`,
      actions`bind_vport(${port}, inport); next;`,
    );
  }
}
