import type { Qos } from "../../../topology/ovsdb/schemas/northbound.ts";
import { lookupsOf } from "../branches.ts";
import { type Diagnosis, lastCausedBy, rowBehind, type Symptom } from "./symptom.ts";

export function exceededRate({ drop, branch }: Symptom): Diagnosis | undefined {
  const lookup = drop.code === "meter" ? lookupsOf(branch).at(-1) : undefined;
  const rule = lookup && (rowBehind(lookup) as Qos | undefined);
  if (rule?._table !== "QoS") return undefined;
  return { reason: `it exceeds the ${rule.bandwidth.get("rate")} kbit/s that a QoS rule allows for: ${rule.match}` };
}

export function statelessReply({ drop, branch, request }: Symptom): Diagnosis | undefined {
  if (drop.code !== "acl-drop" || !drop.reply || branch.some(({ event }) => event.kind === "conntrack"))
    return undefined;
  const advice = lastCausedBy(request, "ACL")
    ? "the ACL that let the request in is not allow-related"
    : "no ACL is allow-related";
  return { reason: `replies get no pass, as ${advice}, and ${drop.reason}` };
}
