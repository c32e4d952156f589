/** A Flow_Table's limit: which flow gives way when the table is full. */
import { InputError } from "../../base/errors.ts";
import { readSubfield, type Subfield } from "../../openflow/field.ts";
import { keyOf } from "../../openflow/prerequisites.ts";
import type { FlowEntry } from "./flow-entry.ts";
import { expiryTime } from "./timeouts.ts";

export interface TableLimit {
  readonly flows: number;
  /** Whether an old flow makes room for a new one. Otherwise the new one is refused. */
  readonly evicts: boolean;
  /** Flows that agree in these form a group, and the largest group loses a flow first. */
  readonly groups: readonly Subfield[];
}

/** The flows of one table that has a limit. */
export class LimitedTable {
  readonly limit: TableLimit;
  size = 0;
  /** Only flows with a timeout can be evicted. */
  evictable = 0;
  private readonly groups = new Map<string, Set<FlowEntry>>();

  constructor(limit: TableLimit, entries: readonly FlowEntry[]) {
    this.limit = limit;
    for (const entry of entries) this.add(entry);
  }

  mayEvict({ idleTimeout, hardTimeout }: FlowEntry["flow"]): boolean {
    return this.limit.evicts && Boolean(idleTimeout || hardTimeout);
  }

  get hasRoom(): boolean {
    return this.size - this.evictable < this.limit.flows;
  }

  refusal(table: number): InputError {
    const { flows, evicts } = this.limit;
    const hint = evicts ? "Only flows with a timeout can be evicted." : "Raise it, or set overflow_policy=evict.";
    return new InputError(`table ${table} is full: its flow_limit is ${flows}`, { hint });
  }

  add(entry: FlowEntry): void {
    this.size++;
    if (!this.mayEvict(entry.flow)) return;
    const id = this.groupOf(entry);
    this.groups.set(id, (this.groups.get(id) ?? new Set()).add(entry));
    this.evictable++;
  }

  remove(entry: FlowEntry): void {
    this.size--;
    if (!this.mayEvict(entry.flow)) return;
    const id = this.groupOf(entry);
    if (this.groups.get(id)?.delete(entry) && this.groups.get(id)?.size === 0) this.groups.delete(id);
    this.evictable--;
  }

  /** Of the largest groups' least important flows, the one that would expire soonest. */
  victim(): FlowEntry | undefined {
    let largest = 0;
    for (const { size } of this.groups.values()) largest = Math.max(largest, size);
    let victim: FlowEntry | undefined;
    for (const group of this.groups.values()) {
      for (const entry of group.size === largest ? group : []) {
        const byImportance = (entry.flow.importance ?? 0) - (victim?.flow.importance ?? 0);
        if (!victim || (byImportance || expiryTime(entry) - expiryTime(victim)) < 0) victim = entry;
      }
    }
    return victim;
  }

  private groupOf({ flow }: FlowEntry): string {
    const key = keyOf(flow.match);
    return this.limit.groups.map((part) => readSubfield(key, part)).join();
  }
}
