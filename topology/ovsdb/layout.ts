import { InputError, type Source } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { Column } from "./column.ts";
import type { AnyRow, Datum } from "./row.ts";
import type { Schema, TableSchema } from "./schema.ts";
import { makeUuid } from "./uuid.ts";

/** A row as the store sees it. It owns only the columns that were set, and inherits the defaults of the rest. */
class StoredRow implements AnyRow {
  declare readonly _table: string;
  declare readonly _source: Source | undefined;
  declare readonly _serial: number;
  declare _deleted: boolean;
  /** How many strong references lead here from other rows. */
  declare _holders: number;
  declare _knownUuid: string | undefined;
  declare private readonly _seed: number;

  constructor(seed: number, serial: number, source: Source | undefined) {
    this._seed = seed;
    this._serial = serial;
    this._source = source;
    this._deleted = false;
    this._holders = 0;
    this._knownUuid = undefined;
  }

  get _uuid(): string {
    return (this._knownUuid ??= makeUuid(this._seed, this._serial));
  }
}

export type OpenRow = StoredRow & Record<string, Datum>;

/** What all the tables that follow one declaration share. */
export class TableLayout {
  readonly name: string;
  readonly root: boolean;
  readonly maxRows: number;
  readonly unique: readonly (readonly string[])[];
  readonly columns = new Map<string, Column>();
  readonly required: Column[] = [];
  readonly references: Column[] = [];
  readonly Row: typeof StoredRow = class extends StoredRow {};

  constructor(name: string, { columns, root = false, maxRows = Infinity, unique = [] }: TableSchema) {
    this.name = name;
    this.root = root;
    this.maxRows = maxRows;
    this.unique = unique;
    const defaults = this.Row.prototype as unknown as Record<string, Datum>;
    defaults._table = name;
    for (const columnName of Object.keys(columns)) {
      const column = new Column(name, columnName, columns[columnName]);
      this.columns.set(columnName, column);
      defaults[columnName] = column.initial;
      if (column.required) this.required.push(column);
      if (column.refers) this.references.push(column);
    }
  }

  column(name: string): Column {
    const column = this.columns.get(name);
    if (column) return column;
    throw new InputError(`table ${this.name} has no column "${name}"`, { hint: didYouMean(name, this.columns.keys()) });
  }
}

const layouts = new WeakMap<() => TableSchema, TableLayout>();

export function layoutOf(schema: Schema, name: string): TableLayout {
  if (!Object.hasOwn(schema.tables, name)) {
    throw new InputError(`${schema.name} has no table "${name}"`, {
      hint: didYouMean(name, Object.keys(schema.tables)),
    });
  }
  const declaration = schema.tables[name];
  let layout = layouts.get(declaration);
  if (!layout) layouts.set(declaration, (layout = new TableLayout(name, declaration())));
  return layout;
}
