import { sameDatum } from "./datum.ts";
import type { Edit } from "./journal.ts";
import type { OpenRow } from "./layout.ts";
import type { Atom, Change, Datum } from "./row.ts";

const NOTHING = Object.freeze({});

/** The first edit of each column of a row, which remembers the value from before the transaction. */
type FirstEdits = Map<string, Edit>;

function formerValue({ kind, former, length }: Edit): Datum {
  return kind === "append" ? (former as Atom[]).slice(0, length) : former;
}

function oldValues(row: OpenRow, edits: FirstEdits): Partial<OpenRow> | undefined {
  let old: Partial<OpenRow> | undefined;
  edits.forEach((edit, column) => {
    if (edit.kind === "append" && row[column] === edit.former) {
      // A set that only grew is copied only for a subscriber that asks.
      Object.defineProperty((old ??= {}), column, { enumerable: true, get: () => formerValue(edit) });
    } else if (!sameDatum(formerValue(edit), row[column])) (old ??= {})[column] = formerValue(edit);
  });
  return old;
}

/** The net effect of a transaction: insertions, then updates, then deletions. */
export function summarize(edits: readonly Edit[]): Change[] {
  const inserted = new Set<OpenRow>();
  const updated = new Map<OpenRow, FirstEdits>();
  const changes: Change<OpenRow>[] = [];
  const deletions: Change<OpenRow>[] = [];
  for (let at = 0; at < edits.length; at++) {
    const { kind, row, column } = edits[at];
    if (kind === "insert") {
      inserted.add(row);
      if (!row._deleted) changes.push({ table: row._table, row, kind, old: NOTHING });
    } else if (inserted.has(row)) continue;
    else if (!column) deletions.push({ table: row._table, row, kind: "delete", old: NOTHING });
    else {
      let first = updated.get(row);
      if (!first) updated.set(row, (first = new Map()));
      if (!first.has(column.name)) first.set(column.name, edits[at]);
    }
  }
  updated.forEach((first, row) => {
    const old = oldValues(row, first);
    // Subscribers must find a deleted row as they last saw it.
    if (row._deleted) Object.assign(row, old);
    else if (old) changes.push({ table: row._table, row, kind: "update", old });
  });
  return deletions.length > 0 ? changes.concat(deletions) : changes;
}
