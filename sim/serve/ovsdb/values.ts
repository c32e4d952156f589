/**
 * Values in the notation of RFC 7047, section 5.1. On the wire a reference is a UUID that may lead nowhere, so
 * requests are read, compared and mutated as plain values, and meet rows only when they are stored.
 */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Column } from "../../../topology/ovsdb/column.ts";
import { isMap, keysOf } from "../../../topology/ovsdb/datum.ts";
import { datumJson } from "../../../topology/ovsdb/files/json.ts";
import type { Atom, Datum } from "../../../topology/ovsdb/row.ts";
import type { AtomType, ColumnType } from "../../../topology/ovsdb/schema.ts";
import { isUuid } from "../../../topology/ovsdb/uuid.ts";
import { arrayOf, quoted, RpcError, syntaxError } from "../json-rpc.ts";

export type PlainAtom = string | number | boolean;

/** A value of any column. The members of a set are keys without a value. */
export type Plain = Map<PlainAtom, PlainAtom | undefined>;

/** Gives the UUID that a transaction calls by a name. */
export type NamedUuids = (name: string) => string;

/** C clients refuse a whole message that holds one of these, so no client may store one. */
const UNSENDABLE = /[\0\p{Cs}]/u;

function plainAtom(atom: Atom): PlainAtom {
  return typeof atom === "object" ? atom._uuid : atom;
}

export function toPlain(datum: Datum): Plain {
  const plain: Plain = new Map();
  if (isMap(datum)) for (const [key, value] of datum) plain.set(plainAtom(key), plainAtom(value));
  else for (const member of keysOf(datum)) plain.set(plainAtom(member), undefined);
  return plain;
}

export function hasEntry(plain: Plain, key: PlainAtom, value: PlainAtom | undefined): boolean {
  return plain.has(key) && plain.get(key) === value;
}

export function samePlain(a: Plain, b: Plain): boolean {
  return a.size === b.size && [...a].every(([key, value]) => hasEntry(b, key, value));
}

export function isTagged(json: unknown, tag: string): json is readonly [string, unknown] {
  return Array.isArray(json) && json.length === 2 && json[0] === tag;
}

export function parseUuid(json: unknown): string {
  if (typeof json === "string" && isUuid(json)) return json.toLowerCase();
  throw syntaxError("expected a UUID", json);
}

export function parseAtom(json: unknown, { kind }: AtomType, named?: NamedUuids): PlainAtom {
  if (kind === "uuid") {
    if (isTagged(json, "uuid")) return parseUuid(json[1]);
    if (named && isTagged(json, "named-uuid") && typeof json[1] === "string") return named(json[1]);
  } else if (kind === "integer") {
    if (Number.isSafeInteger(json)) return json as number;
    if (Number.isInteger(json)) throw new RpcError("range error", `${quoted(json)} needs more than 53 bits`);
  } else if (typeof json === (kind === "real" ? "number" : kind)) {
    if (typeof json !== "string" || !UNSENDABLE.test(json)) return json as PlainAtom;
    throw syntaxError("a string cannot hold a null character or half of a surrogate pair", json);
  }
  throw syntaxError(`expected ${kind}`, json);
}

function allowed(atom: PlainAtom, type: AtomType, column: Column): PlainAtom {
  try {
    if (type.kind !== "uuid") column.checkAtom(atom, type);
    return atom;
  } catch (error) {
    throw error instanceof InputError ? new RpcError("constraint violation", error.message) : error;
  }
}

/** Conditions and mutations take values whose `shape` is looser than their column's. */
export function parsePlain(json: unknown, column: Column, named?: NamedUuids, shape?: Partial<ColumnType>): Plain {
  const { key, value, min, max } = { ...column.type, ...shape };
  const read = (item: unknown, type: AtomType): PlainAtom => allowed(parseAtom(item, type, named), type, column);
  if (value && !isTagged(json, "map")) throw syntaxError('expected ["map", <array>]', json);
  const items = isTagged(json, value ? "map" : "set") ? arrayOf(json[1], "a set or a map") : [json];
  if (items.length < min || items.length > max) {
    throw syntaxError(`the value has ${items.length} members, and must have from ${min} to ${max}`, json);
  }
  const plain: Plain = new Map();
  for (const item of items) {
    if (!value) plain.set(read(item, key), undefined);
    else if (Array.isArray(item) && item.length === 2) {
      plain.set(read(item[0], key), read(item[1], value));
    } else throw syntaxError("expected a pair", item);
  }
  if (plain.size === items.length) return plain;
  throw new RpcError("ovsdb error", value ? "map contains duplicate key" : "set contains duplicate");
}

export function plainJson(plain: Plain, type: ColumnType): unknown {
  return datumJson(type.value ? (plain as ReadonlyMap<Atom, Atom>) : [...plain.keys()], type);
}

/** The form in which update2 says how a column changed. */
export function differenceJson(before: Datum, after: Datum, type: ColumnType): unknown {
  if (type.max === 1) return datumJson(after, type);
  const difference = toPlain(after);
  for (const [key, value] of toPlain(before)) {
    if (!difference.has(key)) difference.set(key, value);
    else if (difference.get(key) === value) difference.delete(key);
  }
  return plainJson(difference, type);
}
