/** The operations that read or change a table. */
import type { Column } from "../../../topology/ovsdb/column.ts";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { datumJson, type JsonObject } from "../../../topology/ovsdb/files/json.ts";
import type { TableLayout } from "../../../topology/ovsdb/layout.ts";
import type { UntypedRow } from "../../../topology/ovsdb/row.ts";
import { arrayOf, objectOf, RpcError, syntaxError } from "../json-rpc.ts";
import { MAX_CELLS_PER_TRANSACTION } from "../limits.ts";
import { columnNamed, columnsNamed, rowJson, UUID_COLUMN, VERSION_COLUMN } from "./columns.ts";
import { parseConditions } from "./conditions.ts";
import { parseIdentifier } from "./locks.ts";
import { checkMutable, parseMutations } from "./mutations.ts";
import type { RowWriter } from "./row-writer.ts";
import { parsePlain, type Plain, plainJson } from "./values.ts";

/** A "wait" is not yet met. The transaction is undone, to be tried again at the next change or after `remaining`. */
export class Blocked extends Error {
  readonly remaining: number;

  constructor(remaining: number) {
    super();
    this.remaining = remaining;
  }
}

export class TableOperations {
  private readonly db: UntypedDatabase;
  private readonly writer: RowWriter;
  private readonly elapsed: number;
  private cells = 0;

  constructor(db: UntypedDatabase, writer: RowWriter, elapsed: number) {
    this.db = db;
    this.writer = writer;
    this.elapsed = elapsed;
  }

  insert(table: TableLayout, operation: JsonObject): JsonObject {
    if (operation["uuid-name"] !== undefined) parseIdentifier(operation["uuid-name"]);
    const values = this.parseRow(table, operation.row ?? {});
    for (const column of [UUID_COLUMN, VERSION_COLUMN]) if (values.has(column)) checkMutable(column, table);
    return { uuid: ["uuid", this.writer.insert(table, operation, values)._uuid] };
  }

  select(table: TableLayout, { where, columns: names, sort = [] }: JsonObject): JsonObject {
    const columns = [...(names === undefined ? [UUID_COLUMN] : []), ...columnsNamed(this.db, table, names)];
    const order = columnsNamed(this.db, table, sort).map(({ name }) => name);
    const found = this.find(table, where).sort((a, b) => {
      const column = order.find((name) => a[name] !== b[name]);
      return column === undefined ? 0 : (a[column] ?? "") < (b[column] ?? "") ? -1 : 1;
    });
    const rows = this.render(found, columns);
    if (columns.includes(UUID_COLUMN)) return { rows };
    return { rows: [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()] };
  }

  update(table: TableLayout, { where, row }: JsonObject): JsonObject {
    const values = this.parseRow(table, row);
    for (const column of values.keys()) checkMutable(column, table);
    return this.forEach(table, where, (found) => this.writer.update(found, values));
  }

  mutate(table: TableLayout, { where, mutations }: JsonObject): JsonObject {
    const parsed = parseMutations(table, mutations, this.writer.named);
    return this.forEach(table, where, (row) => parsed.forEach((mutation) => this.writer.mutate(row, mutation)));
  }

  delete(table: TableLayout, { where }: JsonObject): JsonObject {
    return this.forEach(table, where, (row) => this.writer.delete(row));
  }

  wait(table: TableLayout, operation: JsonObject): JsonObject {
    const { where, until, rows, timeout = Infinity } = operation;
    if (until !== "==" && until !== "!=") throw syntaxError('until must be "==" or "!="', operation);
    if (typeof timeout !== "number" || timeout < 0) throw syntaxError("timeout must be a number from 0 up", operation);
    const columns = columnsNamed(this.db, table, operation.columns);
    const held = new Set(
      this.render(this.find(table, where), columns).map((row) => JSON.stringify(Object.values(row))),
    );
    const given = new Set(arrayOf(rows, "rows").map((row) => this.describe(this.parseRow(table, row), columns)));
    const isSame = held.size === given.size && [...held].every((row) => given.has(row));
    if (isSame === (until === "==")) return {};
    if (this.elapsed < timeout) throw new Blocked(timeout - this.elapsed);
    throw new RpcError("timed out", `the rows of ${table.name} were not as awaited after ${timeout} ms`);
  }

  private describe(row: ReadonlyMap<Column, Plain>, columns: readonly Column[]): string {
    const values = columns.map((column) => {
      const plain = row.get(column);
      return plain ? plainJson(plain, column.type) : datumJson(column.initial, column.type);
    });
    return JSON.stringify(values);
  }

  private forEach(table: TableLayout, where: unknown, change: (row: UntypedRow) => void): JsonObject {
    const rows = this.find(table, where);
    this.spend(rows.length);
    for (const row of rows) change(row);
    return { count: rows.length };
  }

  private find(table: TableLayout, where: unknown): UntypedRow[] {
    const conditions = parseConditions(table, where, this.writer.named);
    const search = conditions.find((condition) => condition.search)?.search;
    const rows = search ? this.db.findAll(table.name, search.column, search.value) : this.db.rows(table.name);
    this.spend(rows.length * conditions.length);
    return rows.filter((row) => this.writer.isVisible(row) && conditions.every((condition) => condition.holds(row)));
  }

  private render(rows: readonly UntypedRow[], columns: readonly Column[]): JsonObject[] {
    this.spend(rows.length * (columns.length + 1));
    return rows.map((row) => rowJson(row, columns));
  }

  /** A short request can ask for a large table many times over. */
  private spend(cells: number): void {
    if ((this.cells += cells) <= MAX_CELLS_PER_TRANSACTION) return;
    throw new RpcError("resources exhausted", `a transaction may visit ${MAX_CELLS_PER_TRANSACTION} values`);
  }

  private parseRow(table: TableLayout, json: unknown): Map<Column, Plain> {
    const entries = Object.entries(objectOf(json, "a row")).map(([name, value]) => {
      const column = columnNamed(table, name);
      return [column, parsePlain(value, column, this.writer.named)] as const;
    });
    return new Map(entries);
  }
}
