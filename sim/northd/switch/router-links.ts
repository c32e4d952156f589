/** What a switch does for the routers that are attached to it. */
import type { Context } from "../engine/context.ts";
import type { Address } from "../model/addresses.ts";
import type { Link } from "../model/links.ts";
import { vipsOn } from "../model/load-balancer.ts";
import { group } from "../model/multicast.ts";
import { natsOf } from "../model/nat.ts";
import { addressToward, centralizedBy, onGatewayChassis, type RouterPort } from "../model/router.ts";
import { isEnabled, type Uplinks } from "../model/switch.ts";
import { actions, all, match, resident } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { switchIn } from "../pipeline/stages.ts";
import { deliver, outputTo } from "./forwarding.ts";

/** Delivers frames for the router's MACs. On a physical network, only the chassis that owns a MAC takes them. */
export function routerDestinations(context: Context, flows: Flows, link: Link, uplinks: Uplinks): void {
  const { switchPort, routerPort } = link;
  if (!switchPort.addresses.includes("router")) return;
  const gateway = uplinks.localnetPorts.length > 0 ? centralizedBy(routerPort) : undefined;
  deliver(flows, switchPort, all(match`eth.dst == ${routerPort.mac}`, gateway && onGatewayChassis(gateway)));
  for (const { row, floating } of routerPort.redirect ? natsOf(context, routerPort.router.row) : []) {
    if (floating) deliver(flows.for(row), switchPort, match`eth.dst == ${floating.mac} && ${resident(floating)}`);
  }
}

function ownedAddresses(context: Context, port: RouterPort): Address[] {
  const { row } = port.router;
  const vips = new Map(vipsOn(context, row).map(({ ip }) => [ip.text, ip]));
  const translated = natsOf(context, row).filter((nat) => nat.row.type !== "snat" && !vips.has(nat.external.text));
  return [
    // A VIP counts even if its neighbor_responder is none.
    ...[...vips.values()].filter((ip) => addressToward(port, ip)),
    ...translated.map(({ external }) => external),
    ...port.networks,
  ];
}

/** Keeps ARP and neighbour solicitations away from routers that they do not concern. */
export function routerArpSteering(context: Context, flows: Flows, link: Link, { hasOnlyRouters }: Uplinks): void {
  const { switchPort, routerPort } = link;
  if (!isEnabled(routerPort.row)) return;
  const toHosts = outputTo(group.floodExceptRouters);
  const toOwner = hasOnlyRouters ? outputTo(switchPort) : actions`clone { ${outputTo(switchPort)} }; ${toHosts}`;
  for (const ip of ownedAddresses(context, routerPort)) {
    const request = ip.version === 4 ? match`arp.op == 1 && arp.tpa == ${ip}` : match`nd_ns && nd.target == ${ip}`;
    // flags[1] marks a frame from a VTEP gateway, which has flooded it already.
    flows.add(switchIn.l2_lkup, 80, match`flags[1] == 0 && ${request}`, toOwner);
  }
  if (hasOnlyRouters) return;
  const floatingMacs = natsOf(context, routerPort.router.row).flatMap(({ floating }) => floating?.mac ?? []);
  const macs = [...new Set([routerPort.mac, ...floatingMacs])];
  flows.add(switchIn.l2_lkup, 75, match`eth.src == ${macs} && (arp.op == 1 || rarp.op == 3 || nd_ns)`, toHosts);
}
