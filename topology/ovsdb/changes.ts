import { sameDatum } from "./datum.ts";
import { type Edit, putPair, SCAN_LIMIT } from "./journal.ts";
import type { OpenRow } from "./layout.ts";
import type { Atom, Change, Datum } from "./row.ts";

const NOTHING = Object.freeze({});

/** The first edit of each column of a row, which remembers the value from before the transaction. */
type FirstEdits = Map<string, Edit>;

/** For each map that changed in place, the values that its changed keys had before the transaction. */
type FormerPairs = Map<Datum, Map<Atom, Atom | undefined>>;

function formerValue({ kind, former, length }: Edit, formerPairs: FormerPairs | undefined): Datum {
  if (kind === "append") return (former as Atom[]).slice(0, length);
  if (kind !== "key") return former;
  const pairs = new Map(former as Map<Atom, Atom>);
  for (const pair of formerPairs?.get(former) ?? []) putPair(pairs, pair);
  return pairs;
}

function oldValues(row: OpenRow, edits: FirstEdits, formerPairs?: FormerPairs): Partial<OpenRow> | undefined {
  let old: Partial<OpenRow> | undefined;
  edits.forEach((edit, column) => {
    const now = row[column];
    const isLarge = edit.kind === "key" || edit.length > SCAN_LIMIT;
    if (isLarge && now === edit.former) {
      const pairs = formerPairs?.get(now);
      if (pairs && [...pairs].every(([key, value]) => (now as Map<Atom, Atom>).get(key) === value)) return;
      // A large value that changed in place is copied only for a subscriber that asks.
      Object.defineProperty((old ??= {}), column, { enumerable: true, get: () => formerValue(edit, formerPairs) });
    } else {
      const former = formerValue(edit, formerPairs);
      if (!sameDatum(former, now)) (old ??= {})[column] = former;
    }
  });
  return old;
}

/** The net effect of a transaction: insertions, then updates, then deletions. */
export function summarize(edits: readonly Edit[]): Change[] {
  const inserted = new Set<OpenRow>();
  const updated = new Map<OpenRow, FirstEdits>();
  const changes: Change<OpenRow>[] = [];
  const deletions: Change<OpenRow>[] = [];
  let formerPairs: FormerPairs | undefined;
  for (let at = 0; at < edits.length; at++) {
    const { kind, row, column, former, pair } = edits[at];
    if (kind === "insert") {
      inserted.add(row);
      if (!row._deleted) changes.push({ table: row._table, row, kind, old: NOTHING });
    } else if (inserted.has(row)) continue;
    else if (!column) deletions.push({ table: row._table, row, kind: "delete", old: NOTHING });
    else {
      let first = updated.get(row);
      if (!first) updated.set(row, (first = new Map()));
      if (!first.has(column.name)) first.set(column.name, edits[at]);
      if (!pair) continue;
      const pairs = (formerPairs ??= new Map()).get(former) ?? new Map();
      formerPairs.set(former, pairs.has(pair[0]) ? pairs : pairs.set(...pair));
    }
  }
  updated.forEach((first, row) => {
    const old = oldValues(row, first, formerPairs);
    // Subscribers must find a deleted row as they last saw it.
    if (row._deleted) Object.assign(row, old);
    else if (old) changes.push({ table: row._table, row, kind: "update", old });
  });
  return deletions.length > 0 ? changes.concat(deletions) : changes;
}
