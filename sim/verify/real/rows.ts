import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { sameDatum } from "../../../topology/ovsdb/datum.ts";
import { datumJson } from "../../../topology/ovsdb/files/json.ts";

/** The operations that copy a database into an empty real one. Rows keep their UUIDs, which commands may name. */
export function insertions(database: UntypedDatabase): object[] {
  return Object.keys(database.schema.tables).flatMap((table) =>
    database.rows(table).map((row) => {
      const values = [...database.layout(table).columns.values()]
        .filter(({ name, initial }) => !sameDatum(row[name], initial))
        .map(({ name, type }) => [name, datumJson(row[name], type)] as const);
      return { op: "insert", table, uuid: row._uuid, row: Object.fromEntries(values) };
    }),
  );
}
