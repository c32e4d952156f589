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
  /** Counters of the jobs that are taken, and of the threads that have loaded. */
  readonly next: Int32Array;
  readonly loaded: Int32Array;
}

type Finished = readonly [index: number, report: FileReport | undefined];

function sharedCounter(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

export class Threads {
  private readonly program: string;
  private readonly assignment: Assignment;
  private readonly most: number;
  private readonly workers: Worker[] = [];
  private readonly finished: Finished[] = [];
  private failure: unknown;
  private wake = (): void => {};

  /** The jobs before `first` are taken already. */
  constructor(program: string, jobs: readonly Job[], first: number, settings: Settings) {
    this.program = program;
    this.assignment = { jobs, settings, next: sharedCounter().fill(first), loaded: sharedCounter() };
    this.most = settings.jobs ?? Math.min(availableParallelism(), MOST_THREADS_UNASKED);
  }

  /** Whether every thread has loaded the program. */
  get areLoaded(): boolean {
    return Atomics.load(this.assignment.loaded, 0) === this.workers.length;
  }

  /** Starts threads until there are `count` with this one, as far as there are cores and jobs for them. */
  growTo(count: number): void {
    const { workers, assignment } = this;
    const waiting = assignment.jobs.length - Atomics.load(assignment.next, 0);
    const wanted = Math.min(count - 1, this.most - 1, waiting);
    while (workers.length < wanted) {
      const worker = new Worker(this.program, { argv: ["run", "--thread"], workerData: assignment });
      workers.push(worker);
      worker
        .on("message", (message: Finished) => {
          this.finished.push(message);
          this.wake();
        })
        .on("error", (error) => this.fail(error))
        .on("exit", (status) => status !== 0 && this.fail(new Error(`a thread ended with status ${status}`)));
    }
  }

  claim(): number {
    return Atomics.add(this.assignment.next, 0, 1);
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
  const { jobs, settings, next, loaded } = workerData as Assignment;
  Atomics.add(loaded, 0, 1);
  for (let index = Atomics.add(next, 0, 1); index < jobs.length; index = Atomics.add(next, 0, 1)) {
    parentPort.postMessage([index, await runJob(jobs[index], settings, () => {})] satisfies Finished);
  }
  return ExitStatus.ok;
}
