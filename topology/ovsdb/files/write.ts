/** Standalone database files, as ovsdb-server reads them. */
import { pulse } from "../../../datapath/base/pulse.ts";
import type { UntypedDatabase } from "../database.ts";
import type { UntypedRow } from "../row.ts";
import { datumJson, schemaJson } from "./json.ts";
import { checksumOf } from "./records.ts";

/** One record, which can be appended to a file. */
export function formatRecord(json: object): string {
  const body = `${JSON.stringify(json)}\n`;
  return `OVSDB JSON ${Buffer.byteLength(body)} ${checksumOf(body)}\n${body}`;
}

function rowJson(db: UntypedDatabase, row: UntypedRow): object {
  pulse();
  const columns = [...db.layout(row._table).columns.values()];
  const written = columns.filter(({ name, initial, type }) => row[name] !== initial && !type.ephemeral);
  return Object.fromEntries(written.map(({ name, type }) => [name, datumJson(row[name], type)]));
}

/** A compacted file: the schema, and one transaction that makes every row. */
export function formatDatabase(db: UntypedDatabase): string {
  const filled = Object.keys(db.schema.tables).filter((table) => db.count(table) > 0);
  const rowsOf = (table: string): object =>
    Object.fromEntries(db.rows(table).map((row) => [row._uuid, rowJson(db, row)]));
  const contents = Object.fromEntries(filled.map((table) => [table, rowsOf(table)]));
  return formatRecord(schemaJson(db.schema)) + formatRecord({ _comment: "ovnlab", ...contents });
}
