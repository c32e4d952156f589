import type { UntypedDatabase } from "../../ovsdb/database.ts";
import type { Datum, UntypedRow } from "../../ovsdb/row.ts";
import { formatDatum } from "../generic/format-value.ts";
import type { VsctlCall } from "./bridge-view.ts";

/** For each table, the column that names a row and the columns shown under it. */
const SHOWN: ReadonlyMap<string, readonly [title: string | undefined, ...columns: string[]]> = new Map([
  ["Open_vSwitch", [undefined, "manager_options", "bridges", "ovs_version"]],
  ["Bridge", ["name", "controller", "fail_mode", "datapath_type", "ports"]],
  ["Port", ["name", "tag", "trunks", "interfaces"]],
  ["Interface", ["name", "type", "options", "error", "bfd_status"]],
  ["Controller", ["target", "is_connected"]],
  ["Manager", ["target", "is_connected"]],
]);

function isRows(datum: Datum): datum is readonly UntypedRow[] {
  return Array.isArray(datum) && typeof datum[0] === "object";
}

function describe(db: UntypedDatabase, row: UntypedRow): string[] {
  const [title, ...columns] = SHOWN.get(row._table) ?? [];
  const format = (column: string): string => formatDatum(row[column], db.layout(row._table).column(column).type);
  const details = columns.flatMap((column) => {
    const datum = row[column];
    if (isRows(datum)) return datum.flatMap((child) => describe(db, child));
    return ["[]", "{}", '""', "false"].includes(format(column)) ? [] : [`${column}: ${format(column)}`];
  });
  return [title ? `${row._table} ${format(title)}` : row._uuid, ...details.map((line) => `    ${line}`)];
}

export function show(call: VsctlCall): void {
  call.printAll(describe(call.db.untyped, call.db.untyped.rows("Open_vSwitch")[0]));
}
