/** What happens between a transaction's last edit and its notices: garbage collection and the checks on whole rows. */
import { formatSource, InputError } from "../../datapath/base/errors.ts";
import type { Column } from "./column.ts";
import { isMap, isSet, keysOf } from "./datum.ts";
import type { Journal } from "./journal.ts";
import type { OpenRow } from "./layout.ts";
import type { Atom, Datum } from "./row.ts";
import type { Table } from "./table.ts";

type Tables = ReadonlyMap<string, Table>;

function describeAtom(atom: Atom | undefined): string {
  return typeof atom === "object" ? describeRow(atom as OpenRow) : JSON.stringify(atom ?? []);
}

function describeRow(row: OpenRow): string {
  return `${row._table} ${typeof row.name === "string" && row.name ? JSON.stringify(row.name) : row._uuid}`;
}

function* referrers(tables: Tables, target: OpenRow): Generator<[Table, OpenRow, Column]> {
  for (const table of tables.values()) {
    for (const column of table.layout.references) {
      if (column.type.key.refTable !== target._table && column.type.value?.refTable !== target._table) continue;
      for (const row of table.indexOn(column.name).all(target)) yield [table, row, column];
    }
  }
}

function isGone(atom: Atom, weak: boolean | undefined): boolean {
  return weak === true && (atom as OpenRow)._deleted;
}

function withoutDeleted(datum: Datum, { type }: Column): Datum {
  if (isSet(datum)) return datum.filter((member) => !isGone(member, type.key.weak));
  if (!isMap(datum)) return undefined;
  return new Map([...datum].filter(([key, value]) => !isGone(key, type.key.weak) && !isGone(value, type.value?.weak)));
}

/** Deleting a row can orphan others, and so can dropping a weak reference from a map, so both run until neither has work. */
function collectGarbage(journal: Journal, tables: Tables): void {
  const { orphans, departed } = journal;
  for (let swept = 0; orphans.length > 0 || swept < departed.length;) {
    const row = orphans.pop();
    if (!row) dropWeakReferences(journal, tables, departed[swept++]);
    else if (row._holders === 0 && !row._deleted) {
      const table = tables.get(row._table) as Table;
      if (!table.layout.root) journal.delete(table, row);
    }
  }
}

function dropWeakReferences(journal: Journal, tables: Tables, target: OpenRow): void {
  if (!target._deleted) return;
  for (const [table, row, column] of referrers(tables, target)) {
    if (!column.type.key.weak && !column.type.value?.weak) continue;
    const datum = row[column.name];
    if (!isSet(datum) || datum.length === 1)
      journal.write(table, row, column, column.admit(withoutDeleted(datum, column)));
    else if (journal.departed.length === 1)
      journal.shrink(table, row, column, datum.toSpliced(datum.indexOf(target), 1), [target]);
    else
      journal.shrink(
        table,
        row,
        column,
        withoutDeleted(datum, column) as Atom[],
        datum.filter((member) => isGone(member, true)),
      );
  }
}

function checkUnreferenced(tables: Tables, target: OpenRow): void {
  if (!target._deleted || target._holders === 0) return;
  for (const [, row, column] of referrers(tables, target)) {
    throw new InputError(`cannot delete ${describeRow(target)}: ${describeRow(row)} still refers to it`, {
      hint: `Remove it from that row's ${column.name} column first.`,
    });
  }
}

function checkRequired(row: OpenRow, column: Column): void {
  const value = row[column.name];
  if (value === column.initial) throw column.error("a value is required");
  if (column.shape !== "scalar" && keysOf(value).length < column.type.min) {
    throw column.error(`at least ${column.type.min} value(s) are required`);
  }
}

function duplicateError(row: OpenRow, rival: OpenRow, columns: readonly string[]): InputError {
  const values = columns.map((column) => `${column} ${describeAtom(row[column] as Atom)}`).join(" and ");
  const { _source: source } = rival._serial < row._serial ? rival : row;
  return new InputError(`two ${row._table} rows would have ${values}`, {
    hint: source && `The first was made at ${formatSource(source)}.`,
  });
}

function checkRow({ layout, unique, size }: Table, row: OpenRow): void {
  if (size > layout.maxRows) throw new InputError(`table ${layout.name} may hold at most ${layout.maxRows} row(s)`);
  for (let at = 0; at < layout.required.length; at++) checkRequired(row, layout.required[at]);
  for (let at = 0; at < unique.length; at++) {
    const rival = unique[at].rivalOf(row);
    if (rival) throw duplicateError(row, rival, unique[at].columns);
  }
}

/** Completes the journal's transaction, or throws if it breaks a rule of the schema. */
export function prepareCommit(journal: Journal, tables: Tables): void {
  collectGarbage(journal, tables);
  const { departed, edits } = journal;
  for (let at = 0; at < departed.length; at++) checkUnreferenced(tables, departed[at]);
  let checked: OpenRow | undefined;
  for (let at = 0; at < edits.length; at++) {
    const { kind, table, row } = edits[at];
    if (kind !== "append" && row !== checked && !row._deleted) checkRow(table, (checked = row));
  }
}
