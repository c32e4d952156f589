import type { Column } from "../../../topology/ovsdb/column.ts";
import type { TableLayout } from "../../../topology/ovsdb/layout.ts";
import { arrayOf, quoted, RpcError, syntaxError } from "../json-rpc.ts";
import { columnNamed } from "./columns.ts";
import { hasEntry, isTagged, type NamedUuids, parseAtom, parsePlain, type Plain } from "./values.ts";

export interface Mutation {
  readonly column: Column;
  /** What an insertion adds. A large set takes those without being copied. */
  readonly added?: Plain;
  apply(held: Plain): Plain;
}

/** No column of these schemas holds reals, so division is that of integers. */
const ARITHMETIC = new Map<unknown, (a: number, b: number) => number>([
  ["+=", (a, b) => a + b],
  ["-=", (a, b) => a - b],
  ["*=", (a, b) => a * b],
  ["/=", (a, b) => (a - (a % b)) / b],
  ["%=", (a, b) => a % b],
]);

export function checkMutable({ name, type }: Column, table: TableLayout): void {
  if (type.immutable) throw new RpcError("constraint violation", `${table.name} column ${name} cannot change`);
}

export function parseMutations(table: TableLayout, json: unknown, named: NamedUuids): Mutation[] {
  return arrayOf(json, "mutations").map((mutation) => parseMutation(table, mutation, named));
}

function parseMutation(table: TableLayout, json: unknown, named: NamedUuids): Mutation {
  if (!Array.isArray(json) || json.length !== 3) throw syntaxError("a mutation is [column, mutator, value]", json);
  const [name, mutator, value] = json as unknown[];
  const column = columnNamed(table, name);
  const { type, shape } = column;
  checkMutable(column, table);
  const mismatch = (): RpcError => syntaxError(`${quoted(mutator)} does not apply to ${column.name}`, json);
  const calculate = ARITHMETIC.get(mutator);
  if (calculate) {
    if (shape === "map" || type.key.kind !== "integer") throw mismatch();
    const operand = parseAtom(value, type.key) as number;
    return { column, apply: (held) => calculateEach(held, (member) => calculate(member, operand)) };
  }
  if (mutator !== "insert" && mutator !== "delete") {
    throw new RpcError("unknown mutator", `there is no mutator ${quoted(mutator)}`);
  }
  if (shape === "scalar") throw mismatch();
  if (mutator === "insert") {
    const added = parsePlain(value, column, named, { min: 0 });
    return { column, added, apply: (held) => new Map([...held, ...added, ...held]) };
  }
  const isByKey = !isTagged(value, "map");
  const gone = parsePlain(value, column, named, { value: isByKey ? undefined : type.value, min: 0, max: Infinity });
  return {
    column,
    apply: (held) => new Map([...held].filter(([key, each]) => !hasEntry(gone, key, isByKey ? undefined : each))),
  };
}

function calculateEach(held: Plain, calculate: (member: number) => number): Plain {
  const results: Plain = new Map();
  for (const member of held.keys()) {
    const result = calculate(member as number);
    if (Number.isNaN(result)) throw new RpcError("domain error", "division by zero");
    if (!Number.isSafeInteger(result)) throw new RpcError("range error", "the result needs more than 53 bits");
    results.set(result, undefined);
  }
  if (results.size === held.size) return results;
  throw new RpcError("constraint violation", "the result has the same member twice");
}
