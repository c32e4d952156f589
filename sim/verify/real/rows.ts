import { datumToJson } from "../../../topology/ctl/generic/format-value.ts";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { sameDatum } from "../../../topology/ovsdb/datum.ts";

/** The operations that copy a database into an empty real one. Rows keep their UUIDs, which commands may name. */
export function insertions(database: UntypedDatabase): object[] {
  return Object.keys(database.schema.tables).flatMap((table) =>
    database.rows(table).map((row) => {
      const values = [...database.layout(table).columns.values()]
        .filter(({ name, initial }) => !sameDatum(row[name], initial))
        .map(({ name, type }) => [name, datumToJson(row[name], type)] as const);
      return { op: "insert", table, uuid: row._uuid, row: Object.fromEntries(values) };
    }),
  );
}
