/** The conditions of `find` and `wait-until`. */
import { InputError } from "../../../datapath/base/errors.ts";
import { compareAtoms, isMap, keysOf } from "../../ovsdb/datum.ts";
import type { TableLayout } from "../../ovsdb/layout.ts";
import type { Atom, Datum, UntypedRow } from "../../ovsdb/row.ts";
import { parseColumnPath } from "./column-path.ts";
import type { GenericCall } from "./names.ts";
import { type Entries, parseEntries } from "./parse-value.ts";

/** Smaller sets come first, then sets are ordered by their keys, then by their values. */
function compare(a: Entries, b: Entries): number {
  if (a.size !== b.size) return a.size - b.size;
  const [left, right] = [a, b].map((entries) => {
    const keys = Array.from(entries.keys()).sort(compareAtoms);
    return [...keys, ...keys.map((key) => entries.get(key) ?? 0)];
  });
  return left.reduce<number>((order, atom, index) => order || compareAtoms(atom, right[index]), 0);
}

function shared(a: Entries, b: Entries): number {
  return Array.from(a).filter(([key, value]) => b.has(key) && b.get(key) === value).length;
}

const RELATIONS: Readonly<Record<string, (a: Entries, b: Entries) => boolean>> = {
  "=": (a, b) => compare(a, b) === 0,
  "!=": (a, b) => compare(a, b) !== 0,
  "<": (a, b) => compare(a, b) < 0,
  ">": (a, b) => compare(a, b) > 0,
  "<=": (a, b) => compare(a, b) <= 0,
  ">=": (a, b) => compare(a, b) >= 0,
  "{=}": (a, b) => compare(a, b) === 0,
  "{!=}": (a, b) => compare(a, b) !== 0,
  "{<}": (a, b) => a.size < b.size && shared(a, b) === a.size,
  "{>}": (a, b) => a.size > b.size && shared(a, b) === b.size,
  "{<=}": (a, b) => shared(a, b) === a.size,
  "{>=}": (a, b) => shared(a, b) === b.size,
  "{in}": (a, b) => shared(a, b) === a.size,
  "{not-in}": (a, b) => shared(a, b) === 0,
};

export function entriesOf(datum: Datum): Entries {
  return isMap(datum) ? new Map(datum) : new Map(keysOf(datum).map((member) => [member, undefined]));
}

export function parseCondition(call: GenericCall, table: TableLayout, word: string): (row: UntypedRow) => boolean {
  const { column, key, rest } = parseColumnPath(call, table, word);
  const operators = Object.keys(RELATIONS);
  const operator = operators.findLast((candidate) => rest.startsWith(candidate));
  if (operator === undefined) {
    throw new InputError(`${word} has no operator`, { hint: `Follow the column with one of ${operators.join(" ")}.` });
  }
  const holds = RELATIONS[operator];
  const text = rest.slice(operator.length);
  if (key === undefined) {
    const wanted = parseEntries(call, text, column.type.key, column.type.value);
    for (const member of wanted.keys()) column.checkAtom(member);
    return (row) => holds(entriesOf(row[column.name]), wanted);
  }
  const wanted = parseEntries(call, text, column.type.value ?? column.type.key);
  return (row) => {
    const value = (row[column.name] as ReadonlyMap<Atom, Atom>).get(key);
    // To a set operator, a missing key is the empty set. Every other operator fails on it.
    return (value !== undefined || operator.startsWith("{")) && holds(entriesOf(value), wanted);
  };
}
