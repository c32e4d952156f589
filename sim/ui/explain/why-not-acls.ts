/** Every ACL, with the reason that it did or did not decide a packet. */
import type { Lookup } from "../../../datapath/bridge/trace.ts";
import type { Acl } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { datapathName, type Names } from "../../trace/names.ts";
import type { Moment } from "../model/journey.ts";
import { judgeMatch } from "./terms.ts";
import { type Candidate, type Judgement, logicalFlowAt, logicalTable, lookupAt, subjectAt } from "./why-not.ts";

function stageOf({ direction, options }: Acl): string {
  if (direction === "to-lport") return "ls_out_acl";
  return options.get("apply-after-lb") === "true" ? "ls_in_acl_after_lb" : "ls_in_acl";
}

/** Every ACL, judged where the copy meets it. Those that it meets come first. */
export function aclsOn(moments: readonly Moment[], current: number, names: Names): Candidate[] {
  const met = new Map<Acl, { lookup: Lookup; datapath: DatapathBinding; distance: number }>();
  moments.forEach((moment, index) => {
    const lookup = lookupAt(moment);
    const datapath = lookup && /_acl(?:_after_lb)?$/.test(names.stage(lookup)) && names.datapathOf(lookup.key);
    if (!lookup || !datapath) return;
    const distance = Math.abs(index - current);
    for (const { cause } of logicalTable(lookup, datapath, names) ?? []) {
      const acl = cause?._table === "ACL" ? (cause as Acl) : undefined;
      if (!acl || stageOf(acl) !== names.stage(lookup)) continue;
      if (distance < (met.get(acl)?.distance ?? Infinity)) met.set(acl, { lookup, datapath, distance });
    }
  });
  const order = (acl: Acl): number => met.get(acl)?.distance ?? moments.length;
  const acls = names.network.nb.rows("ACL").toSorted((a, b) => order(a) - order(b) || b.priority - a.priority);
  return acls.map((acl): Candidate => {
    const { priority, match, direction, action, name, _source: source } = acl;
    const meeting = met.get(acl);
    const actions = `${direction} ${action}${name === undefined ? "" : ` (${name})`}`;
    const judge = (): Judgement =>
      meeting ? judgeAcl(acl, meeting.lookup, meeting.datapath, names) : unmet(acl, names);
    return { priority, match, actions, source, datapath: meeting?.datapath, judge };
  });
}

function judgeAcl(acl: Acl, lookup: Lookup, datapath: DatapathBinding, names: Names): Judgement {
  const terms = judgeMatch(acl.match, subjectAt(lookup, datapath, names));
  const where = `${stageOf(acl)} of ${datapathName(datapath)} on ${lookup.place.host}`;
  const winner = logicalFlowAt(lookup);
  if (winner?.cause === acl) return { outcome: "applied", terms, remark: `It decides the packet in ${where}.` };
  if (terms.some(({ holds }) => !holds)) return { outcome: "failed", terms, remark: `Judged in ${where}.` };
  const rival = winner?.cause?._table === "ACL" ? (winner.cause as Acl) : undefined;
  const other = rival
    ? `the ACL of priority ${rival.priority} that matches ${rival.match}`
    : `OVN's own flow of priority ${winner?.priority} for ${winner?.match}`;
  return { outcome: "passed over", terms, remark: `It matches, but in ${where} the packet is decided by ${other}.` };
}

function unmet(acl: Acl, { network: { nb } }: Names): Judgement {
  const owners = [
    ...nb.referrers(acl, "Logical_Switch", "acls").map(({ name }) => `switch ${name}`),
    ...nb.referrers(acl, "Port_Group", "acls").map(({ name }) => `a switch with ports in ${name}`),
  ];
  const remark = `The packet never meets it: it does not pass through ${stageOf(acl)} of ${owners.join(" or ")}.`;
  return { outcome: "passed over", terms: [], remark };
}
