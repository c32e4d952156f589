/** Measures how much of northd's output the generated traffic reaches. It needs no real OVN. */
import { Lab } from "../../lab/lab.ts";
import type { StepResult } from "../../lab/result.ts";
import { scenarioOf } from "./case.ts";
import { generate } from "./generate.ts";

/** Stages in which rules or prefix lengths choose the priority. */
const RANKED_STAGE = /_(?:acl|acl_after_lb|qos_mark|policy|ip_routing|snat)$/;
const CONSTANT = /"[^"]*"|\b[\da-f]*(?:[:.][\da-f]*){2,}|(?<=[=(,:] ?)\d+\b/g;

/** Flows are of one kind if they differ only in their matches and constants. */
function kindOf(stage: string, priority: number, actions: string): string {
  return `${stage} ${RANKED_STAGE.test(stage) ? "*" : priority} ${actions.replace(CONSTANT, "_")}`;
}

export function coverageReport(seeds: readonly number[]): string {
  const [written, hit, drops] = [new Set<string>(), new Set<string>(), new Map<string, number>()];
  const frames = { sent: 0, delivered: 0, established: 0, translated: 0, tunnelled: 0 };
  const observe = ({ trace, drop }: StepResult): void => {
    const steps =
      trace?.packets.flatMap(({ paths }) => paths.flatMap(({ hops }) => hops.flatMap((hop) => hop.steps))) ?? [];
    for (const step of steps) {
      if (step.kind === "lookup" && step.logical)
        hit.add(kindOf(step.stage, step.logical.priority, step.logical.actions));
    }
    const tracked = steps.filter((step) => step.kind === "conntrack");
    frames.sent++;
    frames.delivered += Number(!drop);
    frames.established += Number(tracked.some(({ state }) => state.includes("est")));
    frames.translated += Number(tracked.some(({ changes }) => changes.some(({ kind }) => kind === "header")));
    frames.tunnelled += Number(steps.some(({ kind }) => kind === "tunnel"));
    if (drop) drops.set(drop.code, (drops.get(drop.code) ?? 0) + 1);
  };
  for (const seed of seeds) {
    const { sb } = Lab.build(scenarioOf({ ...generate(seed, observe), steps: [] })).network;
    for (const { external_ids, priority, actions } of sb.rows("Logical_Flow")) {
      written.add(kindOf(external_ids.get("stage-name") ?? "", priority, actions));
    }
  }
  const missed = [...written].filter((kind) => !hit.has(kind)).sort();
  const stages = (kinds: Iterable<string>): number => new Set([...kinds].map((kind) => kind.split(" ")[0])).size;
  const counts = (pairs: [string, number][]): string => pairs.map(([name, count]) => `${count} ${name}`).join(", ");
  return [
    ...missed.map((kind) => `never hit: ${kind}`),
    `Frames: ${counts(Object.entries(frames))}`,
    `Drops: ${counts([...drops].sort(([, a], [, b]) => b - a))}`,
    `Hit ${stages(hit)} of ${stages(written)} stages, and ${written.size - missed.length} of ${written.size} kinds of flow.\n`,
  ].join("\n");
}
