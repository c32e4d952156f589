import type { Plan, Subject } from "./plan.ts";
import { Prober, type Result, resultOf } from "./prober.ts";

/** By source and then by target. A pair that cannot converse has nothing. */
export type Grid = readonly (readonly (Result | undefined)[])[];

export interface Matrix extends Plan {
  /** One for each probe. */
  readonly grids: readonly Grid[];
}

export interface MatrixOptions {
  /** Only a trace can tell an unknown fate from a drop. */
  readonly mayBeUnknown: boolean;
  readonly onRow?: ((done: number, total: number) => void) | undefined;
}

export function fillMatrix({ context }: Subject, plan: Plan, { mayBeUnknown, onRow }: MatrixOptions): Matrix {
  const { sources, targets, probes } = plan;
  const prober = new Prober(context);
  const grids = probes.map((probe, at) =>
    sources.map((source, row) => {
      onRow?.(at * sources.length + row, probes.length * sources.length);
      prober.forgetConnections();
      return targets.map((target) => {
        const outcome = prober.ask(source, target, probe, mayBeUnknown);
        return outcome && resultOf(outcome);
      });
    }),
  );
  return { ...plan, grids };
}
