import type { Column } from "../../../topology/ovsdb/column.ts";
import type { TableLayout } from "../../../topology/ovsdb/layout.ts";
import type { UntypedRow } from "../../../topology/ovsdb/row.ts";
import { arrayOf, quoted, RpcError, syntaxError } from "../json-rpc.ts";
import { columnNamed, read, VERSION_COLUMN } from "./columns.ts";
import { hasEntry, type NamedUuids, parsePlain, type Plain, samePlain, toPlain } from "./values.ts";

export interface Condition {
  holds(row: UntypedRow): boolean;
  /** A search of an index that finds just the rows for which it holds. */
  readonly search?: { readonly column: string; readonly value: string } | undefined;
}

const ORDERS = new Map<unknown, (a: number, b: number) => boolean>([
  ["<", (a, b) => a < b],
  ["<=", (a, b) => a <= b],
  [">", (a, b) => a > b],
  [">=", (a, b) => a >= b],
]);

const RELATIONS = new Map<unknown, (held: Plain, given: Plain) => boolean>([
  ["==", samePlain],
  ["!=", (held, given) => !samePlain(held, given)],
  ["includes", (held, given) => [...given].every(([key, value]) => hasEntry(held, key, value))],
  ["excludes", (held, given) => ![...given].some(([key, value]) => hasEntry(held, key, value))],
]);

export function parseConditions(table: TableLayout, json: unknown, named?: NamedUuids): Condition[] {
  return arrayOf(json, "where").map((clause) => parseCondition(table, clause, named));
}

function parseCondition(table: TableLayout, json: unknown, named: NamedUuids | undefined): Condition {
  if (typeof json === "boolean") return { holds: () => json };
  if (!Array.isArray(json) || json.length !== 3) throw syntaxError("a condition is [column, function, value]", json);
  const [name, operator, value] = json as unknown[];
  const column = columnNamed(table, name);
  const { type, shape } = column;
  const order = ORDERS.get(operator);
  if (order) {
    if (type.max > 1 || (type.key.kind !== "integer" && type.key.kind !== "real")) {
      throw syntaxError(`${quoted(operator)} compares numbers, and ${column.name} is not one`, json);
    }
    const [bound] = parsePlain(value, column).keys();
    return { holds: ({ [column.name]: held }) => typeof held === "number" && order(held, bound as number) };
  }
  const relation = RELATIONS.get(operator);
  if (!relation) throw new RpcError("unknown function", `there is no function ${quoted(operator)}`);
  const isLoose = shape !== "scalar" && (operator === "includes" || operator === "excludes");
  const max = operator === "excludes" ? Infinity : type.max;
  const given = parsePlain(value, column, named, isLoose ? { min: 0, max } : {});
  return {
    holds: (row) => relation(toPlain(read(row, column)), given),
    search: operator === "==" ? searchFor(column, given) : undefined,
  };
}

function searchFor(column: Column, given: Plain): Condition["search"] {
  const [value] = given.keys();
  const isIndexable = column.type.max === 1 && !column.refers && column !== VERSION_COLUMN;
  return isIndexable && typeof value === "string" ? { column: column.name, value } : undefined;
}
