/** From a next hop's IP address to its MAC. */
import { formatMac, multicastMac, solicitedNode } from "../../../datapath/packet/address.ts";
import type { LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { type Address, inFamily, readAddress, toAddress } from "../model/addresses.ts";
import { routableAddresses } from "../model/advertised.ts";
import { attachmentOf, routersBeside } from "../model/links.ts";
import { isOn } from "../model/options.ts";
import { addressToward, type Router, type RouterPort, routerPortNamed } from "../model/router.ts";
import { hostsOf, isEnabled, switchOf, switchPortNamed } from "../model/switch.ts";
import { actions, always, type Code, match, next, verbatim } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { families, type Family, ipv4, ipv6 } from "../pipeline/registers.ts";
import { routerIn } from "../pipeline/stages.ts";

/** What the lookup of an unknown neighbour gives. */
const UNRESOLVED = verbatim("00:00:00:00:00:00");

export function lookUpNeighbor(family: Family): Code {
  return actions`${family === ipv4 ? actions`get_arp` : actions`get_nd`}(outport, ${family.nextHop}); next;`;
}

/** Declares that the next hop `ip` on `port` has `mac`. */
export function neighbor(flows: Flows, port: RouterPort, ip: Address, mac: Code): void {
  const hop = match`outport == ${port} && ${ip.family.nextHop} == ${ip}`;
  flows.add(routerIn.arp_resolve, 100, hop, actions`eth.dst = ${mac}; next;`);
}

/** Other next hops are looked up among those learnt, and asked for if they are not there. */
export function unknownNeighbors({ nb }: Context, flows: Flows, router: Router): void {
  const { arp_resolve: resolve, arp_request: request } = routerIn;
  flows.add(resolve, 500, match`ip4.mcast || ip6.mcast`, next);
  for (const family of families) flows.add(resolve, 1, match`${family}`, lookUpNeighbor(family));
  flows.drop(resolve, 0, always, { code: "not-forwarded", text: `router ${router.name} forwards only IP` });

  const unresolved = match`eth.dst == ${UNRESOLVED}`;
  const arp = actions`arp.spa = ${ipv4.ownAddress}; arp.tpa = ${ipv4.nextHop}; arp.op = 1;`;
  flows.add(request, 100, match`${unresolved} && ip4`, actions`arp { eth.dst = ff:ff:ff:ff:ff:ff; ${arp} output; };`);
  flows.add(request, 100, match`${unresolved} && ip6`, actions`nd_ns { nd.target = ${ipv6.nextHop}; output; };`);
  flows.add(request, 0, always, actions`output;`);
  for (const route of nb.watchAll(nb.get(router.row, "static_routes"))) {
    const via = readAddress(route.nexthop);
    if (via?.family !== ipv6) continue;
    const group = toAddress(solicitedNode(via));
    const addresses = actions`eth.dst = ${verbatim(formatMac(multicastMac(group)))}; ip6.dst = ${group};`;
    const solicit = actions`nd_ns { ${addresses} nd.target = ${via}; output; };`;
    flows.for(route).add(request, 200, match`${unresolved} && ip6 && ${ipv6.nextHop} == ${via}`, solicit);
  }
}

/** The logical ports on a router port's switch need no ARP, because their addresses are declared. */
export function hostNeighbors(context: Context, sink: Flows, port: RouterPort): void {
  const attachment = attachmentOf(context, port);
  for (const host of attachment ? switchOf(context, attachment.switch).ports : []) {
    if (host.type === "router" || !isEnabled(host)) continue;
    const flows = sink.for(host);
    if (host.type === "virtual") virtualNeighbor(context, flows, port, host);
    else {
      for (const { mac, ips } of hostsOf(host)) {
        for (const ip of ips) if (addressToward(port, ip)) neighbor(flows, port, ip, mac);
      }
    }
  }
}

/** A virtual address has the first MAC of the parent that holds it. Until one does, the router always asks. */
function virtualNeighbor(context: Context, flows: Flows, port: RouterPort, host: LogicalSwitchPort): void {
  const ip = readAddress(host.options.get("virtual-ip") ?? "");
  if (!ip || !host.options.has("virtual-parents") || !addressToward(port, ip)) return;
  const binding = context.sb.find("Port_Binding", "logical_port", host.name);
  const holder = binding && context.sb.watch(binding).chassis && binding.virtual_parent;
  if (!holder) return neighbor(flows, port, ip, UNRESOLVED);
  const parent = switchPortNamed(context, holder);
  const first = parent && hostsOf(parent).at(0);
  if (first) neighbor(flows, port, ip, first.mac);
}

/** Nor do other routers need ARP, whether they are peers or on the same switch. */
export function routerNeighbors(context: Context, flows: Flows, port: RouterPort): void {
  const declare = (ips: readonly Address[], mac: Code): void => ips.forEach((ip) => neighbor(flows, port, ip, mac));
  for (const { name } of context.nb.findAll("Logical_Router_Port", "peer", port.name)) {
    const peer = routerPortNamed(context, name);
    if (peer) declare(peer.networks, peer.mac);
  }
  if (isOn(port.router.options, "dynamic_neigh_routers")) return;
  for (const { switchPort, routerPort } of routersBeside(context, port)) {
    if (!isEnabled(switchPort)) continue;
    declare(routerPort.networks, routerPort.mac);
    if (port.router.chassis === undefined && !port.redirect) continue;
    for (const { mac, ips } of routableAddresses(context, routerPort)) declare(inFamily(ips, ipv4), mac);
  }
}
