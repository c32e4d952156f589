import type { Context } from "../engine/context.ts";
import { floodsMulticast, group, leadsToRelay, snoops, switchListeners } from "../model/multicast.ts";
import { isOn } from "../model/options.ts";
import { isEnabled, type Switch } from "../model/switch.ts";
import { actions, match, sequence } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { switchIn } from "../pipeline/stages.ts";
import { outputTo } from "./forwarding.ts";

/** With IGMP and MLD snooping, IP multicast goes only to listeners, relaying routers and ports that want it all. */
export function snooping(context: Context, flows: Flows, { row, name, config, ports }: Switch): void {
  if (!snoops(context, row)) return;
  const stage = switchIn.l2_lkup;
  flows.add(stage, 100, match`igmp`, actions`igmp;`);
  flows.add(stage, 100, match`mldv1 || mldv2`, actions`igmp;`);
  flows.add(stage, 85, match`ip4.mcast && ip4.dst == 224.0.0.0/24`, outputTo(group.floodExceptRouters));
  flows.add(stage, 85, match`ip6.mcast_flood`, outputTo(group.flood));

  const enabled = ports.filter(isEnabled);
  const copies = sequence(
    enabled.some((port) => leadsToRelay(context, port)) && actions`clone { ${outputTo(group.multicastRouters)} };`,
    enabled.some(floodsMulticast) && actions`clone { ${outputTo(group.static)} };`,
  );
  for (const listeners of switchListeners(context, row)) {
    const { address } = listeners;
    const forGroup = match`eth.mcast && ${address.family} && ${address.family}.dst == ${address}`;
    flows.add(stage, 90, forGroup, sequence(copies, outputTo(listeners)));
  }
  if (isOn(config, "mcast_flood_unregistered")) return;
  const unregistered = match`ip4.mcast || ip6.mcast`;
  if (copies) return flows.add(stage, 80, unregistered, copies);
  flows.drop(stage, 80, unregistered, {
    code: "unregistered-multicast",
    text: `switch ${name} snoops multicast, and no port has joined this group`,
  });
}
