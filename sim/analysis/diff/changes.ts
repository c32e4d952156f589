/** How two observations of one conversation differ, and what is responsible. */
import type { Cause, Drop } from "../../trace/model.ts";
import { arrives } from "../reach/prober.ts";
import type { Observation } from "./observation.ts";

export const CHANGE_KINDS = ["opens", "closes", "changes path", "changes result"] as const;

interface Reason {
  /** The network that it belongs to. */
  readonly side: "before" | "after";
  readonly text: string;
  readonly source: string | undefined;
}

export interface Change {
  readonly kind: (typeof CHANGE_KINDS)[number];
  /** What differs, each as a phrase. */
  readonly differences: readonly string[];
  readonly reasons: readonly Reason[];
  /** Equal for changes of one kind and cause, whoever they befall. */
  readonly identity: string;
}

function kindOf(before: Observation, after: Observation): Change["kind"] | undefined {
  if (before.result === after.result)
    return arrives(after.result) && pathDifferences(before, after).length > 0 ? "changes path" : undefined;
  const rank = ({ result }: Observation): number =>
    result === "reachable" || result === "closed" ? 2 : result === "one-way" ? 1 : 0;
  if (before.result === "unknown" || after.result === "unknown") return "changes result";
  if (rank(before) !== rank(after)) return rank(after) > rank(before) ? "opens" : "closes";
  return before.result && after.result ? "changes result" : undefined;
}

function pathDifferences(
  before: Observation,
  after: Observation,
): (readonly [what: string, before: string, after: string])[] {
  const aspects = [
    ["through", before.datapaths.join(", "), after.datapaths.join(", ")],
    ["on chassis", before.chassis.join(", "), after.chassis.join(", ")],
    ["answered by", before.server ?? "", after.server ?? ""],
    ["seen as", before.seenAs ?? "", after.seenAs ?? ""],
  ] as const;
  return aspects.filter(([, old, now]) => old !== now);
}

function dropReason(side: Reason["side"], { reason, source }: Drop): Reason {
  return { side, text: reason, source };
}

/** The rules that only this side's request met. */
function ownRules(side: Reason["side"], own: Observation, other: Observation): Reason[] {
  const isOwn = ({ rule }: Cause): boolean => !other.rules.some((each) => each.rule === rule);
  return own.rules.filter(isOwn).map(({ rule = "", source }) => ({ side, text: rule, source }));
}

export function changeBetween(before: Observation, after: Observation): Change | undefined {
  const kind = kindOf(before, after);
  if (!kind) return undefined;
  const sides = [["before", before, after] as const, ["after", after, before] as const];
  const reasons = sides.flatMap(([side, own, other]): Reason[] => {
    if (!own.result)
      return [
        { side, text: "one of the two does not exist, is not plugged in, or has no such address", source: undefined },
      ];
    return own.drop && kind !== "changes path" ? [dropReason(side, own.drop)] : ownRules(side, own, other);
  });
  const aspects =
    kind === "changes path"
      ? pathDifferences(before, after)
      : [["", before.result ?? "absent", after.result ?? "absent"]];
  // A drop's own words name the pair's addresses, so its kind and its line stand for it.
  const causes = sides.map(([side, own, other]) =>
    own.drop
      ? [own.drop.code, own.drop.source ?? own.drop.datapath]
      : ownRules(side, own, other).map(({ text }) => text),
  );
  const ruleOfDrop = sides.map(([, { drop, rules }]) => drop && rules.at(-1)?.rule);
  return {
    kind,
    differences: aspects.map(
      ([what, old, now]) => `was ${what ? `${what} ` : ""}${old || "nothing"}, now ${now || "nothing"}`,
    ),
    reasons,
    identity: JSON.stringify([kind, before.result, after.result, aspects.map(([what]) => what), causes, ruleOfDrop]),
  };
}
