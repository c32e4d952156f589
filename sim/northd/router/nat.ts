import type { Context } from "../engine/context.ts";
import { vipsOn } from "../model/load-balancer.ts";
import { natsOf } from "../model/nat.ts";
import { hasGateway, type Router } from "../model/router.ts";
import { actions, always, match, next } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { routerReg } from "../pipeline/registers.ts";
import { routerOut } from "../pipeline/stages.ts";
import { answerForNat } from "./arp-responder.ts";
import { distributedNat } from "./distributed-nat.ts";
import { forcedSnat, gatewayRouterNat, undoDnat } from "./gateway-router-nat.ts";

/** Applies a router's NAT rules in the way that its kind of gateway calls for. */
export function nat(context: Context, flows: Flows, router: Router): void {
  const rules = natsOf(context, router.row);
  for (const rule of rules) {
    const ruleFlows = flows.for(rule.row);
    answerForNat(ruleFlows, rule);
    if (rule.fault !== undefined) continue;
    if (rule.gateway) distributedNat(context, ruleFlows, rule, rule.gateway);
    else gatewayRouterNat(ruleFlows, router, rule);
  }
  if (router.chassis !== undefined) {
    forcedSnat(flows, router);
    if (rules.length > 0 || vipsOn(context, router.row).length > 0) undoDnat(flows);
  }
  const { natIsLocal } = routerReg;
  if (hasGateway(router) && rules.length > 0) {
    flows.add(routerOut.chk_dnat_local, 50, match`ip && ct_mark.natted == 1`, actions`${natIsLocal} = 1; next;`);
  }
  flows.add(routerOut.chk_dnat_local, 0, always, actions`${natIsLocal} = 0; next;`);
  // The router's own solicitations must keep their source.
  flows.add(routerOut.snat, 120, match`nd_ns`, next);
}
