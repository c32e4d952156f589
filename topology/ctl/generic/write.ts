/** The generic commands that change rows. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Column } from "../../ovsdb/column.ts";
import type { AnyRow, Atom, UntypedRow } from "../../ovsdb/row.ts";
import { isUuid } from "../../ovsdb/uuid.ts";
import { refuseTogether } from "../arguments.ts";
import { parseColumnPath } from "./column-path.ts";
import { entriesOf } from "./condition.ts";
import { columnNamed, type GenericCall, recordNamed, tableNamed } from "./names.ts";
import { type Entries, parseAtom, parseEntries, symbolsOf, toDatum } from "./parse-value.ts";

function checkExists(atom: Atom | undefined): void {
  if (typeof atom === "object" && atom._deleted)
    throw new InputError(`no ${atom._table} row has the UUID ${atom._uuid}`);
}

function store(call: GenericCall, row: AnyRow, column: Column, entries: Entries): void {
  call.db.untyped.update(row as UntypedRow, { [column.name]: toDatum(column, entries) });
}

function setKey(call: GenericCall, row: AnyRow, column: Column, key: Atom, value: Atom | undefined): void {
  call.db.untyped.setKey(row as UntypedRow, column.name, key as never, value);
}

function parseAdditions(call: GenericCall, column: Column, text: string): Entries {
  const entries = parseEntries(call, text, column.type.key, column.type.value);
  for (const entry of entries) entry.forEach(checkExists);
  return entries;
}

function setColumn(call: GenericCall, row: AnyRow, word: string): void {
  const { column, key, rest } = parseColumnPath(call, call.db.untyped.layout(row._table), word);
  if (!rest.startsWith("=")) {
    const hint = `Write COLUMN=VALUE or COLUMN:KEY=VALUE. A key that has punctuation needs quotes: options:'"a:b"'=c.`;
    throw new InputError(`${word}: expected "=" and a value`, { hint });
  }
  if (key === undefined) return store(call, row, column, parseAdditions(call, column, rest.slice(1)));
  const value = parseAtom(call, rest.slice(1), column.type.value ?? column.type.key);
  [key, value].forEach(checkExists);
  setKey(call, row, column, key, value);
}

/** Applies `COLUMN[:KEY]=VALUE` words to a row. */
export function setColumns(call: GenericCall, row: AnyRow, words: readonly string[]): void {
  for (const word of words) call.blame(word, () => setColumn(call, row, word));
}

function targetOf(call: GenericCall): UntypedRow | undefined {
  return recordNamed(call, tableNamed(call, call.args[0]), call.args[1]);
}

function columnAt(call: GenericCall, word: string): Column {
  const table = tableNamed(call, call.args[0]);
  return call.blame(word, () => columnNamed(table, word));
}

export function set(call: GenericCall): void {
  const row = targetOf(call);
  if (row) setColumns(call, row, call.args.slice(2));
}

function pairsOf(row: UntypedRow, column: Column): ReadonlyMap<Atom, Atom> {
  return row[column.name] as ReadonlyMap<Atom, Atom>;
}

function addValues(call: GenericCall, row: UntypedRow, column: Column, word: string): void {
  const additions = parseAdditions(call, column, word);
  if (column.shape === "set") {
    for (const member of additions.keys()) call.db.untyped.add(row, column.name, member);
  } else if (column.shape === "map") {
    // A key that is already there keeps its value.
    for (const [key, value] of additions) if (!pairsOf(row, column).has(key)) setKey(call, row, column, key, value);
  } else store(call, row, column, new Map([...entriesOf(row[column.name]), ...additions]));
}

export function add(call: GenericCall): void {
  const row = targetOf(call);
  const column = columnAt(call, call.args[2]);
  if (row) for (const word of call.args.slice(3)) call.blame(word, () => addValues(call, row, column, word));
}

/** A map's entries are named by their pairs, or by their keys alone. */
function parseRemovals(call: GenericCall, { type }: Column, word: string): Entries {
  try {
    return parseEntries(call, word, type.key, type.value);
  } catch (error) {
    if (!type.value || !(error instanceof InputError)) throw error;
    return parseEntries(call, word, type.key);
  }
}

export function remove(call: GenericCall): void {
  const row = targetOf(call);
  const column = columnAt(call, call.args[2]);
  if (!row) return;
  const removals = call.args.slice(3).flatMap((word) => [...call.blame(word, () => parseRemovals(call, column, word))]);
  if (column.shape === "map") {
    for (const [key, value] of removals) {
      if (value === undefined || pairsOf(row, column).get(key) === value) setKey(call, row, column, key, undefined);
    }
  } else if (column.shape === "set" && column.type.min === 0) {
    const members = removals.map(([member]) => member);
    call.db.untyped.removeAll(row, column.name, members);
  } else {
    const entries = entriesOf(row[column.name]);
    for (const [member] of removals) entries.delete(member);
    store(call, row, column, entries);
  }
}

export function clear(call: GenericCall): void {
  const row = targetOf(call);
  for (const word of call.args.slice(2)) {
    const column = columnAt(call, word);
    if (row) call.blame(word, () => store(call, row, column, new Map()));
  }
}

export function create(call: GenericCall): void {
  const { name: table } = tableNamed(call, call.args[0]);
  const id = call.option("--id");
  const uuid = id !== undefined && isUuid(id) ? id.toLowerCase() : undefined;
  if (uuid && call.db.untyped.find(table, "_uuid", uuid)) throw call.error(`the UUID ${uuid} is taken`, "--id");
  const row = symbolsOf(call).create(call, table, uuid ? undefined : id, uuid);
  setColumns(call, row, call.args.slice(1));
  call.print(row._uuid);
}

export function destroy(call: GenericCall): void {
  const db = call.db.untyped;
  const table = tableNamed(call, call.args[0]);
  const records = call.args.slice(1);
  refuseTogether(call, "--all", "--if-exists");
  if (call.has("--all") && records.length > 0) throw call.error("--all takes no records", records[0]);
  if (!call.has("--all") && records.length === 0) call.warn("no record is named", undefined, "Name one, or use --all.");
  const rows = call.has("--all") ? db.rows(table.name) : records.map((word) => recordNamed(call, table, word));
  for (const row of rows) if (row) symbolsOf(call).destroy(call, row);
}
