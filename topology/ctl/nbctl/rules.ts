/** What ACLs and QoS rules share: a direction, a priority and a match identify one. */
import type { DerivedKeys } from "../../ovsdb/row.ts";
import type { Acl, LogicalRouterPolicy, Qos } from "../../ovsdb/schemas/northbound.ts";
import { readChoice, readInteger } from "../arguments.ts";
import { padded } from "../listing.ts";
import type { NbCall } from "./lookup.ts";

type Rule = Acl | Qos;

const PRIORITY_AND_MATCH: DerivedKeys<Rule | LogicalRouterPolicy> = {
  columns: ["priority", "match"],
  keysOf: ({ priority, match }) => [`${priority} ${match}`],
};

/** Those of a switch's, group's or router's rules that have a priority and a match. */
export function rulesWith<Row extends Rule | LogicalRouterPolicy>(
  call: NbCall,
  rules: readonly Row[],
  priority: number,
  match: string,
): Row[] {
  return call.db.findAmong(rules, PRIORITY_AND_MATCH as DerivedKeys<Row>, `${priority} ${match}`);
}

export function readPriority(call: NbCall, word: string): number {
  return readInteger(call, "the priority", word, 0, 32767);
}

/** OVN reads only the first letter, so `from` and `to` will do. */
export function readDirection(call: NbCall, word: string): Rule["direction"] {
  if (word.startsWith("t")) return "to-lport";
  if (word.startsWith("f")) return "from-lport";
  return readChoice(call, "the direction", word, ["from-lport", "to-lport"]);
}

export function readRuleKey(call: NbCall): Pick<Rule, "direction" | "priority" | "match"> {
  const { args } = call;
  return { direction: readDirection(call, args[1]), priority: readPriority(call, args[2]), match: args[3] };
}

/** The rules that `[DIRECTION [PRIORITY MATCH]]` deletes, of those that `isChosen`. */
export function doomedRules<Row extends Rule>(
  call: NbCall,
  rules: readonly Row[],
  isChosen: (rule: Row) => boolean = () => true,
): Row[] {
  const { args } = call;
  if (args.length === 1) return rules.filter(isChosen);
  if (args.length === 3) throw call.error("a priority needs a match after it", args[2]);
  const direction = readDirection(call, args[1]);
  const isDoomed = (rule: Row): boolean => rule.direction === direction && isChosen(rule);
  if (args.length === 2) return rules.filter(isDoomed);
  const { priority, match } = readRuleKey(call);
  const doomed = rulesWith(call, rules, priority, match).find(isDoomed);
  if (!doomed) call.warn("no rule has this direction, priority and match, so none is deleted", match);
  return doomed ? [doomed] : [];
}

export function describeRule({ direction, priority, match }: Rule): string {
  return `${padded([10, 6], [direction, priority])} (${match})`;
}
