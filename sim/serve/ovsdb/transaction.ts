/** A list of the operations of RFC 7047, section 5.2, carried out all together or not at all. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { isObject, type JsonObject } from "../../../topology/ovsdb/files/json.ts";
import { booleanOf, objectOf, quoted, RpcError, stringOf, syntaxError } from "../json-rpc.ts";
import { tableNamed } from "./columns.ts";
import { parseIdentifier } from "./locks.ts";
import { RowWriter } from "./row-writer.ts";
import { TableOperations } from "./table-operations.ts";

interface TransactionContext {
  readonly isReadOnly: boolean;
  /** How long the transaction has waited so far. */
  readonly elapsed: number;
  holdsLock(name: string): boolean;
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
  const tables = new TableOperations(db, writer, context.elapsed);
  const results: unknown[] = [];
  try {
    db.transact(() => operations.forEach((operation) => results.push(perform(operation, db, tables, context))));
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

function perform(json: unknown, db: UntypedDatabase, tables: TableOperations, context: TransactionContext): JsonObject {
  const name = stringOf(objectOf(json, "an operation").op, "op") as OperationName;
  if (!Object.hasOwn(MEMBERS, name)) throw syntaxError(`there is no operation ${quoted(name)}`, json);
  const operation = objectOf(json, name, ["op", ...MEMBERS[name]]);
  if (context.isReadOnly && !READING.includes(name)) {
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
      if (context.holdsLock(parseIdentifier(operation.lock))) return {};
      throw new RpcError("not owner", `this client does not hold the lock ${quoted(operation.lock)}`);
    default:
      return tables[name](tableNamed(db, operation.table), operation);
  }
}
