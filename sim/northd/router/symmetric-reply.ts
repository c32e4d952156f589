import type { Context } from "../engine/context.ts";
import { subnet } from "../model/addresses.ts";
import type { Hop, StaticRoute } from "../model/routes.ts";
import { actions, type Code, match, next, verbatim } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { routerReg } from "../pipeline/registers.ts";
import { routerIn } from "../pipeline/stages.ts";

const { replyPathKnown: known } = routerReg;

/**
 * Sends replies back to the next hop that their connection came from, instead of choosing among equal routes. The
 * connection remembers that hop's MAC and the port. `outbound` is the route's own match.
 */
export function symmetricReply(context: Context, flows: Flows, route: StaticRoute, hop: Hop, outbound: Code): void {
  const { port, source } = hop;
  const binding = context.sb.find("Port_Binding", "logical_port", port.name);
  if (!binding) return;
  const key = context.sb.get(binding, "tunnel_key");
  const { family } = source;
  const farEnd = route.row.policy === "src-ip" ? match`dst` : match`src`;
  const inbound = match`inport == ${port} && ${family}.${farEnd} == ${subnet(route.prefix)}`;
  flows.add(routerIn.defrag, 100, inbound, actions`${known} = chk_ecmp_nh_mac(); ct_next;`);
  flows.add(routerIn.defrag, 100, outbound, actions`${known} = chk_ecmp_nh(); ct_next;`);

  const commit = actions`ct_commit { ct_label.ecmp_reply_eth = eth.src; ct_mark.ecmp_reply_port = ${key}; };`;
  const isIpv6 = verbatim(`${family.version === 6}`);
  for (const protocol of [match`tcp`, match`udp`, match`sctp`]) {
    const remember = actions`${commit} commit_ecmp_nh(ipv6 = ${isIpv6}, proto = ${protocol}); next;`;
    const packets = match`${inbound} && ${protocol}`;
    flows.add(routerIn.ecmp_stateful, 100, match`${packets} && ct.new && !ct.est`, remember);
    flows.add(routerIn.ecmp_stateful, 100, match`${packets} && !ct.rpl && ct.est && ${known} == 0`, remember);
  }

  const reply = match`ct.rpl && ${known} == 1 && ct_mark.ecmp_reply_port == ${key}`;
  const leave = actions`eth.src = ${port.mac}; ${family.ownAddress} = ${source}; outport = ${port};`;
  flows.add(
    routerIn.ip_routing,
    10300,
    match`${reply} && ${outbound}`,
    actions`ip.ttl--; flags.loopback = 1; ${leave} next;`,
  );
  flows.add(routerIn.policy, 65535, reply, next);
  const recallMac = actions`push(xxreg1); xxreg1 = ct_label; eth.dst = xxreg1[32..79]; pop(xxreg1); next;`;
  flows.add(routerIn.arp_resolve, 200, reply, recallMac);
}
