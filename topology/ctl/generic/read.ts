/** The generic commands that read rows. */
import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Column } from "../../ovsdb/column.ts";
import type { TableLayout } from "../../ovsdb/layout.ts";
import type { Atom, UntypedRow } from "../../ovsdb/row.ts";
import { uuid } from "../../ovsdb/schema.ts";
import { refuseTogether } from "../arguments.ts";
import { byName } from "../listing.ts";
import { parseColumnPath } from "./column-path.ts";
import { parseCondition } from "./condition.ts";
import { type Heading, printTable } from "./format-table.ts";
import { formatAtom, formatDatum } from "./format-value.ts";
import { columnNamed, type GenericCall, getRecord, recordNamed, tableNamed } from "./names.ts";
import { symbolsOf } from "./parse-value.ts";

const UUID_HEADING: Heading = { name: "_uuid", type: uuid };

function namesUuid(word: string): boolean {
  return /^[_-]uuid$/i.test(word);
}

function headingsOf(call: GenericCall, table: TableLayout): Heading[] {
  const chosen = call.option("--columns");
  const isShown = ({ name, type, initial }: Column): boolean =>
    !type.later || call.db.untyped.rows(table.name).some((row) => row[name] !== initial);
  if (chosen === undefined) return [UUID_HEADING, ...byName(table.columns.values()).filter(isShown)];
  const names = chosen.split(/[, ]/).filter((name) => name !== "");
  if (names.length === 0) throw call.error("--columns names no column", "--columns");
  return call.blame("--columns", () =>
    names.map((name) => (namesUuid(name) ? UUID_HEADING : columnNamed(table, name))),
  );
}

export function list(call: GenericCall): void {
  const table = tableNamed(call, call.args[0]);
  const records = call.args.slice(1);
  const named = records.flatMap((word) => recordNamed(call, table, word) ?? []);
  printTable(call, headingsOf(call, table), records.length > 0 ? named : call.db.untyped.rows(table.name));
}

function conditionsOf(call: GenericCall, table: TableLayout, words: readonly string[]): (row: UntypedRow) => boolean {
  const conditions = words.map((word) => call.blame(word, () => parseCondition(call, table, word)));
  return (row) => conditions.every((holds) => holds(row));
}

export function find(call: GenericCall): void {
  const table = tableNamed(call, call.args[0]);
  const matches = conditionsOf(call, table, call.args.slice(1));
  printTable(call, headingsOf(call, table), call.db.untyped.rows(table.name).filter(matches));
}

function valueAt(call: GenericCall, table: TableLayout, row: UntypedRow, word: string): string {
  if (namesUuid(word)) return row._uuid;
  const { column, key, rest } = parseColumnPath(call, table, word);
  if (rest !== "") throw new InputError(`${word}: unexpected "${rest}"`, { hint: "Write COLUMN or COLUMN:KEY." });
  if (key === undefined) return formatDatum(row[column.name], column.type);
  const pairs = row[column.name] as ReadonlyMap<Atom, Atom>;
  const value = pairs.get(key);
  if (value !== undefined) return formatAtom(value, column.type.value ?? column.type.key);
  if (call.has("--if-exists")) return "";
  const name = (atom: Atom): string => formatAtom(atom, column.type.key);
  throw column.error(`there is no key ${name(key)}`, didYouMean(name(key), Array.from(pairs.keys(), name)));
}

export function get(call: GenericCall): void {
  refuseTogether(call, "--id", "--if-exists");
  const table = tableNamed(call, call.args[0]);
  const row = recordNamed(call, table, call.args[1]);
  const id = call.option("--id");
  if (!row) return;
  if (id !== undefined) symbolsOf(call).bind(call, id, row);
  for (const word of call.args.slice(2)) call.print(call.blame(word, () => valueAt(call, table, row, word)));
}

/** The lab has already caught up, so what does not hold now never will. */
export function waitUntil(call: GenericCall): void {
  const table = tableNamed(call, call.args[0]);
  const row = getRecord(call, table, call.args[1]);
  const unmet = call.args.slice(2).find((word) => !conditionsOf(call, table, [word])(row));
  if (unmet !== undefined) throw call.error(`${unmet} does not hold, and the lab has nothing left to do`, unmet);
}
