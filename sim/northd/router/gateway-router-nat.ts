/** NAT on a gateway router, which lives on one chassis and translates on all of its ports. */
import type { Nat } from "../model/nat.ts";
import { forcedSources, forcesPortSource, type Router } from "../model/router.ts";
import { actions, all, match, next, sequence, verbatim } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { families } from "../pipeline/registers.ts";
import { routerIn, routerOut } from "../pipeline/stages.ts";
import { filtered, fromLogical, toExternal, translateDestination, translateSource } from "./nat-phrases.ts";

export function gatewayRouterNat(flows: Flows, router: Router, nat: Nat): void {
  const { type } = nat.row;
  if (type !== "snat") {
    const force = forcedSources(router, "dnat").length > 0 && actions`flags.force_snat_for_dnat = 1;`;
    const translate = sequence(force, actions`flags.loopback = 1;`, translateDestination(nat, actions`ct_dnat`));
    flows.add(routerIn.dnat, 100, filtered(flows, routerIn.dnat, 100, nat, toExternal(nat)), translate);
  }
  if (type !== "dnat") {
    flows.add(routerIn.unsnat, 90, toExternal(nat), nat.stateless ? next : actions`ct_snat;`);
    const priority = nat.logical.length + 1;
    const outgoing = filtered(flows, routerOut.snat, priority, nat, fromLogical(nat));
    const requests = all(outgoing, !nat.stateless && match`(!ct.trk || !ct.rpl)`);
    flows.add(routerOut.snat, priority, requests, translateSource(nat, actions`ct_snat`));
  }
}

/** Any packet on its way out may be a reply whose source must be restored, so all are tracked. */
export function undoDnat(flows: Flows): void {
  flows.add(routerOut.undnat, 100, match`nd || nd_rs || nd_ra`, next);
  flows.add(routerOut.undnat, 50, match`ip`, actions`flags.loopback = 1; ct_dnat;`);
  flows.add(routerOut.post_undnat, 50, match`ip && ct.new`, actions`ct_commit { }; next;`);
}

/** Gives translated traffic the router's address as its source, so that replies return by this gateway. */
export function forcedSnat(flows: Flows, router: Router): void {
  for (const family of families) {
    for (const after of ["dnat", "lb"] as const) {
      const ip = forcedSources(router, after).find((address) => address.family === family);
      if (!ip) continue;
      flows.add(routerIn.unsnat, 110, match`${family} && ${family}.dst == ${ip}`, actions`ct_snat;`);
      const forced = match`flags.force_snat_for_${verbatim(after)} == 1 && ${family}`;
      flows.add(routerOut.snat, 100, forced, actions`ct_snat(${ip});`);
    }
    for (const port of forcesPortSource(router) ? router.ports.values() : []) {
      const ip = port.networks.find((address) => address.family === family && address !== port.linkLocal);
      if (!ip) continue;
      flows.add(routerIn.unsnat, 110, match`inport == ${port} && ${family}.dst == ${ip}`, actions`ct_snat;`);
      const forced = match`outport == ${port} && flags.force_snat_for_lb == 1 && ${family}`;
      flows.add(routerOut.snat, 110, forced, actions`ct_snat(${ip});`);
    }
  }
}
