/**
 * Runs jobs, and hands their reports over in order.
 *
 * A thread starts cold and compiles everything again, which costs more than dozens of small scenarios. So this thread
 * calls for others only if there is much to read, or once the work that is left looks long.
 */

import { statSync } from "node:fs";
import type { FileReport } from "../../report/file-report.ts";
import type { Io } from "../io.ts";
import { Progress } from "../progress.ts";
import { tuneEngine, wantsTuning } from "./engine.ts";
import { runJob, type Job } from "./job.ts";
import type { Settings } from "./settings.ts";
import type { Threads } from "./threads.ts";

/** Before this, the pace says more about warming up than about the work. */
const TRIAL_MILLISECONDS = 3000;
const WORTHWHILE_MILLISECONDS = 3000;

/** Scenarios of this size take about as long to run as a thread takes to warm up. */
const BYTES_PER_THREAD = 150_000;

function sizeOf({ file }: Job): number {
  try {
    return statSync(file).size;
  } catch {
    return 0;
  }
}

/** The threads that files of these sizes keep busy. One thread has the largest, which no other can help with. */
export function threadsForSizes(sizes: readonly number[]): number {
  const largest = sizes.reduce((a, b) => Math.max(a, b), BYTES_PER_THREAD);
  return Math.floor(sum(sizes) / largest);
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((a, b) => a + b, 0);
}

export function threadsWouldPay(elapsed: number, started: number, waiting: number): boolean {
  return elapsed >= TRIAL_MILLISECONDS && (elapsed / started) * waiting >= WORTHWHILE_MILLISECONDS;
}

export async function runJobs(
  jobs: readonly Job[],
  settings: Settings,
  io: Io,
  onReport: (report: FileReport) => void,
): Promise<void> {
  const progress = new Progress(io);
  const start = io.now();
  // On a machine that is busy, a run is slow without being long, and more threads would not help.
  const worked = (): number => {
    const elapsed = io.now() - start;
    return elapsed < TRIAL_MILLISECONDS ? elapsed : Math.min(elapsed, process.cpuUsage().user / 1000);
  };
  const reports = new Map<number, FileReport | undefined>();
  let [claimed, handedOver] = [0, 0];
  let threads: Threads | undefined;
  const sizes = jobs.map(sizeOf);
  const threadsAtOnce = settings.jobs ?? threadsForSizes(sizes);
  let mustTune = wantsTuning(sum(sizes));

  const claim = (): number => {
    const index = threads ? threads.claim() : claimed;
    claimed = Math.min(index + 1, jobs.length);
    return index;
  };
  const finish = (index: number, report: FileReport | undefined): void => {
    progress.clear();
    for (reports.set(index, report); reports.has(handedOver); reports.delete(handedOver++)) {
      const next = reports.get(handedOver);
      if (next) onReport(next);
    }
  };
  const onProgress = (text: string): void => {
    progress.update(text);
    if (io.program === undefined) return;
    const waiting = jobs.length - claimed;
    const isLong = waiting > 0 && settings.jobs === undefined && threadsWouldPay(worked(), claimed, waiting);
    if (isLong || (waiting > 0 && threadsAtOnce > 1)) {
      // This may be in the middle of a long scenario, which cannot wait for import().
      const loaded = require("./threads.ts") as { Threads: typeof Threads };
      threads ??= new loaded.Threads(io.program, jobs, claimed, settings);
      threads.growTo(isLong ? Infinity : threadsAtOnce);
    }
    if (mustTune && (threads?.areLoaded ?? true)) {
      mustTune = false;
      tuneEngine();
    }
  };

  const endProgress = progress.follow();
  try {
    for (let index = claim(); index < jobs.length; index = claim()) {
      finish(index, await runJob(jobs[index], settings, onProgress));
      for (const [other, report] of (await threads?.collect({ wait: false })) ?? []) finish(other, report);
    }
    while (threads && handedOver < jobs.length) {
      progress.update(`waiting for ${jobs[handedOver].file}`);
      for (const [other, report] of await threads.collect({ wait: true })) finish(other, report);
    }
  } finally {
    endProgress();
    await threads?.stop();
  }
}
