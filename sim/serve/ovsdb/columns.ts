/** A table's columns as clients see them, which includes `_uuid` and `_version`. */
import { randomUUID } from "node:crypto";
import { Column } from "../../../topology/ovsdb/column.ts";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { datumJson, schemaJson } from "../../../topology/ovsdb/files/json.ts";
import type { TableLayout } from "../../../topology/ovsdb/layout.ts";
import type { Datum, UntypedRow } from "../../../topology/ovsdb/row.ts";
import { immutable, uuid } from "../../../topology/ovsdb/schema.ts";
import { arrayOf, quoted, RpcError, stringOf, syntaxError } from "../json-rpc.ts";

export const UUID_COLUMN: Column = new Column("", "_uuid", immutable(uuid));
export const VERSION_COLUMN: Column = new Column("", "_version", immutable(uuid));

/** A row gets a version when a client first asks for it. */
const versions = new WeakMap<UntypedRow, string>();

/** Passes a row's version to the record of how it was, so that the row gets a new one. */
export function retireVersion(row: UntypedRow, former: UntypedRow): void {
  const version = versions.get(row);
  if (version !== undefined && !versions.has(former)) versions.set(former, version);
  versions.delete(row);
}

export function read(row: UntypedRow, column: Column): Datum {
  if (column !== VERSION_COLUMN) return row[column.name];
  if (!versions.has(row)) versions.set(row, randomUUID());
  return versions.get(row);
}

export function tableNamed(db: UntypedDatabase, json: unknown): TableLayout {
  const name = stringOf(json, "a table's name");
  if (Object.hasOwn(db.schema.tables, name)) return db.layout(name);
  throw syntaxError(`${db.schema.name} has no table ${quoted(name)}`, json);
}

export function columnNamed(table: TableLayout, json: unknown): Column {
  const name = stringOf(json, "a column's name");
  const column = name === "_uuid" ? UUID_COLUMN : name === "_version" ? VERSION_COLUMN : table.columns.get(name);
  if (column) return column;
  throw new RpcError("unknown column", `table ${table.name} has no column ${quoted(name)}`);
}

/** Clients see the schema of OVN 23.03, and a column of a later release only once a row uses it. */
function shownColumns(db: UntypedDatabase, table: TableLayout): Column[] {
  return [...table.columns.values()].filter(
    ({ name, type, initial }) => !type.later || db.rows(table.name).some((row) => row[name] !== initial),
  );
}

export function shownSchema(db: UntypedDatabase): object {
  const tables = Object.entries(db.schema.tables).map(([name, declare]) => {
    const columns = Object.fromEntries(shownColumns(db, db.layout(name)).map((column) => [column.name, column.type]));
    return [name, () => ({ ...declare(), columns })] as const;
  });
  return schemaJson({ ...db.schema, tables: Object.fromEntries(tables) });
}

/** Without a list, it is every column but `_uuid`. */
export function columnsNamed(db: UntypedDatabase, table: TableLayout, json: unknown): Column[] {
  if (json === undefined) return [VERSION_COLUMN, ...shownColumns(db, table)];
  const names = new Set(arrayOf(json, "columns"));
  for (const name of names) {
    if (name === "_uuid" || name === "_version" || table.columns.has(name as string)) continue;
    throw syntaxError(`table ${table.name} has no column ${quoted(name)}`, json);
  }
  return [...names].map((name) => columnNamed(table, name));
}

export function rowJson(row: UntypedRow, columns: readonly Column[]): Record<string, unknown> {
  const json: Record<string, unknown> = {};
  for (const column of columns) json[column.name] = datumJson(read(row, column), column.type);
  return json;
}
