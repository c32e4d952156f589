/**
 * Keeps a database in a file as ovsdb-server does: a snapshot, and then a record for each change. A record that a kill
 * cuts short was never acknowledged, and readers pass over it. A snapshot replaces the file in one step.
 */
import { closeSync, fdatasyncSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { sameDatum } from "../../../topology/ovsdb/datum.ts";
import { datumJson } from "../../../topology/ovsdb/files/json.ts";
import { formatDatabase, formatRecord } from "../../../topology/ovsdb/files/write.ts";
import { withFile } from "../../../topology/scenario/text-file.ts";
import { addChange, type Delta, type Deltas } from "../ovsdb/deltas.ts";
import { differenceJson } from "../ovsdb/values.ts";

/** The file is written afresh when its records outweigh its snapshot by this many bytes. */
export const COMPACTION_SLACK: number = 1024 * 1024;

function writeDurably(path: string, flags: "a" | "wx" | "r", text: string): void {
  const descriptor = openSync(path, flags, 0o600);
  try {
    if (text) writeFileSync(descriptor, text);
    fdatasyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export class DatabaseLog {
  private readonly db: UntypedDatabase;
  private readonly file: string;
  private pending: Deltas = new Map();
  /** How much may still be appended. */
  private room = 0;

  /** `changed` must lead to a `flush` before the change is acknowledged. */
  constructor(db: UntypedDatabase, file: string, changed: () => void) {
    this.db = db;
    this.file = file;
    db.subscribe((changes) => {
      for (const change of changes) addChange(this.pending, change);
      changed();
    });
  }

  flush(): void {
    withFile("write", this.file, () => {
      const record = this.room > 0 ? this.takeRecord() : undefined;
      if (record === undefined) return this.compact();
      if (record) writeDurably(this.file, "a", record);
      this.room -= record.length;
    });
  }

  private compact(): void {
    const snapshot = formatDatabase(this.db);
    const draft = `${this.file}.tmp`;
    this.pending = new Map();
    rmSync(draft, { force: true });
    try {
      writeDurably(draft, "wx", snapshot);
      renameSync(draft, this.file);
    } finally {
      rmSync(draft, { force: true });
    }
    if (process.platform !== "win32") writeDurably(dirname(this.file), "r", "");
    this.room = snapshot.length + COMPACTION_SLACK;
  }

  /** Empty if nothing that a file keeps has changed. */
  private takeRecord(): string {
    const tables: Record<string, Record<string, unknown>> = {};
    for (const delta of this.pending.values()) {
      const change = this.changeOf(delta);
      if (change !== undefined) (tables[delta.row._table] ??= {})[delta.row._uuid] = change;
    }
    this.pending = new Map();
    return Object.keys(tables).length === 0 ? "" : formatRecord({ _is_diff: true, ...tables });
  }

  private changeOf({ before, row }: Delta): object | null | undefined {
    if (row._deleted) return before && null;
    const values = [...this.db.layout(row._table).columns.values()]
      .filter(({ name, type, initial }) => !type.ephemeral && !sameDatum(before ? before[name] : initial, row[name]))
      .map(({ name, type }) => [
        name,
        before ? differenceJson(before[name], row[name], type) : datumJson(row[name], type),
      ]);
    return before && values.length === 0 ? undefined : Object.fromEntries(values);
  }
}
