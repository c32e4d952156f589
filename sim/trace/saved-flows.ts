import { savedSourceOf } from "../../topology/ovsdb/files/gaps.ts";
import type { LogicalFlow } from "../../topology/ovsdb/schemas/southbound.ts";

const RULE_STAGES = /_(?:in|out)_(?:acl(?:_after_lb)?(?:_eval)?|qos(?:_mark|_meter)?|policy|ip_routing)$/;

/** Whether a flow is only the machinery of a real northd. Those that stand for a rule have a hint at its row. */
export function isMachinery(row: LogicalFlow): boolean {
  const { external_ids: ids } = row;
  if (!savedSourceOf(row) || !ids.has("stage-name")) return false;
  return !ids.has("stage-hint") || !RULE_STAGES.test(ids.get("stage-name") ?? "");
}
