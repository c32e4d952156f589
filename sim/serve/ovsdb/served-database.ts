import { randomUUID } from "node:crypto";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import type { Audience } from "../live-lab.ts";
import { addChange, type Deltas, mergeDeltas } from "./deltas.ts";

/** How many changes back a client can resume from. */
const HISTORY_LENGTH = 100;

export interface Watcher {
  refresh(): void;
  changed(deltas: Deltas): void;
}

/** A database's changes, as clients hear of them. A transaction and all that the daemons make of it are one change. */
export class ServedDatabase implements Audience {
  readonly db: UntypedDatabase;
  readonly watchers: Set<Watcher> = new Set();
  /** Names the present state. */
  transactionId: string = randomUUID();
  private pending: Deltas = new Map();
  /** Earlier states, oldest first, each with the change that ended it. */
  private readonly history: { readonly id: string; readonly deltas: Deltas }[] = [];

  constructor(db: UntypedDatabase) {
    this.db = db;
    db.subscribe((changes) => changes.forEach((change) => addChange(this.pending, change)));
  }

  refresh(): void {
    for (const watcher of this.watchers) watcher.refresh();
  }

  publish(): void {
    const deltas = this.pending;
    if (deltas.size === 0) return;
    this.pending = new Map();
    if (this.history.push({ id: this.transactionId, deltas }) > HISTORY_LENGTH) this.history.shift();
    this.transactionId = randomUUID();
    for (const watcher of this.watchers) watcher.changed(deltas);
  }

  /** Nothing if that state is unknown, or too long ago. */
  changesSince(transactionId: string): Deltas | undefined {
    if (transactionId === this.transactionId) return new Map();
    const start = this.history.findIndex(({ id }) => id === transactionId);
    return start < 0 ? undefined : mergeDeltas(this.history.slice(start).map(({ deltas }) => deltas));
  }
}
