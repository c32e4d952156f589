import type { Acl, LogicalSwitch, PortGroup } from "../../ovsdb/schemas/northbound.ts";
import { readChoice, readInteger } from "../arguments.ts";
import { sortedBy } from "../listing.ts";
import { findRow, getRow, namesIn, type NbCall, type NbCommands, refuseRepeat } from "./lookup.ts";
import { describeRule, doomedRules, readRuleKey, rulesWith } from "./rules.ts";

const VERDICTS = ["allow", "allow-related", "allow-stateless", "drop", "reject", "pass"];
const SEVERITIES = ["alert", "warning", "notice", "info", "debug"];
const AFTER_LB: ReadonlyMap<string, string> = new Map([["apply-after-lb", "true"]]);

function holderOf(call: NbCall): LogicalSwitch | PortGroup {
  const name = call.args[0];
  const type = call.option("--type");
  if (type !== undefined) {
    const isSwitch = readChoice(call, "--type", type, ["switch", "port-group"], "--type") === "switch";
    return getRow(call, isSwitch ? "Logical_Switch" : "Port_Group", name);
  }
  const group = findRow(call, "Port_Group", name);
  const owner = findRow(call, "Logical_Switch", name);
  if (group && owner) {
    throw call.error(`"${name}" is both a switch and a port group`, name, "Use --type=switch or --type=port-group.");
  }
  const holder = group ?? owner;
  if (holder) return holder;
  throw call.unknown("switch or port group", name, [
    ...namesIn(call, "Logical_Switch"),
    ...namesIn(call, "Port_Group"),
  ]);
}

function isAfterLb(acl: Acl): boolean {
  return acl.options.get("apply-after-lb")?.toLowerCase() === "true";
}

function readLabel(call: NbCall, action: string): number | undefined {
  const label = call.option("--label");
  if (label === undefined) return undefined;
  if (action !== "allow" && action !== "allow-related") {
    throw call.error("only allow and allow-related ACLs can have a label", "--label");
  }
  return readInteger(call, "--label", label, 0, 0xffff_ffff);
}

function readTier(call: NbCall): number | undefined {
  const tier = call.option("--tier");
  return tier === undefined ? undefined : readInteger(call, "--tier", tier, 0, 3);
}

function addAcl(call: NbCall): void {
  const { db } = call;
  const holder = holderOf(call);
  const { direction, priority, match } = readRuleKey(call);
  const action = readChoice(call, "the verdict", call.args[4], VERDICTS);
  const name = call.option("--name");
  const meter = call.option("--meter");
  const severity = call.option("--severity");
  if (severity !== undefined) readChoice(call, "--severity", severity, SEVERITIES, "--severity");
  const log = call.has("--log") || (name ?? meter ?? severity) !== undefined;
  const label = readLabel(call, action);
  const tier = readTier(call);
  const afterLb = call.has("--apply-after-lb") && direction === "from-lport";
  if (call.has("--apply-after-lb") && !afterLb) call.warn("--apply-after-lb has no effect on a to-lport ACL");
  const isSame = (acl: Acl): boolean =>
    acl.direction === direction && acl.tier === (tier ?? 0) && (direction === "to-lport" || isAfterLb(acl) === afterLb);
  if (rulesWith(call, holder.acls, priority, match).some(isSame)) {
    return refuseRepeat(call, `"${holder.name}" already has this ACL`, match);
  }
  const options = afterLb ? AFTER_LB : undefined;
  const acl = db.insert("ACL", {
    direction,
    priority,
    match,
    action,
    log,
    name,
    meter,
    severity,
    label,
    tier,
    options,
  });
  db.add(holder, "acls", acl);
}

function deleteAcls(call: NbCall): void {
  const holder = holderOf(call);
  const tier = readTier(call);
  const doomed = doomedRules(call, holder.acls, (acl) => acl.tier === (tier ?? acl.tier));
  call.db.removeAll(holder, "acls", doomed);
}

function describeAcl(acl: Acl): string {
  const logging = [
    acl.name !== undefined && `name=${acl.name}`,
    acl.severity !== undefined && `severity=${acl.severity}`,
    acl.meter !== undefined && `meter="${acl.meter}"`,
  ];
  const notes = [
    acl.log && `log(${logging.filter(Boolean).join(",")})`,
    acl.label !== 0 && `label=${acl.label}`,
    isAfterLb(acl) && "[after-lb]",
    acl.tier !== 0 && `[tier ${acl.tier}]`,
  ];
  return [describeRule(acl), acl.action, ...notes.filter(Boolean)].join(" ");
}

function listAcls(call: NbCall): void {
  const stage = (acl: Acl): number => (acl.direction === "to-lport" ? 2 : Number(isAfterLb(acl)));
  const acls = sortedBy(
    holderOf(call).acls,
    stage,
    (acl) => acl.tier,
    (acl) => -acl.priority,
    (acl) => acl.match,
  );
  call.printAll(acls.map(describeAcl));
}

export const aclCommands: NbCommands = {
  "acl-add": {
    usage:
      "[--may-exist] [--type=TYPE] [--log] [--name=NAME] [--severity=LEVEL] [--meter=METER] [--label=N] " +
      "[--apply-after-lb] [--tier=N] SWITCH|GROUP DIRECTION PRIORITY MATCH VERDICT",
    run: addAcl,
  },
  "acl-del": { usage: "[--type=TYPE] [--tier=N] SWITCH|GROUP [DIRECTION [PRIORITY MATCH]]", run: deleteAcls },
  "acl-list": { usage: "[--type=TYPE] SWITCH|GROUP", run: listAcls },
};
