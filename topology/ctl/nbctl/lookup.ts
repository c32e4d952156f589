/** Finds the northbound row that an argument names, by name or by UUID. */
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { UntypedRow } from "../../ovsdb/row.ts";
import type { NorthboundDb, NorthboundTables } from "../../ovsdb/schemas/northbound.ts";
import { isUuid } from "../../ovsdb/uuid.ts";
import type { Call, Commands } from "../command.ts";

export type NbCall = Call<NorthboundDb>;
export type NbCommands = Commands<NorthboundDb>;

const NOUNS = {
  Address_Set: "address set",
  Copp: "control plane protection policy",
  Forwarding_Group: "forwarding group",
  HA_Chassis_Group: "HA chassis group",
  Load_Balancer: "load balancer",
  Logical_Router: "router",
  Logical_Router_Port: "router port",
  Logical_Switch: "switch",
  Logical_Switch_Port: "switch port",
  Meter: "meter",
  Mirror: "mirror",
  Port_Group: "port group",
} as const;

export type NamedTable = keyof typeof NOUNS;

export function findRow<T extends NamedTable>(call: NbCall, table: T, word: string): NorthboundTables[T] | undefined {
  const db = call.db.untyped;
  const exact = isUuid(word) ? db.find(table, "_uuid", word.toLowerCase()) : undefined;
  const rows: readonly UntypedRow[] = exact ? [exact] : db.findAll(table, "name", word);
  if (rows.length > 1) throw call.error(`more than one ${NOUNS[table]} is named "${word}"`, word, "Use a UUID.");
  return rows[0] as NorthboundTables[T] | undefined;
}

export function namesIn(call: NbCall, table: NamedTable): string[] {
  return call.db.rows(table).map((row) => row.name);
}

export function getRow<T extends NamedTable>(call: NbCall, table: T, word: string): NorthboundTables[T] {
  const row = findRow(call, table, word);
  if (row) return row;
  throw call.unknown(NOUNS[table], word, namesIn(call, table));
}

/** As `getRow`, but `--if-exists` forgives a missing row. */
export function rowIfExists<T extends NamedTable>(
  call: NbCall,
  table: T,
  word: string,
): NorthboundTables[T] | undefined {
  return call.has("--if-exists") ? findRow(call, table, word) : getRow(call, table, word);
}

/** The row that the first argument names, for the commands that OVN lets delete nothing without complaint. */
export function rowToDelete<T extends NamedTable>(call: NbCall, table: T): NorthboundTables[T] | undefined {
  const [name] = call.args;
  const row = findRow(call, table, name);
  if (!row && !call.has("--if-exists")) {
    call.warn(`no ${NOUNS[table]} is named "${name}"`, name, didYouMean(name, namesIn(call, table)));
  }
  return row;
}

/** Deletes the named row, or with no name every row. */
export function deleteOneOrAll(call: NbCall, table: NamedTable): void {
  const rows = call.args.length > 0 ? [rowToDelete(call, table)] : call.db.rows(table);
  for (const row of rows) if (row) call.db.delete(row);
}

/** Deletes the row that the first argument names. */
export function deleteRow(call: NbCall, table: NamedTable): void {
  const row = rowIfExists(call, table, call.args[0]);
  if (row) call.db.delete(row);
}

/** Adding something twice is an error, unless `--may-exist` is given. */
export function refuseRepeat(call: NbCall, message: string, word?: string): void {
  if (!call.has("--may-exist")) throw call.error(message, word, "Put --may-exist before the command to allow this.");
}

/** Deleting something absent is an error, unless `--if-exists` is given. */
export function refuseAbsence(call: NbCall, message: string, word?: string): void {
  if (!call.has("--if-exists")) throw call.error(message, word, "Put --if-exists before the command to allow this.");
}
