/**
 * Flows from saved databases that cannot be followed. Skipping one would let the packet fall to a flow that the
 * deployment never used, so it stays in its place and stops every packet that might match it.
 */
import { savedSourceOf } from "../../topology/ovsdb/files/gaps.ts";
import type { AnyRow } from "../../topology/ovsdb/row.ts";
import type { LogicalSwitchPort } from "../../topology/ovsdb/schemas/northbound.ts";
import { checkActions, checkMatch, faultIn } from "./check.ts";
import type { LogicalFlow } from "./logical-flow.ts";
import { MAX_MATCH_DEPTH } from "./match/parse.ts";
import { splitOperands } from "./syntax/outline.ts";
import { UnknownName } from "./syntax/symbols.ts";

/** Whether the match is northd's own, and not a rule that a person may have mistyped. */
function isGenerated({ cause, stage }: Pick<LogicalFlow, "cause" | "stage">): boolean {
  return cause?._table === "Logical_Flow" && !(/acl|qos|policy/.test(stage) && hasRule(cause));
}

function hasRule(row: AnyRow): boolean {
  return (row as AnyRow & { external_ids: ReadonlyMap<string, string> }).external_ids.has("stage-hint");
}

/** What is not understood in a flow. Text that the deployment's own OVN would have refused too is only a mistake. */
export function unknownIn(
  flow: Pick<LogicalFlow, "cause" | "stage" | "match" | "actions" | "drop">,
): string | undefined {
  if (flow.drop?.code === "unknown") return flow.drop.text;
  const saved = savedSourceOf(flow.cause);
  if (!saved || saved.gap !== undefined) return saved?.gap;
  const port = flow.cause as LogicalSwitchPort;
  // Where such a port leads is in another zone's databases.
  if (port._table === "Logical_Switch_Port" && port.type === "remote") return "a port of another zone";
  const inMatch = faultIn(checkMatch, flow.match);
  if (inMatch) return inMatch instanceof UnknownName && (saved.isNewer || isGenerated(flow)) ? inMatch.what : undefined;
  const inActions = faultIn(checkActions, flow.actions);
  if (inActions instanceof UnknownName) return inActions.what;
  return inActions && saved.isNewer ? `actions in which ${inActions.message}` : undefined;
}

/** A match that accepts every packet that the given one might: each condition that does not parse becomes true. */
export function widened(match: string, depth: number = 0): string {
  if (!faultIn(checkMatch, match)) return match;
  if (depth >= MAX_MATCH_DEPTH) return "1";
  const parts = splitOperands(match);
  const inner = /^\((.*)\)$/s.exec(match.trim())?.[1];
  let wider = inner === undefined ? "1" : `(${parts.length === 1 ? widened(inner, depth + 1) : 1})`;
  if (parts.length > 1) wider = parts.map((part, index) => (index % 2 ? part : widened(part, depth + 1))).join(" ");
  return faultIn(checkMatch, wider) ? "1" : wider;
}
