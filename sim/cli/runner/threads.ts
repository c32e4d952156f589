/** Worker threads. Every thread, the first included, takes the next job from one shared counter. */

import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { InputError } from "../../../datapath/base/errors.ts";
import type { FileReport } from "../../report/file-report.ts";
import { ExitStatus } from "../io.ts";
import { runJob, type Job } from "./job.ts";
import type { Settings } from "./settings.ts";

/** Each thread has a heap of its own, so more than this are used only on request. */
const MOST_THREADS_UNASKED = 8;

interface Assignment {
  readonly jobs: readonly Job[];
  readonly settings: Settings;
  readonly next: Int32Array;
}

type Finished = readonly [index: number, report: FileReport | undefined];

export class Threads {
  private readonly next = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly workers: Worker[];
  private readonly finished: Finished[] = [];
  private failure: unknown;
  private wake = (): void => {};

  /** The jobs before `first` are taken already. */
  constructor(program: string, jobs: readonly Job[], first: number, settings: Settings) {
    this.next[0] = first;
    const wanted = settings.jobs ?? Math.min(availableParallelism(), MOST_THREADS_UNASKED);
    const assignment: Assignment = { jobs, settings, next: this.next };
    this.workers = Array.from({ length: Math.min(wanted - 1, jobs.length - first) }, () =>
      new Worker(program, { argv: ["run", "--thread"], workerData: assignment })
        .on("message", (message: Finished) => {
          this.finished.push(message);
          this.wake();
        })
        .on("error", (error) => this.fail(error))
        .on("exit", (status) => status !== 0 && this.fail(new Error(`a thread ended with status ${status}`))),
    );
  }

  claim(): number {
    return Atomics.add(this.next, 0, 1);
  }

  /** What the threads have finished since the last call. */
  async collect({ wait }: { wait: boolean }): Promise<Finished[]> {
    await setImmediate();
    if (wait && this.finished.length === 0 && !this.failure) await new Promise<void>((wake) => (this.wake = wake));
    if (this.failure) throw this.failure;
    return this.finished.splice(0);
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.wake();
  }
}

/** The life of a worker thread. */
export async function assist(): Promise<number> {
  if (!parentPort) throw new InputError("--thread is for ovnlab's own use", { hint: 'Did you mean "--jobs"?' });
  const { jobs, settings, next } = workerData as Assignment;
  for (let index = Atomics.add(next, 0, 1); index < jobs.length; index = Atomics.add(next, 0, 1)) {
    parentPort.postMessage([index, await runJob(jobs[index], settings, () => {})] satisfies Finished);
  }
  return ExitStatus.ok;
}
