/** The operations of RFC 7047, section 5.2. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Column } from "../../../topology/ovsdb/column.ts";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { datumJson } from "../../../topology/ovsdb/files/json.ts";
import type { TableLayout } from "../../../topology/ovsdb/layout.ts";
import type { UntypedRow } from "../../../topology/ovsdb/row.ts";
import { arrayOf, booleanOf, objectOf, quoted, RpcError, stringOf, syntaxError } from "../json-rpc.ts";
import { isObject, type JsonObject } from "../json-stream.ts";
import { MAX_CELLS_PER_TRANSACTION } from "../limits.ts";
import { columnNamed, columnsNamed, rowJson, tableNamed, UUID_COLUMN, VERSION_COLUMN } from "./columns.ts";
import { parseConditions } from "./conditions.ts";
import { parseIdentifier } from "./locks.ts";
import { checkMutable, parseMutations } from "./mutations.ts";
import { RowWriter } from "./row-writer.ts";
import { parsePlain, type Plain, plainJson } from "./values.ts";

export interface TransactionContext {
  readonly isReadOnly: boolean;
  /** How long the transaction has waited so far. */
  readonly elapsed: number;
  holdsLock(name: string): boolean;
}

/** A "wait" is not yet met. The transaction is undone, to be tried again at the next change or after `remaining`. */
export class Blocked extends Error {
  readonly remaining: number;

  constructor(remaining: number) {
    super();
    this.remaining = remaining;
  }
}

/** The members that each operation may have, besides "op". */
const MEMBERS = {
  insert: ["table", "row", "uuid-name", "uuid"],
  select: ["table", "where", "columns", "sort"],
  update: ["table", "where", "row"],
  mutate: ["table", "where", "mutations"],
  delete: ["table", "where"],
  wait: ["table", "where", "columns", "until", "rows", "timeout"],
  commit: ["durable"],
  abort: [],
  comment: ["comment"],
  assert: ["lock"],
};

type OperationName = keyof typeof MEMBERS;

const READING: readonly OperationName[] = ["select", "wait", "abort", "comment", "assert"];

/** Returns a result for each operation, and one more if the commit failed. */
export function transact(db: UntypedDatabase, operations: readonly unknown[], context: TransactionContext): unknown[] {
  // A table that is filled when it is read must be filled first, or a failure would undo that too.
  for (const { table } of operations.filter(isObject)) {
    if (typeof table === "string" && Object.hasOwn(db.schema.tables, table)) db.count(table);
  }
  const writer = new RowWriter(db, operations);
  const transaction = new Transaction(db, writer, context);
  const results: unknown[] = [];
  try {
    db.transact(() => operations.forEach((operation) => results.push(transaction.perform(operation))));
  } catch (error) {
    if (!(error instanceof RpcError || error instanceof InputError)) throw error;
    results.push(error instanceof RpcError ? error : violation(error, writer.missing));
    while (results.length < operations.length) results.push(null);
  }
  return results;
}

function violation({ message }: InputError, missing: ReadonlySet<string>): RpcError {
  const [, table, name, referrer] = /^cannot delete (\w+) (.*?): (.*) still refers to it$/s.exec(message) ?? [];
  if (referrer === undefined) return new RpcError("constraint violation", message);
  const details = missing.has(name) ? `${referrer} refers to ${table} ${name}, which does not exist` : message;
  return new RpcError("referential integrity violation", details);
}

class Transaction {
  private readonly db: UntypedDatabase;
  private readonly writer: RowWriter;
  private readonly context: TransactionContext;
  private cells = 0;

  constructor(db: UntypedDatabase, writer: RowWriter, context: TransactionContext) {
    this.db = db;
    this.writer = writer;
    this.context = context;
  }

  perform(json: unknown): JsonObject {
    const name = stringOf(objectOf(json, "an operation").op, "op") as OperationName;
    if (!Object.hasOwn(MEMBERS, name)) throw syntaxError(`there is no operation ${quoted(name)}`, json);
    const operation = objectOf(json, name, ["op", ...MEMBERS[name]]);
    if (this.context.isReadOnly && !READING.includes(name)) {
      throw new RpcError("not allowed", `${name} is not allowed, because the database is read-only here`);
    }
    switch (name) {
      case "abort":
        throw new RpcError("aborted", "aborted by request");
      case "commit":
        booleanOf(operation.durable, "durable");
        return {};
      case "comment":
        stringOf(operation.comment, "comment");
        return {};
      case "assert":
        if (this.context.holdsLock(parseIdentifier(operation.lock))) return {};
        throw new RpcError("not owner", `this client does not hold the lock ${quoted(operation.lock)}`);
      default:
        return this[name](tableNamed(this.db, operation.table), operation);
    }
  }

  private insert(table: TableLayout, operation: JsonObject): JsonObject {
    if (operation["uuid-name"] !== undefined) parseIdentifier(operation["uuid-name"]);
    const values = this.parseRow(table, operation.row ?? {});
    for (const column of [UUID_COLUMN, VERSION_COLUMN]) if (values.has(column)) checkMutable(column, table);
    return { uuid: ["uuid", this.writer.insert(table, operation, values)._uuid] };
  }

  private select(table: TableLayout, { where, columns: names, sort = [] }: JsonObject): JsonObject {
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

  private update(table: TableLayout, { where, row }: JsonObject): JsonObject {
    const values = this.parseRow(table, row);
    for (const column of values.keys()) checkMutable(column, table);
    return this.forEach(table, where, (found) => this.writer.update(found, values));
  }

  private mutate(table: TableLayout, { where, mutations }: JsonObject): JsonObject {
    const parsed = parseMutations(table, mutations, this.writer.named);
    return this.forEach(table, where, (row) => parsed.forEach((mutation) => this.writer.mutate(row, mutation)));
  }

  private delete(table: TableLayout, { where }: JsonObject): JsonObject {
    return this.forEach(table, where, (row) => this.writer.delete(row));
  }

  private wait(table: TableLayout, operation: JsonObject): JsonObject {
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
    if (this.context.elapsed < timeout) throw new Blocked(timeout - this.context.elapsed);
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
