import { InputError, type Warn } from "../../datapath/base/errors.ts";
import type { Database } from "../../topology/ovsdb/database.ts";
import type { Step } from "../../topology/scenario/scenario.ts";
import type { Lab } from "../lab/lab.ts";
import type { StepResult } from "../lab/result.ts";
import type { Network } from "../network/network.ts";

/** Clients that are told of changes. */
export interface Audience {
  /** Has its say before a change is final, as by reading what is only made when it is read. */
  refresh(): void;
  publish(): void;
}

/** Where a server's news goes. */
export interface Reporter {
  readonly warn: Warn;
  /** A fault in ovnlab, after which the server goes on. */
  bug(error: unknown): void;
}

/**
 * A lab that clients change. Each change is followed by `settle`, and only then answered: by that time the daemons
 * have done their work, files are written, sockets exist and monitors have been told.
 */
export class LiveLab {
  readonly lab: Lab;
  readonly network: Network;
  readonly reporter: Reporter;
  readonly audiences: Set<Audience> = new Set();

  private readonly due = new Set<() => void>();
  private areGuestsStale = false;
  private isStopped = false;

  constructor(lab: Lab, reporter: Reporter) {
    this.lab = lab;
    this.network = lab.network;
    this.reporter = reporter;
  }

  /** Runs `task` once, as part of the next `settle`. */
  schedule(task: () => void): void {
    this.due.add(task);
  }

  /** Runs `task` in the next `settle`, and after each change to one of `tables`. */
  follow<Tables>(db: Database<Tables>, tables: readonly (keyof Tables & string)[], task: () => void): void {
    const names = new Set<string>(tables);
    this.schedule(task);
    db.untyped.subscribe((changes) => {
      if (changes.some(({ table }) => names.has(table))) this.schedule(task);
    });
  }

  /** For work that a timer or a socket starts, which has no caller to hear of a fault. */
  guard(work: () => void): void {
    try {
      if (!this.isStopped) work();
    } catch (error) {
      this.reporter.bug(error);
    }
  }

  settleSoon(): void {
    setImmediate(() => this.guard(() => this.settle()));
  }

  /** Says that a client has changed a database. */
  reconfigured(): void {
    this.areGuestsStale = true;
    this.settle();
  }

  /** First lets `milliseconds` pass on the lab's clock. */
  settle(milliseconds: number = 0): void {
    this.runDaemons(milliseconds);
    for (const audience of this.audiences) audience.refresh();
    for (this.runDaemons(0); this.due.size > 0 && !this.isStopped; this.runDaemons(0)) {
      for (const task of this.due) {
        this.due.delete(task);
        if (!this.isStopped) task();
      }
    }
    for (const audience of this.audiences) audience.publish();
  }

  runStep(step: Step): StepResult {
    if (this.areGuestsStale) this.lab.context.guests.restart();
    this.areGuestsStale = false;
    try {
      return this.lab.runStep(step);
    } finally {
      this.settle();
    }
  }

  stop(): void {
    this.isStopped = true;
  }

  /** The change that led here is already made, so what goes wrong in the lab is for the server's user to hear. */
  private runDaemons(milliseconds: number): void {
    try {
      this.network.wait(milliseconds);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.reporter.warn(error);
    }
  }
}
