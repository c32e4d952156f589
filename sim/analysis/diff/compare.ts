/** Holds the same conversations in two networks, and gathers those that differ by their cause. */
import type { ReachQuestion } from "../../../topology/scenario/format/reach.ts";
import type { Trace } from "../../trace/model.ts";
import { Names } from "../../trace/names.ts";
import type { Party } from "../reach/parties.ts";
import { type Plan, plansFor, type Subject } from "../reach/plan.ts";
import { Prober, sourcePortFor } from "../reach/prober.ts";
import type { Probe } from "../reach/probes.ts";
import { type Change, CHANGE_KINDS, changeBetween } from "./changes.ts";
import { observe } from "./observation.ts";

interface Conversation {
  readonly from: string;
  readonly to: string;
  readonly probe: Probe;
}

/** Conversations that change for one cause. The change and the traces are those of the first. */
export interface Difference extends Change {
  readonly conversations: Conversation[];
  readonly traces: { readonly before: Trace | undefined; readonly after: Trace | undefined };
}

export interface Comparison {
  /** Everybody in either network. */
  readonly plan: Plan;
  readonly tried: number;
  readonly differences: readonly Difference[];
}

function byName(parties: readonly Party[]): Map<string, Party> {
  return new Map(parties.map((party) => [party.name, party]));
}

export function compare(
  before: Subject,
  after: Subject,
  question: ReachQuestion,
  onRow?: (done: number, total: number) => void,
): Comparison {
  const plans = plansFor([before, after], question);
  const sides = [before, after].map(({ context }, at) => ({
    prober: new Prober(context),
    names: new Names(context.network),
    sources: byName(plans[at].sources),
    targets: byName(plans[at].targets),
  }));
  const [sources, targets] = (["sources", "targets"] as const).map((end) => [
    ...byName(plans.flatMap((plan) => plan[end])).values(),
  ]);
  const { probes } = plans[0];
  const differences = new Map<string, Difference>();
  let [rows, tried] = [0, 0];
  for (const probe of probes) {
    for (const { name: from } of sources) {
      onRow?.(rows++, probes.length * sources.length);
      for (const { prober } of sides) prober.tidy();
      for (const { name: to } of targets) {
        const sourcePort = sourcePortFor(tried);
        const outcomes = sides.map((side) => {
          const [source, target] = [side.sources.get(from), side.targets.get(to)];
          return source && target && side.prober.ask(source, target, probe, true, sourcePort);
        });
        if (!outcomes.some(Boolean)) continue;
        tried++;
        const change = changeBetween(observe(outcomes[0], sides[0].names), observe(outcomes[1], sides[1].names));
        if (!change) continue;
        if (!differences.has(change.identity)) {
          const [old, now] = outcomes.map((outcome) => outcome?.recording?.toTrace(outcome.drop));
          differences.set(change.identity, { ...change, conversations: [], traces: { before: old, after: now } });
        }
        differences.get(change.identity)?.conversations.push({ from, to, probe });
      }
    }
  }
  const leftOut = plans[0].leftOut
    .concat(plans[1].leftOut)
    .filter((name) => sides.every((side) => !side.sources.has(name) && !side.targets.has(name)));
  const ordered = [...differences.values()].sort((a, b) => CHANGE_KINDS.indexOf(a.kind) - CHANGE_KINDS.indexOf(b.kind));
  return { plan: { sources, targets, probes, leftOut: [...new Set(leftOut)] }, tried, differences: ordered };
}
