/** Schemas and values in the notation of RFC 7047, which files and the wire share. */
import { compareAtoms, isMap, isSet } from "../datum.ts";
import type { Atom, Datum } from "../row.ts";
import type { AtomType, ColumnType, Schema, TableSchema } from "../schema.ts";

export type JsonObject = Readonly<Record<string, unknown>>;

export function isObject(json: unknown): json is JsonObject {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}

function mapValues<Value>(values: Readonly<Record<string, Value>>, convert: (value: Value) => object): object {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, convert(value)]));
}

function atomTypeJson({ kind, choices, min, max, refTable, weak }: AtomType): unknown {
  const bound = kind === "string" ? "Length" : kind === "real" ? "Real" : "Integer";
  const limits = {
    enum: choices && (choices.length === 1 ? choices[0] : ["set", choices]),
    [`min${bound}`]: min,
    [`max${bound}`]: max === Infinity ? undefined : max,
    refTable,
    refType: weak ? "weak" : undefined,
  };
  return Object.values(limits).every((limit) => limit === undefined) ? kind : { type: kind, ...limits };
}

function columnJson({ key, value, min, max, immutable, ephemeral }: ColumnType): object {
  const size = { min: min === 1 ? undefined : min, max: max === 1 ? undefined : max === Infinity ? "unlimited" : max };
  const type = { key: atomTypeJson(key), value: value && atomTypeJson(value), ...size };
  const isBare = typeof type.key === "string" && !value && min === 1 && max === 1;
  return { type: isBare ? type.key : type, mutable: immutable ? false : undefined, ephemeral };
}

function tableJson({ columns, root, maxRows, unique }: TableSchema): object {
  return { columns: mapValues(columns, columnJson), isRoot: root, maxRows, indexes: unique };
}

/** For `JSON.stringify`, which leaves out the members that are undefined. */
export function schemaJson({ name, version, tables }: Schema): object {
  return { name, version, tables: mapValues(tables, (declare) => tableJson(declare())) };
}

function atomJson(atom: Atom, { kind }: AtomType): unknown {
  return kind === "uuid" ? ["uuid", typeof atom === "object" ? atom._uuid : atom] : atom;
}

export function datumJson(datum: Datum, { key, value }: ColumnType): unknown {
  if (isMap(datum)) {
    const pairs = [...datum].sort(([a], [b]) => compareAtoms(a, b));
    return ["map", pairs.map((pair) => [atomJson(pair[0], key), atomJson(pair[1], value as AtomType)])];
  }
  const members = isSet(datum) ? datum.toSorted(compareAtoms) : datum === undefined ? [] : [datum];
  return members.length === 1 ? atomJson(members[0], key) : ["set", members.map((member) => atomJson(member, key))];
}
