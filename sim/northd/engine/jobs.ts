/**
 * Jobs are the cells that write. Each says which southbound rows should exist, for one northbound row or for the whole
 * network, and runs again when something that it read changes. A row that no job asks for any longer is deleted.
 * Jobs come in phases, each one transaction, so that a later phase reads what an earlier one wrote.
 */
import { pulse } from "../../../datapath/base/pulse.ts";
import type { AnyRow, Values } from "../../../topology/ovsdb/row.ts";
import type { NorthboundTables } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { SouthboundDb, SouthboundTables } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Cell } from "./cell.ts";
import type { Context } from "./context.ts";

/** Collects the southbound rows that one run of a job asks for. */
export class Output {
  readonly rows: AnyRow[] = [];
  private readonly sb: SouthboundDb;

  constructor(sb: SouthboundDb) {
    this.sb = sb;
  }

  /** Brings `existing` up to date, or inserts a row if there is none. A new row takes the line of its `cause`. */
  put<T extends keyof SouthboundTables>(
    table: T,
    existing: SouthboundTables[T] | undefined,
    values: Values<SouthboundTables[T]>,
    cause?: AnyRow,
  ): SouthboundTables[T] {
    const { sb } = this;
    if (existing) sb.update(existing, values);
    const row = existing ?? sb.transact(() => sb.insert(table, values), cause?._source);
    this.rows.push(row);
    return row;
  }
}

export interface JobKind {
  readonly table: keyof NorthboundTables;
  run(context: Context, row: AnyRow, output: Output): void;
}

/** One job for each row of a northbound table. */
export function forEach<T extends keyof NorthboundTables>(
  table: T,
  run: (context: Context, row: NorthboundTables[T], output: Output) => void,
): JobKind {
  return { table, run };
}

/** One job for the whole network. */
export function once(run: (context: Context, output: Output) => void): JobKind {
  return forEach("NB_Global", (context, _, output) => run(context, output));
}

interface Job {
  readonly row: AnyRow;
  readonly cell: Cell<void>;
  /** The jobs of the same phase that must run. */
  readonly queue: Set<Job>;
  written: readonly AnyRow[];
}

export class Jobs {
  private readonly context: Context;
  private readonly queues: Set<Job>[] = [];
  private readonly kinds = new Map<string, { kind: JobKind; queue: Set<Job> }[]>();
  private readonly jobsOf = new Map<AnyRow, Job[]>();
  /** How many jobs ask for each southbound row. */
  private readonly demand = new Map<AnyRow, number>();
  private readonly unwanted: AnyRow[] = [];

  constructor(context: Context, phases: readonly (readonly JobKind[])[]) {
    this.context = context;
    for (const phase of phases) {
      const queue = new Set<Job>();
      this.queues.push(queue);
      for (const kind of phase) this.kinds.set(kind.table, [...(this.kinds.get(kind.table) ?? []), { kind, queue }]);
    }
    const { db } = context.nb;
    for (const table of this.kinds.keys()) db.untyped.rows(table).forEach((row) => this.start(row));
    db.subscribe((changes) => {
      for (const { kind, row } of changes) {
        if (kind === "insert") this.start(row);
        else if (kind === "delete") this.jobsOf.get(row)?.forEach((job) => job.queue.add(job));
      }
    });
  }

  /** Runs jobs until none is stale. Returns whether there were any. */
  run(): boolean {
    const { nb, sb } = this.context;
    for (let worked = false; ; worked = true) {
      const queue = this.queues.find((jobs) => jobs.size > 0);
      if (!queue) return worked;
      const jobs = [...queue];
      queue.clear();
      nb.db.transact(() => sb.db.transact(() => this.runPhase(jobs)));
    }
  }

  /** Makes every job run again, for when somebody else has edited their rows. */
  restart(): void {
    for (const jobs of this.jobsOf.values()) for (const job of jobs) job.cell.invalidate();
  }

  wants(row: AnyRow): boolean {
    return this.demand.has(row);
  }

  private start(row: AnyRow): void {
    const jobs = this.kinds.get(row._table)?.map(({ kind, queue }) => {
      const compute = (): void => {
        const output = new Output(this.context.sb.db);
        kind.run(this.context, row, output);
        this.replaceRows(job, output.rows);
      };
      const cell = new Cell(this.context.graph, compute, { onStale: () => queue.add(job) });
      const job: Job = { row, cell, queue, written: [] };
      queue.add(job);
      return job;
    });
    if (jobs) this.jobsOf.set(row, jobs);
  }

  private runPhase(jobs: readonly Job[]): void {
    for (const job of jobs) {
      pulse();
      if (job.row._deleted) {
        this.replaceRows(job, []);
        this.jobsOf.delete(job.row);
      } else job.cell.get();
    }
    // Only now is it clear that no other job has taken a row over, as when a port moves between switches.
    for (const row of this.unwanted.splice(0)) if (!this.wants(row)) this.context.sb.db.delete(row);
  }

  private replaceRows(job: Job, rows: readonly AnyRow[]): void {
    const { demand } = this;
    for (const row of rows) demand.set(row, (demand.get(row) ?? 0) + 1);
    for (const row of job.written) {
      const others = (demand.get(row) ?? 1) - 1;
      if (others > 0) demand.set(row, others);
      else {
        demand.delete(row);
        this.unwanted.push(row);
      }
    }
    job.written = rows;
  }
}
