/** Finds tables, columns and records by the short names that the generic commands allow. */
import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Column } from "../../ovsdb/column.ts";
import type { UntypedDatabase } from "../../ovsdb/database.ts";
import { isMap } from "../../ovsdb/datum.ts";
import type { TableLayout } from "../../ovsdb/layout.ts";
import type { UntypedRow } from "../../ovsdb/row.ts";
import { isUuid } from "../../ovsdb/uuid.ts";
import type { Call, RecordName } from "../command.ts";

export type GenericCall = Call<{ readonly untyped: UntypedDatabase }>;

const UUID_PREFIX = /^[\da-f]{4}[\da-f-]{0,32}$/i;

function fold(name: string): string {
  return name.toLowerCase().replaceAll("-", "_");
}

/** Case does not matter, `-` stands for `_`, and a unique beginning is enough. */
function expand(word: string, names: readonly string[], what: string): string {
  const folded = fold(word);
  const longer = names.filter((name) => fold(name).startsWith(folded));
  const match = longer.length === 1 ? longer[0] : longer.find((name) => name.length === word.length);
  if (match !== undefined) return match;
  if (longer.length > 1) {
    throw new InputError(`"${word}" begins more than one ${what}`, { hint: `Choose from ${longer.join(", ")}.` });
  }
  throw new InputError(`no ${what} is named "${word}"`, {
    hint: didYouMean(word, names) ?? `Choose from ${names.toSorted().join(", ")}.`,
  });
}

export function tableNamed(call: GenericCall, word: string): TableLayout {
  const db = call.db.untyped;
  const { tables } = db.schema;
  if (Object.hasOwn(tables, word)) return db.layout(word);
  const successor = call.line.tool.retiredTables?.get(fold(word));
  if (successor) throw call.error(`the table ${word} is from an early draft of OVN`, word, successor);
  return db.layout(call.blame(word, () => expand(word, Object.keys(tables), "table")));
}

export function columnNamed(table: TableLayout, word: string): Column {
  return table.columns.get(word) ?? table.column(expand(word, [...table.columns.keys()], `column of ${table.name}`));
}

function namingOf(call: GenericCall, table: TableLayout): RecordName[] {
  const columns = new Set(["name", ...table.unique.filter((index) => index.length === 1).flat()]);
  const own = Array.from(columns).filter((column) => table.columns.get(column)?.type.key.kind === "string");
  return [...own.map((column) => ({ column })), ...(call.line.tool.recordNames?.[table.name] ?? [])];
}

function rowsNamed(db: UntypedDatabase, table: string, { column, key, via }: RecordName, word: string): UntypedRow[] {
  const searched = via?.table ?? table;
  const numeric = db.layout(searched).column(column).type.key.kind === "integer";
  const rows = db.findAll(searched, column, numeric && word !== "" ? Number(word) : word).filter((row) => {
    const datum = row[column];
    return key === undefined || (isMap(datum) && datum.get(key) === word);
  });
  return via ? rows.flatMap((row) => (row[via.reference] as UntypedRow | undefined) ?? []) : rows;
}

function candidates(call: GenericCall, table: TableLayout, word: string): readonly UntypedRow[] {
  const db = call.db.untyped;
  const exact = isUuid(word) ? db.find(table.name, "_uuid", word.toLowerCase()) : undefined;
  if (exact) return [exact];
  if (word === "." && table.maxRows === 1) return db.rows(table.name);
  for (const naming of namingOf(call, table)) {
    const rows = rowsNamed(db, table.name, naming, word);
    if (rows.length > 0) return rows;
  }
  return UUID_PREFIX.test(word) ? db.rows(table.name).filter((row) => row._uuid.startsWith(word.toLowerCase())) : [];
}

/** The row that a UUID, a name, `.` or the beginning of a UUID stands for. */
export function findRecord(call: GenericCall, table: TableLayout, word: string): UntypedRow | undefined {
  const rows = candidates(call, table, word);
  if (rows.length > 1) throw call.error(`${rows.length} ${table.name} rows match "${word}"`, word, "Use a UUID.");
  return rows[0];
}

export function getRecord(call: GenericCall, table: TableLayout, word: string): UntypedRow {
  const row = findRecord(call, table, word);
  if (row) return row;
  const own = namingOf(call, table).filter(({ key, via }) => key === undefined && !via);
  const names = call.db.untyped.rows(table.name).flatMap((other) => own.map(({ column }) => other[column]));
  throw call.unknown(
    `${table.name} row`,
    word,
    names.filter((name) => typeof name === "string"),
  );
}

/** As `getRecord`, but `--if-exists` forgives a missing row. */
export function recordNamed(call: GenericCall, table: TableLayout, word: string): UntypedRow | undefined {
  return call.has("--if-exists") ? findRecord(call, table, word) : getRecord(call, table, word);
}
