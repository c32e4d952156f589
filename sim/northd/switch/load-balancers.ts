import type { LogicalSwitch } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derivedOnce } from "../engine/context.ts";
import { switchVips, type Vip, vipsOf, vipsOn } from "../model/load-balancer.ts";
import { settings } from "../model/options.ts";
import { switchPortNamed, switchWith } from "../model/switch.ts";
import {
  addressedTo,
  affinityTimeout,
  balanceAmong,
  emptyVipEvent,
  hashFields,
  learnAffinity,
  liveBackends,
  remembered,
  vipPriority,
  withoutBackend,
} from "../pipeline/balancing.ts";
import { actions, all, type Code, match, sendBack, sequence } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { asksFor, neighborReply } from "../pipeline/neighbor-replies.ts";
import { affinityReg, monitorMacSet, switchReg as reg } from "../pipeline/registers.ts";
import { switchIn, switchOut } from "../pipeline/stages.ts";

/** Balancing commits the connection itself. */
const skipCommit = actions`${reg.commit} = 0;`;

/** Sends each new connection for a VIP to one of its backends, on the client's own chassis. */
export function switchLoadBalancers(context: Context, flows: Flows, row: LogicalSwitch): void {
  for (const vip of switchVips(context, row)) balance(context, flows.for(vip.row), vip);
  if (vipsOn(context, row).length > 0) hairpin(flows);
}

/** Hairpinning and affinity need the VIP after it has been translated away. */
function saveVip({ ip, port }: Vip): Code {
  return sequence(actions`${ip.family.vip} = ${ip};`, port !== undefined && actions`${reg.vipPort} = ${port};`);
}

function balance(context: Context, flows: Flows, vip: Vip): void {
  const forVip = addressedTo(vip, vip.protocol);
  const tracked = match`${reg.trackForLoadBalancers} == 1 && ${forVip}`;
  flows.add(switchIn.pre_stateful, 120, tracked, actions`${saveVip(vip)} ct_lb_mark;`);
  emptyVipEvent(context, flows, switchIn.pre_lb, vip);

  const backends = liveBackends(context, vip);
  const opening = match`ct.new && ${forVip}`;
  if (backends.length === 0)
    flows.drop(switchIn.lb, vipPriority(vip), opening, withoutBackend(vip, switchOut.qos_mark));
  else flows.add(switchIn.lb, vipPriority(vip), opening, sequence(skipCommit, balanceAmong(backends, hashFields(vip))));
  if (affinityTimeout(vip) > 0) affinity(flows, vip);
}

function affinity(flows: Flows, vip: Vip): void {
  const { ip, port } = vip;
  const wasForVip = all(
    match`ct.new && ${ip.family} && ${ip.family.vip} == ${ip}`,
    port !== undefined && match`${reg.vipPort} == ${port}`,
  );
  flows.add(switchIn.lb_aff_check, 100, wasForVip, actions`${affinityReg.found} = chk_lb_aff(); next;`);
  for (const backend of vip.backends) {
    const reuse = sequence(skipCommit, saveVip(vip), balanceAmong([backend]));
    flows.add(switchIn.lb, 150, remembered(backend, match`xxreg0`), reuse);
  }
  learnAffinity(flows, switchIn.lb_aff_learn, vip, wasForVip);
}

/** A backend that is balanced to itself sees the VIP as the source, so that its reply comes back through the switch. */
function hairpin(flows: Flows): void {
  const detect = actions`${reg.hairpin} = chk_lb_hairpin(); ${reg.hairpinReply} = chk_lb_hairpin_reply(); next;`;
  flows.add(switchIn.pre_hairpin, 100, match`ip && ct.trk`, detect);
  const request = match`ip && ct.trk && ${reg.hairpin} == 1`;
  flows.add(switchIn.nat_hairpin, 100, match`${request} && ct.new`, actions`ct_snat_to_vip; next;`);
  flows.add(switchIn.nat_hairpin, 100, match`${request} && ct.est`, actions`ct_snat;`);
  flows.add(switchIn.nat_hairpin, 90, match`ip && ${reg.hairpinReply} == 1`, actions`ct_snat;`);
  const either = match`${reg.hairpin} == 1 || ${reg.hairpinReply} == 1`;
  flows.add(switchIn.hairpin, 1, either, actions`eth.dst <-> eth.src; ${sendBack}`);
}

const checkedVips = derivedOnce((context) =>
  context.nb
    .rows("Load_Balancer", "health_check")
    .flatMap((row) => (row.health_check.length > 0 ? vipsOf(context, row) : []))
    .filter((vip) => vip.healthCheck),
);

/** Lets the backends on a switch find the source of health checks, and hands their answers to the controller. */
export function healthChecks(context: Context, flows: Flows, row: LogicalSwitch): void {
  const answer = match`eth.dst == ${monitorMacSet} && (tcp || icmp || icmp6)`;
  flows.add(switchIn.l2_lkup, 110, answer, actions`handle_svc_check(inport);`);
  const { monitorMac } = settings(context);
  for (const vip of checkedVips(context)) {
    for (const { probe } of vip.backends) {
      const port = probe && switchPortNamed(context, probe.port);
      if (!port || !monitorMac || switchWith(context, port) !== row) continue;
      flows.for(vip.row).add(switchIn.arp_rsp, 110, asksFor(probe.source), neighborReply(probe.source, monitorMac));
    }
  }
}
