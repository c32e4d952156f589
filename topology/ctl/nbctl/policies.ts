import { formatIp } from "../../../datapath/packet/address.ts";
import type { LogicalRouterPolicy } from "../../ovsdb/schemas/northbound.ts";
import { isUuid } from "../../ovsdb/uuid.ts";
import { readChoice, readIp, readPairs } from "../arguments.ts";
import { padded, pairLines, sortedBy } from "../listing.ts";
import { getRow, type NbCall, type NbCommands, refuseAbsence, refuseRepeat } from "./lookup.ts";
import { readPriority, rulesWith } from "./rules.ts";

function readNextHops(call: NbCall, word: string | undefined): string[] {
  if (word === undefined) throw call.error("reroute needs a next hop", "reroute");
  const hops = word.split(",").map((hop) => readIp(call, hop));
  if (hops.some((hop) => hop.version !== hops[0].version)) throw call.error("the next hops mix IPv4 and IPv6", word);
  return hops.map(formatIp);
}

function addPolicy(call: NbCall): void {
  const { db } = call;
  const [name, written, match, verdict, ...rest] = call.args;
  const router = getRow(call, "Logical_Router", name);
  const priority = readPriority(call, written);
  const action = readChoice(call, "the action", verdict, ["allow", "drop", "reroute"]);
  const nexthops = action === "reroute" ? readNextHops(call, rest.shift()) : [];
  if (rulesWith(call, router.policies, priority, match).length > 0) {
    return refuseRepeat(call, `"${router.name}" already has a policy with this priority and match`, match);
  }
  const stray = rest.find((word) => !word.includes("="));
  if (stray !== undefined) throw call.error(`the option "${stray}" has no value`, stray, "Write KEY=VALUE.");
  const options = readPairs(call, rest);
  db.add(router, "policies", db.insert("Logical_Router_Policy", { priority, match, action, nexthops, options }));
}

function deletePolicies(call: NbCall): void {
  const [name, selector, match] = call.args;
  const router = getRow(call, "Logical_Router", name);
  if (selector === undefined) return call.db.update(router, { policies: [] });
  const priority = isUuid(selector) ? undefined : readPriority(call, selector);
  const isDoomed = (policy: LogicalRouterPolicy): boolean =>
    priority === undefined ? policy._uuid === selector.toLowerCase() : policy.priority === priority;
  const isExact = priority !== undefined && match !== undefined;
  const doomed = isExact ? rulesWith(call, router.policies, priority, match) : router.policies.filter(isDoomed);
  if (doomed.length === 0) {
    if (priority === undefined) refuseAbsence(call, `"${router.name}" has no policy ${selector}`, selector);
    else if (!call.has("--if-exists")) call.warn("no policy matches, so none is deleted", selector);
  }
  call.db.removeAll(router, "policies", doomed);
}

function describePolicy({ priority, match, action, nexthops, options }: LogicalRouterPolicy): string {
  const hops = nexthops.map((hop, index) => (index === 0 ? ` ${hop.padStart(25)}` : `, ${hop}`)).join("");
  const settings = options.size > 0 ? " ".repeat(15) + pairLines(options).join(",") : "";
  return `${padded([10], [priority])} ${match.padStart(50)} ${action.padStart(15)}${hops}${settings}`;
}

function listPolicies(call: NbCall): void {
  const { policies } = getRow(call, "Logical_Router", call.args[0]);
  if (policies.length > 0) call.print("Routing Policies");
  call.printAll(
    sortedBy(
      policies,
      (policy) => -policy.priority,
      (policy) => policy.match,
    ).map(describePolicy),
  );
}

export const policyCommands: NbCommands = {
  "lr-policy-add": { usage: "[--may-exist] ROUTER PRIORITY MATCH ACTION [NEXTHOPS] [KEY=VALUE]...", run: addPolicy },
  "lr-policy-del": { usage: "[--if-exists] ROUTER [PRIORITY|UUID [MATCH]]", run: deletePolicies },
  "lr-policy-list": { usage: "ROUTER", run: listPolicies },
};
