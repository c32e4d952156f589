/** A router learns its neighbours' MACs from the ARP and neighbour discovery packets that reach it. */
import { inFamily, subnet } from "../model/addresses.ts";
import { isOn } from "../model/options.ts";
import { onGatewayChassis, type Router, type RouterPort } from "../model/router.ts";
import { actions, all, always, type Code, match, next, sequence } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { ipv4, routerReg } from "../pipeline/registers.ts";
import { routerIn } from "../pipeline/stages.ts";

const { neighborKnown: known, mayLearnNeighbor: mayLearn } = routerReg;
const lookupArp = actions`lookup_arp(inport, arp.spa, arp.sha)`;

/** A choosy router learns from others' requests only to update an entry that it already has. */
function isChoosy({ options }: Router): boolean {
  return !isOn(options, "always_learn_from_arp_request", true);
}

function lookUp(router: Router, lookup: Code, permission: Code = always): Code {
  return sequence(actions`${known} = ${lookup};`, isChoosy(router) && actions`${mayLearn} = ${permission};`, next);
}

export function neighborLearning(flows: Flows, router: Router): void {
  const { lookup_neighbor: lookup, learn_neighbor: learn } = routerIn;
  const hasEntry = actions`lookup_nd_ip(inport, ip6.src)`;
  flows.add(lookup, 100, match`arp.op == 2`, lookUp(router, lookupArp));
  flows.add(lookup, 100, match`nd_na`, lookUp(router, actions`lookup_nd(inport, nd.target, nd.tll)`));
  flows.add(lookup, 100, match`nd_ns`, lookUp(router, actions`lookup_nd(inport, ip6.src, nd.sll)`, hasEntry));
  if (isChoosy(router)) {
    const unsolicited = match`nd_na && ip6.src == fe80::/10 && ip6.dst == ff00::/8`;
    flows.add(lookup, 110, unsolicited, lookUp(router, actions`lookup_nd(inport, ip6.src, nd.tll)`, hasEntry));
  }
  flows.add(lookup, 0, always, actions`${known} = 1; next;`);

  flows.add(learn, 100, isChoosy(router) ? match`${known} == 1 || ${mayLearn} == 0` : match`${known} == 1`, next);
  flows.add(learn, 95, match`nd_ns && (ip6.src == 0 || nd.sll == 0)`, next);
  flows.add(learn, 95, match`nd_na && nd.tll == 0`, actions`put_nd(inport, nd.target, eth.src); next;`);
  flows.add(learn, 90, match`arp`, actions`put_arp(inport, arp.spa, arp.sha); next;`);
  flows.add(learn, 90, match`nd_na`, actions`put_nd(inport, nd.target, nd.tll); next;`);
  flows.add(learn, 90, match`nd_ns`, actions`put_nd(inport, ip6.src, nd.sll); next;`);
  flows.drop(learn, 0, always, { code: "not-forwarded", text: "the packet names no neighbour to learn" });
}

/** ARP requests count only if they come from one of the port's own networks. */
export function learnFromArpRequests(flows: Flows, port: RouterPort): void {
  const { router } = port;
  for (const ip of inFamily(port.networks, ipv4)) {
    const request = all(match`inport == ${port} && arp.spa == ${subnet(ip)} && arp.op == 1`, onGatewayChassis(port));
    const hasEntry = actions`lookup_arp_ip(inport, arp.spa)`;
    flows.add(routerIn.lookup_neighbor, 100, request, lookUp(router, lookupArp, hasEntry));
    if (!isChoosy(router)) continue;
    flows.add(routerIn.lookup_neighbor, 110, match`${request} && arp.tpa == ${ip}`, lookUp(router, lookupArp));
  }
}
