/** Large matrices are shared among threads. Each runs the same command line, and so builds the same lab and plan. */
import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Worker, workerData } from "node:worker_threads";
import type { Arguments } from "../../cli/command.ts";
import type { Sheet } from "./matrix.ts";

/** A thread has to build its lab and warm up first. */
const CELLS_PER_THREAD = 10_000;
/** Each has a heap of its own. */
const MOST_THREADS_UNASKED = 4;

/** The sheet to help with, if this is one of those threads. */
export function assignedSheet(): Sheet | undefined {
  return (workerData as { reachSheet?: Sheet } | null)?.reachSheet;
}

/** Starts the threads beside this one. The promise is kept when they have all finished. */
export function startWorkers(
  reachSheet: Sheet,
  { operands: [file], options }: Arguments,
  program: string | undefined,
  jobs: number | undefined,
): Promise<unknown> {
  const wanted =
    jobs ??
    Math.min(availableParallelism(), MOST_THREADS_UNASKED, Math.floor(reachSheet.cells.length / CELLS_PER_THREAD));
  // A pipe cannot be read a second time.
  if (program === undefined || !statSync(file).isFile()) return Promise.resolve();
  const argv = [
    "reach",
    ...[...options].map(([name, value]) => (value ? `--${name}=${value}` : `--${name}`)),
    "--",
    file,
  ];
  const worker = (): Promise<void> =>
    new Promise((resolve, reject) => {
      new Worker(program, { argv, workerData: { reachSheet } })
        .on("error", reject)
        .on("exit", (status) => (status === 0 ? resolve() : reject(new Error(`a thread ended with status ${status}`))));
    });
  return Promise.all(Array.from({ length: wanted - 1 }, worker));
}
