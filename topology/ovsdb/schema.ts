/**
 * Schemas as run-time data (RFC 7047, section 3.2), and the words to declare them with. The type of each row is
 * derived from its declaration, so a column is written down once.
 */
import type { AnyRow } from "./row.ts";

export interface AtomType {
  readonly kind: "string" | "integer" | "real" | "boolean" | "uuid";
  readonly choices?: readonly (string | number | boolean)[];
  /** Bounds on a number, or on the length of a string. */
  readonly min?: number;
  readonly max?: number;
  readonly refTable?: string;
  readonly weak?: boolean;
}

export interface ColumnType<Value = unknown> {
  readonly key: AtomType;
  /** Present in maps. */
  readonly value?: AtomType;
  /** Bounds on the number of members. */
  readonly min: number;
  readonly max: number;
  readonly immutable?: boolean;
  readonly ephemeral?: boolean;
  readonly later?: boolean;
  /** Never set: it carries the column's static type. */
  readonly holds?: [Value];
}

interface TableRules {
  /** Rows of other tables live only while a strong reference leads to them. */
  readonly root?: boolean;
  readonly maxRows?: number;
  readonly unique?: readonly (readonly string[])[];
}

export interface TableSchema<Columns = Readonly<Record<string, ColumnType>>> extends TableRules {
  readonly columns: Columns;
}

export interface Schema {
  readonly name: string;
  readonly version: string;
  /** Functions, so that a table that nobody uses costs nothing. */
  readonly tables: Readonly<Record<string, () => TableSchema>>;
}

interface Reference<Table> {
  readonly refersTo: Table;
}

type Declarations = Record<string, () => { columns: unknown }>;

type Linked<Tables extends Declarations, Value> =
  Value extends Reference<infer Name extends keyof Tables>
    ? RowOf<Tables, Name>
    : Value extends readonly (infer Element)[]
      ? readonly Linked<Tables, Element>[]
      : Value extends ReadonlyMap<infer Key, infer Element>
        ? ReadonlyMap<Key, Linked<Tables, Element>>
        : Value;

type Fields<Tables extends Declarations, Columns> = {
  readonly [Name in keyof Columns]: Columns[Name] extends ColumnType<infer Value> ? Linked<Tables, Value> : never;
};

type RowOf<Tables extends Declarations, Name extends keyof Tables> = AnyRow & {
  readonly _table: Name;
} & Fields<Tables, ReturnType<Tables[Name]>["columns"]>;

/** The type of the rows of each declared table. */
export type RowTypes<Tables extends Declarations> = { [Name in keyof Tables]: RowOf<Tables, Name> };

export function table<Columns>(rules: TableRules, columns: () => Columns): () => TableSchema<Columns> {
  return () => ({ ...rules, columns: columns() });
}

function scalar<Value>(key: AtomType): ColumnType<Value> {
  return { key, min: 1, max: 1 };
}

export const text: ColumnType<string> = scalar({ kind: "string" });
export const integer: ColumnType<number> = scalar({ kind: "integer" });
export const flag: ColumnType<boolean> = scalar({ kind: "boolean" });
/** A UUID that refers to no row of this database. */
export const uuid: ColumnType<string> = scalar({ kind: "uuid" });

export function shortText(max: number): ColumnType<string> {
  return scalar({ kind: "string", max });
}

export function range(min: number, max: number = Infinity): ColumnType<number> {
  return scalar({ kind: "integer", min, max });
}

export function oneOf<const Choice extends string>(...choices: Choice[]): ColumnType<Choice> {
  return scalar({ kind: "string", choices });
}

export function ref<const Table extends string>(refTable: Table): ColumnType<Reference<Table>> {
  return scalar({ kind: "uuid", refTable });
}

/** A reference that vanishes with its target. */
export function weak<const Table extends string>(refTable: Table): ColumnType<Reference<Table>> {
  return scalar({ kind: "uuid", refTable, weak: true });
}

export function optional<Value>({ key }: ColumnType<Value>): ColumnType<Value | undefined> {
  return { key, min: 0, max: 1 };
}

export function set<Value>(
  { key }: ColumnType<Value>,
  min: number = 0,
  max: number = Infinity,
): ColumnType<readonly Value[]> {
  return { key, min, max };
}

export function map<Key, Value>(key: ColumnType<Key>, value: ColumnType<Value>): ColumnType<ReadonlyMap<Key, Value>> {
  return { key: key.key, value: value.key, min: 0, max: Infinity };
}

export function immutable<Value>(type: ColumnType<Value>): ColumnType<Value> {
  return { ...type, immutable: true };
}

/** Status that a database file does not keep. */
export function ephemeral<Value>(type: ColumnType<Value>): ColumnType<Value> {
  return { ...type, ephemeral: true };
}

/** A column of an OVN after 23.03. Listings leave it out until a row uses it. */
export function later<Value>(type: ColumnType<Value>): ColumnType<Value> {
  return { ...type, later: true };
}

export const texts: ColumnType<readonly string[]> = set(text);
export const textMap: ColumnType<ReadonlyMap<string, string>> = map(text, text);
