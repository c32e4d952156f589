/** A router answers ARP and neighbour solicitations for its own, NAT and load balancer addresses. */
import type { Context } from "../engine/context.ts";
import { subnet } from "../model/addresses.ts";
import { datapathOf } from "../model/datapath.ts";
import { attachmentOf } from "../model/links.ts";
import { answeredVips, vipSetName } from "../model/load-balancer.ts";
import type { Nat } from "../model/nat.ts";
import { centralizedBy, onGatewayChassis, type RouterPort } from "../model/router.ts";
import { all, match, resident, verbatim } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { asksFor, neighborReply } from "../pipeline/neighbor-replies.ts";
import { families, ipv4, routerReg } from "../pipeline/registers.ts";
import { routerIn } from "../pipeline/stages.ts";

const stage = routerIn.ip_input;
const { inportMac } = routerReg;

export function answerForPort(context: Context, flows: Flows, port: RouterPort): void {
  const gateway = centralizedBy(port);
  // Every chassis hears a request from a physical network, and only one may answer.
  const arpOwner = gateway && attachmentOf(context, port)?.localnetPorts.length ? gateway : undefined;
  for (const ip of port.networks) {
    const condition =
      ip.version === 4
        ? all(match`arp.spa == ${subnet(ip)}`, arpOwner && onGatewayChassis(arpOwner))
        : onGatewayChassis(port);
    flows.add(stage, 90, all(match`inport == ${port}`, asksFor(ip), condition), neighborReply(ip, inportMac, true));
  }
}

export function answerForVips(context: Context, flows: Flows, port: RouterPort): void {
  const { row } = port.router;
  const vips = answeredVips(context, row);
  for (const family of families) {
    const datapath = vips.some((ip) => ip.family === family) && datapathOf(context, row);
    if (!datapath) continue;
    const set = verbatim(`$${vipSetName(datapath.key, family.version)}`);
    const request = family === ipv4 ? match`arp.op == 1 && arp.tpa == ${set}` : match`nd_ns && nd.target == ${set}`;
    flows.add(
      stage,
      90,
      all(match`inport == ${port}`, request, onGatewayChassis(port)),
      neighborReply(family, inportMac),
    );
  }
}

/** At a distributed gateway port, only the chassis that does the translation answers. */
export function answerForNat(flows: Flows, { external, gateway, floating }: Nat): void {
  flows.add(stage, 90, asksFor(external), neighborReply(external, inportMac));
  if (!gateway) return;
  const request = match`inport == ${gateway} && ${asksFor(external)}`;
  const home = floating ?? gateway.redirect;
  flows.add(stage, 92, all(request, resident(home)), neighborReply(external, floating?.mac ?? inportMac));
  flows.drop(stage, 91, request, {
    code: "wrong-chassis",
    text: `only the chassis where ${home.name} is bound answers for ${external.text}`,
  });
}
