import { InputError } from "../../../datapath/base/errors.ts";
import type { ReachQuestion } from "../../../topology/scenario/format/reach.ts";
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import type { StepContext } from "../../lab/steps/context.ts";
import { checkSelectors, type Party, select, sharedVersions } from "./parties.ts";
import { checkSize } from "./prober.ts";
import { chooseProbes, type Probe } from "./probes.ts";

export interface Subject {
  readonly scenario: Scenario;
  readonly context: StepContext;
}

/** The conversations that answer a question: every probe, from every source to every target. */
export interface Plan {
  readonly sources: readonly Party[];
  readonly targets: readonly Party[];
  readonly probes: readonly Probe[];
  readonly leftOut: readonly string[];
}

/** One plan for each of the networks, all with the same probes. */
export function plansFor(subjects: readonly Subject[], question: ReachQuestion): Plan[] {
  const contexts = subjects.map(({ context }) => context);
  checkSelectors(contexts, question.from, false);
  checkSelectors(contexts, question.to, true);
  const sides = contexts.map((context) => {
    const [from, to] = [select(context, question.from, false), select(context, question.to, true)];
    return { sources: from.parties, targets: to.parties, leftOut: [...new Set([...from.leftOut, ...to.leftOut])] };
  });
  const versions = new Set(
    sides.flatMap(({ sources, targets }) => sharedVersions(sources, targets, question.ipVersion)),
  );
  if (versions.size === 0) {
    throw new InputError("there is no pair to try", {
      hint: "A sender and a destination must be plugged into a chassis, and have addresses of one IP version.",
    });
  }
  const deployments = subjects.map(({ scenario, context }) => ({ scenario, network: context.network }));
  const probes = chooseProbes(
    deployments,
    question,
    [...versions].sort((a, b) => a - b),
  );
  if (probes.length === 0) throw new InputError("the exceptions leave no service to try");
  for (const { sources, targets } of sides) checkSize(sources.length, targets.length, probes.length);
  return sides.map((side) => ({ ...side, probes }));
}
