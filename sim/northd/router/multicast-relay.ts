import type { Context } from "../engine/context.ts";
import { floodsMulticast, group, routerListeners } from "../model/multicast.ts";
import type { Router } from "../model/router.ts";
import { isEnabled } from "../model/switch.ts";
import { actions, match, next, sequence } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { routerIn, routerOut } from "../pipeline/stages.ts";

const multicast = match`ip4.mcast || ip6.mcast`;
const membershipProtocols = [match`igmp`, match`(mldv1 || mldv2)`];

/** Routes IP multicast to the switches that have listeners, and to the ports that have `mcast_flood`. */
export function multicastRelay(context: Context, flows: Flows, router: Router): void {
  if (!router.relaysMulticast) return;
  const ports = [...router.ports.values()];
  const floods = ports.some(({ row }) => floodsMulticast(row));
  const flood = actions`clone { outport = ${group.static}; ip.ttl--; next; };`;
  for (const listeners of routerListeners(context, router)) {
    const { address } = listeners;
    const relay = sequence(floods && flood, actions`outport = ${listeners}; ip.ttl--; next;`);
    flows.add(routerIn.ip_routing, 10500, match`${address.family} && ${address.family}.dst == ${address}`, relay);
  }
  for (const port of ports.filter(({ row }) => isEnabled(row))) {
    const send = actions`eth.src = ${port.mac}; output;`;
    flows.for(port.row).add(routerOut.delivery, 110, match`outport == ${port} && (${multicast})`, send);
  }
  if (floods) {
    flows.add(routerIn.ip_routing, 10450, multicast, flood);
    floodReports(flows, router);
  } else {
    flows.drop(routerIn.ip_routing, 10450, multicast, {
      code: "unregistered-multicast",
      text: `no switch of router ${router.name} has a listener for this group`,
    });
  }
}

/** Reports keep their TTL of 1, so only their source MAC can stop them from looping. */
function floodReports(flows: Flows, { name, ports }: Router): void {
  const refusal = { code: "not-forwarded", text: `router ${name} has already relayed this report` } as const;
  for (const reports of membershipProtocols) {
    flows.add(routerIn.ip_input, 120, match`${reports} && ip.ttl == 1`, next);
    flows.add(routerIn.ip_routing, 10460, reports, actions`clone { outport = ${group.static}; next; };`);
    for (const { row, mac } of ports.values()) {
      flows.for(row).drop(routerIn.ip_routing, 10550, match`eth.src == ${mac} && ${reports}`, refusal);
    }
  }
}
