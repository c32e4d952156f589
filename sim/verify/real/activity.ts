/**
 * Tells when the daemons have nothing left to do, by asking the kernel.
 *
 * They talk only over Unix sockets, where a write makes the reader runnable at once. So if every thread is asleep, and
 * none has run since the last look, then no message is on its way. This holds however loaded the machine is, which a
 * pause of fixed length would not.
 */
import { closeSync, openSync, readdirSync, readSync } from "node:fs";

const buffer = Buffer.alloc(8192);

export class Activity {
  private readonly pid: number;
  private threads: number[] = [];

  constructor(pid: number) {
    this.pid = pid;
  }

  /** Text that changes whenever a thread of the process runs, or nothing if one is running now. */
  look(): string | undefined {
    let switches = "";
    for (const descriptor of this.threads) {
      const status = read(descriptor);
      if (!status?.includes(`\nThreads:\t${this.threads.length}\n`)) return this.listThreads();
      if (!/\nState:\t[ST]/.test(status)) return undefined;
      switches += status.slice(status.indexOf("\nvoluntary_ctxt_switches"));
    }
    return switches || this.listThreads();
  }

  close(): void {
    for (const descriptor of this.threads.splice(0)) closeSync(descriptor);
  }

  private listThreads(): undefined {
    this.close();
    for (const thread of readdirSync(`/proc/${this.pid}/task`)) {
      const descriptor = unlessEnded(() => openSync(`/proc/${this.pid}/task/${thread}/status`, "r"));
      if (descriptor !== undefined) this.threads.push(descriptor);
    }
  }
}

function read(descriptor: number): string | undefined {
  return unlessEnded(() => buffer.toString("latin1", 0, readSync(descriptor, buffer, 0, buffer.length, 0)));
}

function unlessEnded<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ESRCH" || code === "ENOENT") return undefined;
    throw error;
  }
}
