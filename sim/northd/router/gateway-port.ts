import type { Context } from "../engine/context.ts";
import { attachmentOf } from "../model/links.ts";
import { natsOf } from "../model/nat.ts";
import type { GatewayPort, RouterPort } from "../model/router.ts";
import { actions, match, resident } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { routerIn } from "../pipeline/stages.ts";
import { outsideSet } from "./nat-phrases.ts";

/** Whether traffic reaches the gateway chassis over the physical network instead of a tunnel. */
export function isBridged({ row }: RouterPort): boolean {
  return row.options.get("redirect-type") === "bridged";
}

/** Traffic that leaves by a distributed gateway port goes to its active chassis first. */
export function gatewayRedirect(context: Context, flows: Flows, port: GatewayPort): void {
  const leaving = match`outport == ${port}`;
  if (isBridged(port)) {
    const elsewhere = match`${leaving} && !${resident(port.redirect)}`;
    flows.add(routerIn.arp_resolve, 50, elsewhere, actions`eth.dst = ${port.mac}; next;`);
  }
  if (attachmentOf(context, port)?.hasVtep) return;
  const redirect = actions`outport = ${port.redirect}; next;`;
  flows.add(routerIn.gw_redirect, 50, leaving, redirect);

  // What a stateless rule leaves untranslated would otherwise go round and round the gateway port.
  for (const { row, stateless, filter, external } of natsOf(context, port.router.row)) {
    if (!stateless || !filter) continue;
    const { family } = external;
    const listed = match`${leaving} && ${family}.src == ${outsideSet(filter)}`;
    const text = `the stateless NAT rule for ${external.text} does not apply to this source, by address set ${filter.set}`;
    const refusal = { code: "nat-filtered", text } as const;
    if (filter.exempts) flows.for(row).drop(routerIn.gw_redirect, 75, listed, refusal);
    else {
      flows.for(row).add(routerIn.gw_redirect, 75, listed, redirect);
      flows.for(row).drop(routerIn.gw_redirect, 70, match`ip && ${family}.dst == ${external}`, refusal);
    }
  }
}
