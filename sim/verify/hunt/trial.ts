import { compare, type FrameComparison } from "../compare.ts";
import type { Installation } from "../real/installation.ts";
import { record, type RecordOptions } from "../record.ts";
import { reportComparison } from "../report.ts";
import { scriptOf } from "../script.ts";
import { type Case, scenarioOf } from "./case.ts";

export interface Trial {
  readonly frames: readonly FrameComparison[];
  /** The first step that differs, or -1. */
  readonly firstDifference: number;
  /** The case, with each frame expecting what real OVN delivered. */
  readonly recorded: Case;
  report(): string;
}

export async function tryCase(subject: Case, installation: Installation, options?: RecordOptions): Promise<Trial> {
  const scenario = scenarioOf(subject);
  const comparisons = compare(await record(scriptOf(scenario), installation, options));
  const steps = subject.steps.map((step, index) => {
    const frames = comparisons[index].at(0)?.move.expect?.frames;
    return frames ? { ...step, expect: { frames: Object.fromEntries(frames) } } : step;
  });
  return {
    frames: comparisons.flat(),
    firstDifference: comparisons.findIndex((frames) => frames.some(({ verdict }) => verdict === "differs")),
    recorded: { ...subject, steps },
    report: () => reportComparison(scenario, comparisons, { level: "logical" }),
  };
}
