import type { Qos } from "../../../topology/ovsdb/schemas/northbound.ts";
import { lookupsOf } from "../branches.ts";
import { type Diagnosis, rowBehind, type Symptom } from "./symptom.ts";

export function exceededRate({ drop, branch }: Symptom): Diagnosis | undefined {
  const lookup = drop.code === "meter" ? lookupsOf(branch).at(-1) : undefined;
  const rule = lookup && (rowBehind(lookup) as Qos | undefined);
  if (rule?._table !== "QoS") return undefined;
  return { reason: `it exceeds the ${rule.bandwidth.get("rate")} kbit/s that a QoS rule allows for: ${rule.match}` };
}

export function statelessReply({ drop, branch }: Symptom): Diagnosis | undefined {
  if (drop.code !== "acl-drop" || !drop.reply || branch.some(({ event }) => event.kind === "conntrack"))
    return undefined;
  return { reason: `the switch does not track this connection, so its reply gets no pass, and ${drop.reason}` };
}
