/** Which packets a switch tracks, and what it does with a connection whatever its ACLs say. */
import type { LogicalSwitch } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { type Filtering, filteringOf } from "../model/acls.ts";
import { settings } from "../model/options.ts";
import { uplinksOf } from "../model/switch.ts";
import { actions, type Code, match, next } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { monitorMacSet, switchReg as reg } from "../pipeline/registers.ts";
import { type Stage, switchIn, switchOut } from "../pipeline/stages.ts";

/** Above every ACL. */
export const CONNECTION_PRIORITY = 65532;

export const neighborDiscovery = match`nd || nd_rs || nd_ra || mldv1 || mldv2`;

/** The ingress and egress pipelines track alike, each in the zone of its own port. */
export const sides = [
  { stages: switchIn, port: match`inport`, healthChecks: match`eth.dst == ${monitorMacSet}` },
  { stages: switchOut, port: match`outport`, healthChecks: match`eth.src == ${monitorMacSet}` },
] as const;

type Side = (typeof sides)[number];

/** Replies, and related packets such as ICMP errors, of connections that are still allowed. */
export function allowedReturns(context: Context): { reply: Code; related: Code } {
  const allowed = settings(context).dropsInvalid ? match`!ct.inv && ct_mark.blocked == 0` : match`ct_mark.blocked == 0`;
  return {
    reply: match`ct.est && !ct.rel && !ct.new && ct.rpl && ${allowed}`,
    related: match`!ct.est && ct.rel && !ct.new && ${allowed}`,
  };
}

export function connectionTracking(context: Context, flows: Flows, row: LogicalSwitch): void {
  const filtering = filteringOf(context, row);
  for (const side of sides) {
    const { stages } = side;
    chooseTracked(flows, side, filtering);
    exemptUplinks(context, flows, row, side);
    flows.add(stages.pre_stateful, 110, match`${reg.trackForLoadBalancers} == 1`, actions`ct_lb_mark;`);
    flows.add(stages.pre_stateful, 100, match`${reg.trackForAcls} == 1`, actions`ct_next;`);
    if (filtering.tracks) {
      hints(flows, stages.acl_hint);
      knownConnections(context, flows, stages.acl);
    }
    commit(flows, stages.stateful);
  }
  if (filtering.tracks) flows.add(switchIn.acl_after_lb, CONNECTION_PRIORITY, match`${reg.replyAllowed} == 1`, next);
}

function chooseTracked(flows: Flows, { stages, healthChecks }: Side, { hasStatefulAcl, hasVips }: Filtering): void {
  flows.add(stages.pre_acl, 110, healthChecks, next);
  if (hasStatefulAcl) {
    const dhcpv6 = match`udp && udp.src == 546 && udp.dst == 547`;
    flows.add(stages.pre_acl, 110, match`eth.mcast`, next);
    flows.add(stages.pre_acl, 110, match`${neighborDiscovery} || (${dhcpv6})`, next);
    flows.add(stages.pre_acl, 100, match`ip`, actions`${reg.trackForAcls} = 1; next;`);
  }
  for (const exempt of [healthChecks, match`eth.mcast`, neighborDiscovery, match`${reg.stateless} == 1`]) {
    flows.add(stages.pre_lb, 110, exempt, next);
  }
  if (hasVips) flows.add(stages.pre_lb, 100, match`ip`, actions`${reg.trackForLoadBalancers} = 1; next;`);
}

/** A router or localnet port exists on many chassis, so no one tracker would see both directions through it. */
function exemptUplinks(context: Context, flows: Flows, row: LogicalSwitch, { stages, port: field }: Side): void {
  const { hasStatefulAcl, hasVips } = filteringOf(context, row);
  const { routerPorts, localnetPorts } = uplinksOf(context, row);
  const skip = stages === switchOut && !hasStatefulAcl ? actions`ct_clear; next;` : next;
  for (const port of context.nb.watchAll([...routerPorts, ...localnetPorts])) {
    const through = match`${field} == ${port} && ip`;
    if (hasStatefulAcl) flows.for(port).add(stages.pre_acl, 110, through, skip);
    if (port.type === "router" || !hasVips) flows.for(port).add(stages.pre_lb, 110, through, skip);
  }
}

function hints(flows: Flows, stage: Stage): void {
  const request = match`!ct.new && ct.est && !ct.rpl`;
  const allowNewOrDrop = actions`${reg.mayAllowNew} = 1; ${reg.mayDrop} = 1; next;`;
  flows.add(stage, 7, match`ct.new && !ct.est`, allowNewOrDrop);
  flows.add(stage, 6, match`${request} && ct_mark.blocked == 1`, allowNewOrDrop);
  flows.add(stage, 5, match`!ct.trk`, actions`${reg.mayAllow} = 1; ${reg.mayDrop} = 1; next;`);
  flows.add(
    stage,
    4,
    match`${request} && ct_mark.blocked == 0`,
    actions`${reg.mayAllow} = 1; ${reg.mayBlock} = 1; next;`,
  );
  flows.add(stage, 3, match`!ct.est`, actions`${reg.mayDrop} = 1; next;`);
  flows.add(stage, 2, match`ct.est && ct_mark.blocked == 1`, actions`${reg.mayDrop} = 1; next;`);
  flows.add(stage, 1, match`ct.est && ct_mark.blocked == 0`, actions`${reg.mayBlock} = 1; next;`);
}

function knownConnections(context: Context, flows: Flows, stage: Stage): void {
  const { reply, related } = allowedReturns(context);
  if (stage === switchIn.acl) {
    const allowed = actions`${reg.replyAllowed} = 1;`;
    flows.add(stage, CONNECTION_PRIORITY, reply, actions`${reg.mayDrop} = 0; ${reg.mayBlock} = 0; ${allowed} next;`);
    flows.add(stage, CONNECTION_PRIORITY, related, actions`${allowed} ct_commit_nat;`);
  } else {
    flows.add(stage, CONNECTION_PRIORITY, reply, next);
    flows.add(stage, CONNECTION_PRIORITY, related, actions`ct_commit_nat;`);
  }
  flows.drop(stage, CONNECTION_PRIORITY, match`ct.est && ct.rpl && ct_mark.blocked == 1`, {
    code: "connection-blocked",
    text: "this is a reply in a connection that an ACL has since stopped allowing",
  });
  if (!settings(context).dropsInvalid) return;
  flows.drop(stage, CONNECTION_PRIORITY, match`ct.inv`, {
    code: "connection-invalid",
    text: "the connection tracker finds the packet invalid: it neither starts a connection nor fits a known one",
  });
}

function commit(flows: Flows, stage: Stage): void {
  const plain = actions`ct_commit { ct_mark.blocked = 0; }; next;`;
  const labelled = actions`ct_commit { ct_mark.blocked = 0; ct_label.label = ${reg.label}; }; next;`;
  flows.add(stage, 100, match`${reg.commit} == 1 && ${reg.hasLabel} == 0`, plain);
  flows.add(stage, 100, match`${reg.commit} == 1 && ${reg.hasLabel} == 1`, labelled);
}
