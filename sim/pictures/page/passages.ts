import type { Hop, LookupStep, TraceStep } from "../../trace/model.ts";

/** A stretch of a hop within one logical datapath, or on a bridge that has none. */
export interface Passage {
  readonly chassis: string;
  readonly kind: "switch" | "router" | "bridge";
  readonly name: string;
  readonly steps: readonly TraceStep[];
}

export function lookupsIn(steps: readonly TraceStep[]): LookupStep[] {
  return steps.filter((step) => step.kind === "lookup").filter(({ aside }) => !aside);
}

export function passagesOf({ chassis, bridge, steps }: Hop): Passage[] {
  const passages: (Passage & { steps: TraceStep[] })[] = [];
  // Table 0 has no datapath yet, and belongs with the one that it leads to.
  let place = lookupsIn(steps).find(({ datapath }) => datapath)?.datapath ?? { kind: "bridge" as const, name: bridge };
  for (const step of steps) {
    if (step.kind === "lookup" && !step.aside) place = step.datapath ?? place;
    const last = passages.at(-1);
    if (last?.name === place.name && last.kind === place.kind) last.steps.push(step);
    else passages.push({ chassis, ...place, steps: [step] });
  }
  return passages;
}
