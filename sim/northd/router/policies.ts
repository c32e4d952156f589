import type { Context } from "../engine/context.ts";
import { numberIn } from "../model/options.ts";
import type { Router } from "../model/router.ts";
import { type Hop, policyHops } from "../model/routes.ts";
import { actions, always, type Code, next, sequence, verbatim } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { routerReg } from "../pipeline/registers.ts";
import { routerIn } from "../pipeline/stages.ts";
import { ecmpDefaults, isMember, leaveBy, selectMember } from "./routing.ts";

const proceed = actions`${routerReg.ecmpGroup} = 0; next;`;

/** Policies overrule the routing table for packets that already have a route. */
export function policies({ nb }: Context, sink: Flows, router: Router): void {
  let groupCount = 0;
  for (const policy of nb.watchAll(nb.get(router.row, "policies"))) {
    const flows = sink.for(policy);
    const { priority, action } = policy;
    const packets = verbatim(policy.match);
    const markValue = numberIn(policy.options, "pkt_mark");
    const mark = markValue ? actions`pkt.mark = ${markValue};` : undefined;
    const reroute = (hop: Hop): Code => sequence(mark, leaveBy(hop), actions`flags.loopback = 1;`);
    const hops = action === "reroute" ? policyHops(router, policy) : [];
    if (action === "drop") {
      const text = `router ${router.name}'s policy with priority ${priority} drops packets that match: ${policy.match}`;
      flows.drop(routerIn.policy, priority, packets, { code: "policy-drop", text });
    } else if (action === "allow") flows.add(routerIn.policy, priority, packets, sequence(mark, proceed));
    else if (hops.length === 1) flows.add(routerIn.policy, priority, packets, sequence(reroute(hops[0]), proceed));
    else if (hops.length > 1) {
      const group = ++groupCount;
      flows.add(routerIn.policy, priority, packets, selectMember(group, hops.length));
      hops.forEach((hop, index) =>
        flows.add(routerIn.policy_ecmp, 100, isMember(group, index), sequence(reroute(hop), next)),
      );
    }
  }
  sink.add(routerIn.policy, 0, always, proceed);
  ecmpDefaults(sink, routerIn.policy_ecmp);
}
