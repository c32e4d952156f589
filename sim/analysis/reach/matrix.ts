import type { Plan, Subject } from "./plan.ts";
import { Prober, type Result, resultOf, RESULTS, sourcePortFor } from "./prober.ts";

/** By source and then by target. A pair that cannot converse has nothing. */
export type Grid = readonly (readonly (Result | undefined)[])[];

export interface Matrix extends Plan {
  /** One for each probe. */
  readonly grids: readonly Grid[];
}

/** A matrix in the making, in memory that threads can share. A row is one source with one probe. */
export interface Sheet {
  /** The next row that nobody has taken. */
  readonly next: Int32Array;
  /** Each result's place in `RESULTS`, plus one. */
  readonly cells: Uint8Array;
}

export function newSheet({ sources, targets, probes }: Plan): Sheet {
  return {
    next: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)),
    cells: new Uint8Array(new SharedArrayBuffer(probes.length * sources.length * targets.length)),
  };
}

/** Takes rows until none is left. Only a trace can tell an unknown fate from a drop, hence `mayBeUnknown`. */
export function fillSheet(
  { next, cells }: Sheet,
  { context }: Subject,
  { sources, targets, probes }: Plan,
  mayBeUnknown: boolean,
  onRow?: (done: number, total: number) => void,
): void {
  const prober = new Prober(context);
  const rows = probes.length * sources.length;
  for (let row = Atomics.add(next, 0, 1); row < rows; row = Atomics.add(next, 0, 1)) {
    onRow?.(row, rows);
    prober.tidy();
    const [probe, source] = [probes[Math.floor(row / sources.length)], sources[row % sources.length]];
    targets.forEach((target, column) => {
      const cell = row * targets.length + column;
      const outcome = prober.ask(source, target, probe, mayBeUnknown, sourcePortFor(cell));
      cells[cell] = outcome ? RESULTS.indexOf(resultOf(outcome)) + 1 : 0;
    });
  }
}

export function matrixOf({ cells }: Sheet, plan: Plan): Matrix {
  const { sources, targets, probes } = plan;
  const rowAt = (row: number): (Result | undefined)[] =>
    Array.from(cells.subarray(row * targets.length, (row + 1) * targets.length), (code) =>
      code === 0 ? undefined : RESULTS[code - 1],
    );
  return { ...plan, grids: probes.map((_, at) => sources.map((_source, row) => rowAt(at * sources.length + row))) };
}
