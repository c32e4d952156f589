import type { FlowEntry } from "./flow-entry.ts";
import { allActions } from "./flow-filter.ts";

function idOf(table: number, cookie: bigint): string {
  return `${table} ${cookie}`;
}

/** The tables and cookies that these flows learn into with `delete_learned`. */
function ownedBy(entries: readonly FlowEntry[]): string[] {
  return entries.flatMap(({ flow }) =>
    allActions(flow.actions).flatMap((action) =>
      action.type === "learn" && action.deleteLearned ? idOf(action.table, action.cookie ?? 0n) : [],
    ),
  );
}

/** The flows that `learn` actions have added, by table and cookie, as `limit` and `delete_learned` count them. */
export class LearnedFlows {
  private readonly byId = new Map<string, Set<FlowEntry>>();

  remember(entry: FlowEntry): void {
    const id = idOf(entry.flow.table, entry.flow.cookie);
    this.byId.set(id, (this.byId.get(id) ?? new Set()).add(entry));
  }

  forget(entry: FlowEntry): void {
    if (this.byId.size === 0) return;
    const id = idOf(entry.flow.table, entry.flow.cookie);
    const entries = this.byId.get(id);
    if (entries?.delete(entry) && entries.size === 0) this.byId.delete(id);
  }

  count(table: number, cookie: bigint): number {
    return this.byId.get(idOf(table, cookie))?.size ?? 0;
  }

  /** The learned flows that must go with `removed`, because none of the remaining flows would learn them. */
  orphansOf(removed: readonly FlowEntry[], remaining: () => readonly FlowEntry[]): FlowEntry[] {
    const ids = new Set(this.byId.size === 0 ? [] : ownedBy(removed));
    if (ids.size > 0) for (const id of ownedBy(remaining())) ids.delete(id);
    return [...ids].flatMap((id) => [...(this.byId.get(id) ?? [])]);
  }
}
