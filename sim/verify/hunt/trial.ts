import { compare, type FrameComparison } from "../compare.ts";
import { reportComparison } from "../report.ts";
import type { Script } from "../script.ts";
import type { Case } from "./case.ts";

export interface Trial {
  readonly frames: readonly FrameComparison[];
  /** The first step that differs, or -1. */
  readonly firstDifference: number;
  /** The case, with each frame expecting what real OVN delivered. */
  readonly recorded: Case;
  readonly report: () => string;
}

export function judge(subject: Case, recording: Script): Trial {
  const comparisons = compare(recording);
  const steps = subject.steps.map((step, index) => {
    const frames = comparisons[index].at(0)?.move.expect?.frames;
    return frames ? { ...step, expect: { frames: Object.fromEntries(frames) } } : step;
  });
  return {
    frames: comparisons.flat(),
    firstDifference: comparisons.findIndex((frames) => frames.some(({ verdict }) => verdict === "differs")),
    recorded: { ...subject, steps },
    report: () => reportComparison(recording.scenario, comparisons, { level: "logical" }),
  };
}
