/**
 * What a database file holds, by the schema inside it. Nothing here knows a table by name, so files of any version,
 * and of any OVSDB database, replay alike.
 */
import { InputError, type Source } from "../../../datapath/base/errors.ts";
import { checkHeap } from "../../../datapath/base/heap.ts";
import { ZERO_UUID } from "../uuid.ts";
import { isObject, type JsonObject } from "./json.ts";

/** A reference is its UUID. */
export type SavedAtom = string | number | boolean;

/** A column that holds at most one member has it bare. */
export type SavedValue = SavedAtom | Set<SavedAtom> | Map<SavedAtom, SavedAtom>;

export interface SavedRow {
  /** The record that made the row. */
  readonly source: Source;
  /** Only the columns that differ from their defaults. */
  readonly values: Map<string, SavedValue>;
}

/** By table, then by UUID. */
export type SavedTables = Map<string, Map<string, SavedRow>>;

interface SavedColumn {
  readonly shape: "single" | "set" | "map";
  /** What a column that cannot be empty holds until it is set. */
  readonly initial: SavedAtom | undefined;
}

const ZEROES = new Map<unknown, SavedAtom>([
  ["string", ""],
  ["integer", 0],
  ["real", 0],
  ["boolean", false],
  ["uuid", ZERO_UUID],
]);

function objectAt(json: unknown, what: string): JsonObject {
  if (isObject(json)) return json;
  throw new InputError(`${what} is not a JSON object`);
}

function columnOf(json: unknown, name: string): SavedColumn {
  const { type } = objectAt(json, `column ${name} of the schema`);
  const { key, value, min = 1, max = 1 } = isObject(type) ? type : ({ key: type } as JsonObject);
  const shape = value !== undefined ? "map" : max === 1 ? "single" : "set";
  return { shape, initial: min === 0 ? undefined : ZEROES.get(isObject(key) ? key.type : key) };
}

function atomOf(json: unknown): SavedAtom {
  if (typeof json === "string" || typeof json === "number" || typeof json === "boolean") return json;
  if (Array.isArray(json) && json[0] === "uuid" && typeof json[1] === "string") return json[1];
  throw new InputError("a value is not in OVSDB's notation");
}

function membersOf(json: unknown, tag: "set" | "map"): readonly unknown[] {
  return Array.isArray(json) && json[0] === tag && Array.isArray(json[1]) ? json[1] : [json];
}

/** A difference lists the members that come or go. Applying it in place makes a long log cost only its length. */
function patchSet(members: Set<SavedAtom>, json: unknown): SavedValue | undefined {
  for (const each of membersOf(json, "set")) {
    const member = atomOf(each);
    if (!members.delete(member)) members.add(member);
  }
  return members.size > 0 ? members : undefined;
}

/** A pair that is already there goes, and any other is set. */
function patchMap(pairs: Map<SavedAtom, SavedAtom>, json: unknown): SavedValue | undefined {
  for (const pair of membersOf(json, "map")) {
    if (!Array.isArray(pair) || pair.length !== 2) throw new InputError("a map is not a list of pairs");
    const [key, value] = [atomOf(pair[0]), atomOf(pair[1])];
    if (pairs.get(key) === value) pairs.delete(key);
    else pairs.set(key, value);
  }
  return pairs.size > 0 ? pairs : undefined;
}

function valueOf(json: unknown, column: SavedColumn, isDiff: boolean, old?: SavedValue): SavedValue | undefined {
  if (column.shape === "map") return patchMap(isDiff && old instanceof Map ? old : new Map(), json);
  if (column.shape === "set") {
    const initial = isDiff && column.initial !== undefined ? [column.initial] : [];
    return patchSet(isDiff && old instanceof Set ? old : new Set(initial), json);
  }
  const members = membersOf(json, "set");
  if (members.length > 1) throw new InputError("a column for one value has several");
  const atom = members.length === 0 ? undefined : atomOf(members[0]);
  return atom === column.initial ? undefined : atom;
}

/** A database that transaction records are applied to. Faults are thrown without a place. */
export class Contents {
  readonly name: string;
  readonly version: string;
  readonly tables: SavedTables = new Map();
  private readonly columns = new Map<string, ReadonlyMap<string, SavedColumn>>();

  constructor(schema: unknown) {
    const { name, version, tables } = objectAt(schema, "the schema");
    if (typeof name !== "string") throw new InputError("the schema has no name");
    this.name = name;
    this.version = typeof version === "string" ? version : "0.0.0";
    for (const [table, json] of Object.entries(objectAt(tables, "the schema's list of tables"))) {
      const columns = objectAt(objectAt(json, `table ${table}`).columns, `the list of ${table}'s columns`);
      this.columns.set(table, new Map(Object.entries(columns).map(([key, each]) => [key, columnOf(each, key)])));
      this.tables.set(table, new Map());
    }
  }

  apply(json: unknown, source: Source): void {
    const transaction = objectAt(json, "the transaction");
    const isDiff = transaction._is_diff === true;
    for (const table of Object.keys(transaction)) {
      if (table.startsWith("_")) continue;
      const [rows, columns] = [this.tables.get(table), this.columns.get(table)];
      if (!rows || !columns) throw new InputError(`the file's schema has no table ${table}`);
      const changes = objectAt(transaction[table], `the change to ${table}`);
      for (const uuid of Object.keys(changes)) {
        checkHeap();
        if (changes[uuid] === null) {
          if (rows.delete(uuid)) continue;
          throw new InputError(`it deletes ${table} row ${uuid}, which does not exist`);
        }
        const known = rows.get(uuid);
        const row = known ?? { source, values: new Map() };
        const written = objectAt(changes[uuid], `a ${table} row`);
        for (const name of Object.keys(written)) {
          const column = columns.get(name);
          if (!column) throw new InputError(`the file's schema has no column ${name} in ${table}`);
          const value = valueOf(written[name], column, isDiff && known !== undefined, row.values.get(name));
          if (value === undefined) row.values.delete(name);
          else row.values.set(name, value);
        }
        if (!known) rows.set(uuid, row);
      }
    }
  }

  /** Takes over what another schema's rows have in common with this one. */
  convert(older: Contents): void {
    for (const [table, columns] of this.columns) {
      const rows = older.tables.get(table);
      if (!rows) continue;
      for (const { values } of rows.values())
        for (const name of values.keys()) if (!columns.has(name)) values.delete(name);
      this.tables.set(table, rows);
    }
  }
}
