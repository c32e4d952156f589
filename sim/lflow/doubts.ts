/** Picks out the flows that may have a fault which only compiling them shows. Their authors must hear of it. */
import type { LogicalFlow } from "./logical-flow.ts";

/** Tables whose rows bring matches that people write. northd warns of the faults in those texts themselves. */
export const RULE_TABLES: ReadonlySet<string | undefined> = new Set(["ACL", "QoS", "Logical_Router_Policy"]);

/** Sets that northd makes, beside a field of their own kind. Others may have members that do not fit. */
const FITTING_SET = /\bip([46])\.(?:src|dst) *== *\$[\w.]+_ip\1(?![\w.])|\beth\.(?:src|dst) == \$svc_monitor_mac\b/g;
/** So many may multiply out to more flows than are allowed. */
const MANY_CHOICES = /^(?:[^|]*\|\|){12}/;

export function isDoubtful({ match, actions, cause }: LogicalFlow): boolean {
  if (match.includes("^") || actions.includes("^")) return true;
  if (match.includes("$") && match.replace(FITTING_SET, "").includes("$")) return true;
  // northd joins some rules to its own conditions with no parentheses, as the real one does.
  return match.includes("||") && (RULE_TABLES.has(cause?._table) || MANY_CHOICES.test(match));
}
