import type { Source } from "../../datapath/base/errors.ts";

/**
 * A row keeps its identity for life and has a property for each column. A reference is the row it refers to. Sets of
 * plain values are sorted unless they are large, and sets of rows keep the order of addition. A set's array may grow
 * in place and a large map may change in place, so copy either to keep a snapshot.
 */
export interface AnyRow {
  readonly _uuid: string;
  readonly _table: string;
  /** The line that made the row. */
  readonly _source: Source | undefined;
  readonly _deleted: boolean;
  /** The row's place in its table's order of creation. */
  readonly _serial: number;
}

export type Atom = string | number | boolean | AnyRow;

/** The value of a column. */
export type Datum = Atom | undefined | readonly Atom[] | ReadonlyMap<Atom, Atom>;

/** A row of a table that is chosen at run time. */
export type UntypedRow = AnyRow & { readonly [column: string]: Datum };

export type ColumnName<Row> = Exclude<keyof Row, keyof AnyRow> & string;

/** Writers may pass any string where the schema lists choices, because the store checks it. */
type Loose<Value> = Value extends string ? string : Value extends readonly string[] ? readonly string[] : Value;

/** Values for some of a row's columns. `undefined` stands for the column's default. */
export type Values<Row> = { [Column in ColumnName<Row>]?: Loose<Row[Column]> | undefined };

/** What a column is searched by: its value, a member of its set, or a value in its map. */
export type Member<Value> = Value extends readonly (infer Element)[]
  ? Loose<Element>
  : Value extends ReadonlyMap<unknown, infer Element>
    ? Loose<Element>
    : Loose<NonNullable<Value>>;

export type MapKey<Value> = Value extends ReadonlyMap<infer Key, unknown> ? Loose<Key> : never;

/** Keys that are computed from some of a row's columns, to search by. */
export interface DerivedKeys<Row> {
  readonly columns: readonly ColumnName<Row>[];
  keysOf(row: Row): readonly string[];
}

/** What one transaction did to one row. A deleted row keeps the values that it had before the transaction. */
export interface Change<Row extends AnyRow = AnyRow> {
  readonly table: Row["_table"];
  readonly row: Row;
  readonly kind: "insert" | "update" | "delete";
  /** For an update, the former values of the columns that changed. Test with `in`: a value may be `undefined`. Read it at once. */
  readonly old: Partial<Row>;
}

/** A change to any of `Tables`, told apart by `table`. */
export type RowChange<Tables = Record<string, AnyRow>> = {
  [Name in keyof Tables]: Tables[Name] extends AnyRow ? Change<Tables[Name]> : never;
}[keyof Tables];
