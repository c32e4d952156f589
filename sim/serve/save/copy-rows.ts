import type { Column } from "../../../topology/ovsdb/column.ts";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { isMap, isSet } from "../../../topology/ovsdb/datum.ts";
import type { Atom, Datum, UntypedRow } from "../../../topology/ovsdb/row.ts";

/** The switch chooses its port numbers anew. */
function isStatus({ type, table, name }: Column): boolean {
  return type.ephemeral === true || (table === "Interface" && name === "ofport");
}

/**
 * Makes `target` hold the rows that `source` does. A row that both have is changed in place, so that it keeps its
 * line in the scenario, and a bridge keeps the flows that the scenario gave it.
 */
export function copyRows(source: UntypedDatabase, target: UntypedDatabase): void {
  const copies = new Map<UntypedRow, UntypedRow>();
  const copyAtom = (atom: Atom): Atom => (typeof atom === "object" ? copyRow(atom as UntypedRow) : atom);

  function copyDatum(datum: Datum): Datum {
    if (isSet(datum)) return datum.map(copyAtom);
    if (isMap(datum)) return new Map([...datum].map(([key, value]) => [copyAtom(key), copyAtom(value)]));
    return datum === undefined ? undefined : copyAtom(datum);
  }

  function copyRow(row: UntypedRow): UntypedRow {
    const known = copies.get(row);
    if (known) return known;
    const { name: table, columns, maxRows } = target.layout(row._table);
    const kept = [...columns.values()].filter((column) => !isStatus(column));
    const values = Object.fromEntries(kept.map(({ name }) => [name, copyDatum(row[name])]));
    const twin = maxRows === 1 ? target.first(table) : target.find(table, "_uuid", row._uuid);
    const isSame = twin && kept.every(({ name, type }) => !type.immutable || twin[name] === row[name]);
    if (isSame) target.update(twin, values);
    else if (twin) target.delete(twin);
    const copy = isSame ? twin : target.insert(table, values, row._uuid);
    copies.set(row, copy);
    return copy;
  }

  const tables = Object.keys(target.schema.tables);
  // This also fills the tables that are made on demand, which must not happen half way.
  const former = tables.flatMap((table) => target.rows(table));
  target.transact(() => {
    const wanted = new Set(tables.flatMap((table) => source.rows(table).map(copyRow)));
    for (const row of former) if (!wanted.has(row)) target.delete(row);
  });
}
