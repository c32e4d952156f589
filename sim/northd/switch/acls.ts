import type { Acl, LogicalSwitch } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { type AclOwner, aclsOf, filteringOf, logMeterName } from "../model/acls.ts";
import { isOn, settings } from "../model/options.ts";
import { actions, always, type Code, joined, match, next, quoted, sequence, verbatim } from "../pipeline/code.ts";
import { type Flows, thenDrop } from "../pipeline/flows.ts";
import { switchReg as reg } from "../pipeline/registers.ts";
import { jumpTo, type Stage, switchIn, switchOut } from "../pipeline/stages.ts";
import { inTier, tierDefaults, toNextTier } from "./acl-tiers.ts";
import { allowedReturns, CONNECTION_PRIORITY, neighborDiscovery, sides } from "./connection-tracking.ts";

/** Added to an ACL's priority, to leave room for the defaults below it. */
const PRIORITY_OFFSET = 1000;
/** Above every ACL, for what OVN itself sends. */
const SERVICE_PRIORITY = 34000;

interface Rule {
  readonly acl: Acl;
  readonly stage: Stage;
  readonly priority: number;
  readonly packets: Code;
  readonly log: Code | undefined;
}

/** What happens to packets that no ACL matches, and to those that no ACL may stop. */
export function aclDefaults(context: Context, flows: Flows, row: LogicalSwitch): void {
  const { hasAcls, tracks } = filteringOf(context, row);
  if (!hasAcls && !tracks) return;
  const { defaultAclDrop } = settings(context);
  const refusal = { code: "acl-default", text: "no ACL allows the packet, and default_acl_drop is set" } as const;
  for (const stage of [switchIn.acl, switchIn.acl_after_lb, switchOut.acl]) {
    flows.add(stage, CONNECTION_PRIORITY, neighborDiscovery, next);
    tierDefaults(context, flows, stage);
    if (hasAcls && defaultAclDrop) flows.drop(stage, 1, always, refusal);
  }
  for (const { stages, healthChecks } of sides) {
    flows.add(stages.acl, SERVICE_PRIORITY, healthChecks, next);
    if (!tracks) continue;
    // A connection that is allowed by default is committed too, or its replies would be strangers.
    const commit = actions`${reg.commit} = 1; next;`;
    flows.add(stages.acl, 2, match`ip && ct.est && ct_mark.blocked == 1`, commit);
    if (defaultAclDrop) flows.drop(stages.acl, 2, match`ip && !ct.est`, refusal);
    else flows.add(stages.acl, 2, match`ip && !ct.est`, commit);
  }
}

/** Lets an answer of OVN's own, such as a DHCP offer, past the to-lport ACLs. */
export function allowServiceReply(context: Context, flows: Flows, row: LogicalSwitch, reply: Code): void {
  const { hasAcls, tracks } = filteringOf(context, row);
  if (tracks) flows.add(switchOut.acl, SERVICE_PRIORITY, reply, actions`ct_commit; next;`);
  else if (hasAcls) flows.add(switchOut.acl, SERVICE_PRIORITY, reply, next);
}

/** The ACLs of a switch or port group, as they act on a switch that does or does not track connections. */
export function acls(context: Context, sink: Flows, owner: AclOwner, tracks: boolean): void {
  const ownerName = `${owner._table === "Port_Group" ? "port group" : "switch"} ${context.nb.get(owner, "name")}`;
  for (const acl of aclsOf(context, owner)) {
    const flows = sink.for(acl);
    const priority = acl.priority + PRIORITY_OFFSET;
    const stage = stageOf(acl);
    const packets = inTier(context, stage, acl.tier, verbatim(acl.match));
    const rule = { acl, stage, priority, packets, log: logAction(context, acl) };
    if (acl.action === "pass") flows.add(stage, priority, packets, sequence(rule.log, toNextTier(stage, acl.tier)));
    else if (acl.action === "drop" || acl.action === "reject") deny(flows, rule, tracks, ownerName);
    else if (tracks && acl.action !== "allow-stateless") allowConnection(context, flows, rule);
    else allowPacket(flows, rule, tracks);
  }
}

function stageOf({ direction, options }: Acl): Stage {
  if (direction === "to-lport") return switchOut.acl;
  return isOn(options, "apply-after-lb") ? switchIn.acl_after_lb : switchIn.acl;
}

function logAction(context: Context, acl: Acl): Code | undefined {
  if (!acl.log) return undefined;
  const meter = logMeterName(context, acl);
  const verdict = acl.action.startsWith("allow") ? "allow" : acl.action;
  const terms = joined(", ", [
    acl.name !== undefined && actions`name=${quoted(acl.name)}`,
    verbatim(`severity=${acl.severity ?? "info"}, verdict=${verdict}`),
    meter !== undefined && actions`meter=${quoted(meter)}`,
  ]);
  return actions`log(${terms});`;
}

function allowPacket(flows: Flows, { acl, stage, priority, packets, log }: Rule, tracks: boolean): void {
  flows.add(stage, priority, packets, sequence(log, next));
  const { pre_acl: before } = stage === switchOut.acl ? switchOut : switchIn;
  if (tracks) flows.add(before, priority, verbatim(acl.match), actions`${reg.stateless} = 1; next;`);
}

function allowConnection(context: Context, flows: Flows, { acl, stage, priority, packets, log }: Rule): void {
  const commit = actions`${reg.commit} = 1;`;
  const label = acl.label === 0 ? undefined : actions`${reg.hasLabel} = 1; ${reg.label} = ${acl.label};`;
  flows.add(stage, priority, match`${reg.mayAllowNew} == 1 && (${packets})`, sequence(commit, label, log, next));
  flows.add(stage, priority, match`${reg.mayAllow} == 1 && (${packets})`, sequence(label && commit, label, log, next));
  if (!log || !label || !isOn(acl.options, "log-related")) return;
  const opposite = stage === switchOut.acl ? switchIn.acl : switchOut.acl;
  for (const returning of Object.values(allowedReturns(context))) {
    const labelled = match`${returning} && ct_label.label == ${acl.label}`;
    flows.add(opposite, CONNECTION_PRIORITY + 1, labelled, sequence(log, next));
  }
}

/** A connection that was allowed before is marked as blocked, which stops its replies as well. */
function deny(flows: Flows, { acl, stage, priority, packets, log }: Rule, tracks: boolean, ownerName: string): void {
  const rejects = acl.action === "reject";
  const title = acl.name === undefined ? `the ${acl.direction} ACL` : `ACL ${acl.name}`;
  const text = `${title} of ${ownerName} with priority ${acl.priority} ${acl.action}s packets that match: ${acl.match}`;
  const reason = { code: rejects ? "acl-reject" : "acl-drop", text } as const;
  const resume = jumpTo(stage === switchOut.acl ? switchIn.l2_lkup : switchOut.qos_mark);
  const verdict = sequence(log, rejects ? actions`reg0 = 0; reject { outport <-> inport; ${resume} };` : thenDrop);
  if (!tracks) return flows.add(stage, priority, packets, verdict, reason);
  // OVN leaves the parentheses off a reject's match, so one with a bare || does not parse here.
  const guarded = rejects ? packets : match`(${packets})`;
  // For a logged reject OVN puts the commit after the log, and its controller loses a commit that is not first.
  const block = rejects && log ? verdict : actions`ct_commit { ct_mark.blocked = 1; }; ${verdict}`;
  flows.add(stage, priority, match`${reg.mayDrop} == 1 && ${guarded}`, verdict, reason);
  flows.add(stage, priority, match`${reg.mayBlock} == 1 && ${guarded}`, block, reason);
}
