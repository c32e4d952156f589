import { InputError } from "../../../datapath/base/errors.ts";
import type { UntypedDatabase } from "../../ovsdb/database.ts";
import type { UntypedRow } from "../../ovsdb/row.ts";

/** What reports on the command that a row or a name came from. */
interface Origin {
  error(message: string, word?: string, hint?: string): InputError;
  warn(message: string, word?: string, hint?: string): void;
}

/** The rows that one line creates, destroys, or names with `--id=@name`. A name that is used before its `create` gets its row at once. */
export class SymbolTable {
  private readonly db: UntypedDatabase;
  private readonly rows = new Map<string, UntypedRow>();
  private readonly awaited = new Map<string, Origin>();
  private readonly created = new Map<UntypedRow, Origin>();
  private readonly destroyed = new Map<UntypedRow, Origin>();

  constructor(db: UntypedDatabase) {
    this.db = db;
  }

  /** The row for a name in a column that refers to `table`. */
  use(origin: Origin, name: string, table: string | undefined): UntypedRow {
    let row = this.rows.get(name);
    if (row) return row;
    if (table === undefined) throw new InputError(`${name} must be created before this column uses it`);
    this.rows.set(name, (row = this.db.insert(table, {})));
    this.awaited.set(name, origin);
    return row;
  }

  /** Gives a name to an existing row. */
  bind(origin: Origin, name: string, row: UntypedRow): void {
    if (this.awaited.has(name)) {
      throw origin.error(`${name} is used before this command defines it`, "--id", "Put the get first.");
    }
    this.checkNew(origin, name);
    this.rows.set(name, row);
  }

  create(origin: Origin, table: string, name: string | undefined, uuid?: string): UntypedRow {
    let row = name !== undefined && this.awaited.delete(name) ? this.rows.get(name) : undefined;
    if (row && row._table !== table) {
      throw origin.error(`${name} is used as a ${row._table} row, but is created in ${table}`, "--id");
    }
    if (!row && name !== undefined) this.checkNew(origin, name);
    row ??= this.db.insert(table, {}, uuid);
    if (name !== undefined) this.rows.set(name, row);
    this.created.set(row, origin);
    return row;
  }

  /** Outside a root table only garbage collection deletes a row, so the line must also remove its references. */
  destroy(origin: Origin, row: UntypedRow): void {
    if (this.db.layout(row._table).root) this.db.delete(row);
    else this.destroyed.set(row, origin);
  }

  checkDefined(): void {
    for (const [name, origin] of this.awaited) {
      throw origin.error(`${name} is never defined`, name, `Add "-- --id=${name} create ..." to the same line.`);
    }
  }

  /** After the commit, warns of the rows that garbage collection took or left against the line's intent. */
  warnOfSurprises(): void {
    for (const [row, origin] of this.destroyed) {
      const hint = "Remove it from the column that refers to it, which also deletes it.";
      if (!row._deleted) origin.warn(`the ${row._table} row stays, because another row refers to it`, undefined, hint);
    }
    for (const [row, origin] of this.created) {
      if (!row._deleted || this.db.layout(row._table).root) continue;
      const hint = "Name it with --id=@name, and add @name to another row on the same line.";
      origin.warn(`the new ${row._table} row is dropped, because nothing refers to it`, undefined, hint);
    }
  }

  private checkNew(origin: Origin, name: string): void {
    if (!name.startsWith("@")) throw origin.error(`the row id "${name}" must begin with @`, "--id");
    if (this.rows.has(name)) throw origin.error(`${name} is defined twice`, "--id");
  }
}
