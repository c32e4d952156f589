/** What ACLs and QoS rules share: a direction, a priority and a match identify one. */
import type { Acl, Qos } from "../../ovsdb/schemas/northbound.ts";
import { readChoice, readInteger } from "../arguments.ts";
import { padded } from "../listing.ts";
import type { NbCall } from "./lookup.ts";

type Rule = Acl | Qos;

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

/** The rules that are left after deleting by `[DIRECTION [PRIORITY MATCH]]`. */
export function survivingRules<Row extends Rule>(call: NbCall, rules: readonly Row[]): Row[] {
  const { args } = call;
  if (args.length === 1) return [];
  if (args.length === 3) throw call.error("a priority needs a match after it", args[2]);
  const direction = readDirection(call, args[1]);
  if (args.length === 2) return rules.filter((rule) => rule.direction !== direction);
  const { priority, match } = readRuleKey(call);
  const doomed = rules.find(
    (rule) => rule.direction === direction && rule.priority === priority && rule.match === match,
  );
  if (!doomed) call.warn("no rule has this direction, priority and match, so none is deleted", match);
  return rules.filter((rule) => rule !== doomed);
}

export function describeRule({ direction, priority, match }: Rule): string {
  return `${padded([10, 6], [direction, priority])} (${match})`;
}
