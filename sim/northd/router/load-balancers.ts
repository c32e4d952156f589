/** Load balancers on a router. One that has no gateway translates requests, but never their replies. */
import type { Context } from "../engine/context.ts";
import { type Vip, vipsOn } from "../model/load-balancer.ts";
import { natsOf } from "../model/nat.ts";
import { isOn } from "../model/options.ts";
import { forcedSources, forcesPortSource, type GatewayPort, type Router } from "../model/router.ts";
import {
  addressedTo,
  affinityTimeout,
  balanceAmong,
  emptyVipEvent,
  hashFields,
  learnAffinity,
  liveBackends,
  rejectsWhenEmpty,
  remembered,
  vipPriority,
  withoutBackend,
} from "../pipeline/balancing.ts";
import { actions, all, type Code, joined, match, next, resident, sequence, verbatim } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { affinityReg, routerReg } from "../pipeline/registers.ts";
import { routerIn, routerOut } from "../pipeline/stages.ts";

/** What is to become of a balanced connection's source. Each word is a mark on the connection and a packet flag. */
const FORCE_SNAT = verbatim("force_snat");
const SKIP_SNAT = verbatim("skip_snat");

function raise(snat: Code | undefined): Code | undefined {
  return snat && actions`flags.${snat}_for_lb = 1;`;
}

export function routerLoadBalancers(context: Context, sink: Flows, router: Router): void {
  const vips = vipsOn(context, router.row);
  const natAddresses = new Set(natsOf(context, router.row).map(({ external }) => external.text));
  const forced = forcesPortSource(router) || forcedSources(router, "lb").length > 0 ? FORCE_SNAT : undefined;
  for (const vip of vips) {
    const flows = sink.for(vip.row);
    const { family } = vip.ip;
    const snat = isOn(vip.row.options, "skip_snat") ? SKIP_SNAT : forced;
    flows.add(routerIn.defrag, 100, match`ip && ${family}.dst == ${vip.ip}`, actions`ct_dnat;`);
    balance(context, flows, router, vip, snat);
    if (affinityTimeout(vip) > 0) affinity(flows, vip, forced);
    if (snat === SKIP_SNAT) flows.add(routerOut.snat, 120, match`flags.skip_snat_for_lb == 1 && ip`, next);
    // A VIP that shares a NAT address is not to be taken for a reply to SNAT.
    if (natAddresses.has(vip.ip.text)) flows.add(routerIn.unsnat, 120, addressedTo(vip, vip.protocol), next);
  }
  if (vips.length > 0) laterPackets(sink);
}

function opening(vip: Vip): Code {
  return match`ct.new && !ct.rel && ${addressedTo(vip, vip.protocol)}`;
}

function balance(context: Context, flows: Flows, router: Router, vip: Vip, snat: Code | undefined): void {
  const gateway = router.gatewayPorts.at(0);
  const backends = liveBackends(context, vip);
  const isRejectedAnywhere = vip.backends.length === 0 && rejectsWhenEmpty(vip);
  const packets = all(opening(vip), gateway && !isRejectedAnywhere && resident(gateway.redirect));
  if (backends.length > 0) {
    flows.add(
      routerIn.dnat,
      vipPriority(vip),
      packets,
      sequence(raise(snat), balanceAmong(backends, hashFields(vip), snat)),
    );
  } else if (rejectsWhenEmpty(vip)) {
    const refusal = withoutBackend(vip, routerOut.snat);
    flows.drop(routerIn.dnat, vipPriority(vip), packets, {
      ...refusal,
      actions: sequence(raise(snat), refusal.actions),
    });
  } else if (!snat) {
    // With a flag to raise first, OVN writes a drop that does not parse, and the packet is routed as it is.
    flows.drop(routerIn.dnat, vipPriority(vip), packets, withoutBackend(vip, routerOut.snat));
  }
  emptyVipEvent(context, flows, routerIn.dnat, vip);
  if (gateway && vip.backends.length > 0) restoreVip(flows, gateway, vip, snat);
}

function restoreVip(flows: Flows, gateway: GatewayPort, vip: Vip, snat: Code | undefined): void {
  const { family } = vip.ip;
  const sources = vip.backends.map(
    ({ ip, port }) =>
      match`(${all(match`${family}.src == ${ip}`, port !== undefined && match`${vip.protocol}.src == ${port}`)})`,
  );
  const replies = match`outport == ${gateway} && ${family} && (${joined(" || ", sources)}) && ${resident(gateway.redirect)}`;
  flows.add(routerOut.undnat, 120, replies, snat ? sequence(raise(snat), next) : actions`ct_dnat_in_czone;`);
}

/** The rest of a connection, and ICMP errors about it, are treated as its first packet was. */
function laterPackets(flows: Flows): void {
  const established = match`ct.est && !ct.rel && !ct.new && ct_mark.natted`;
  const related = match`ct.rel && !ct.est && !ct.new`;
  for (const [packets, proceed] of [
    [established, next],
    [related, actions`ct_commit_nat;`],
  ]) {
    flows.add(routerIn.dnat, 50, packets, proceed);
    for (const snat of [FORCE_SNAT, SKIP_SNAT]) {
      flows.add(routerIn.dnat, 70, match`${packets} && ct_mark.${snat} == 1`, sequence(raise(snat), proceed));
    }
  }
}

function affinity(flows: Flows, vip: Vip, snat: Code | undefined): void {
  const { ip, port, protocol } = vip;
  const { nextHop: savedVip } = ip.family;
  const lookUp = sequence(
    actions`${savedVip} = ${ip.family}.dst;`,
    port !== undefined && actions`${routerReg.vipPort} = ${protocol}.dst;`,
    actions`${affinityReg.found} = chk_lb_aff(); next;`,
  );
  flows.add(routerIn.lb_aff_check, 100, opening(vip), lookUp);
  for (const backend of vip.backends) {
    const reuse = sequence(actions`${savedVip} = ${ip};`, raise(snat), balanceAmong([backend], snat));
    flows.add(routerIn.dnat, 150, remembered(backend, match`xxreg1`), reuse);
  }
  const wasForVip = all(
    match`ct.new && ${ip.family} && ${savedVip} == ${ip}`,
    port !== undefined && match`${routerReg.vipPort} == ${port}`,
  );
  learnAffinity(flows, routerIn.lb_aff_learn, vip, wasForVip);
}
