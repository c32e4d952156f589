/** Reads values in the syntax of "Database Values" in ovs-vsctl(8). */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Column } from "../../ovsdb/column.ts";
import type { AnyRow, Atom, Datum } from "../../ovsdb/row.ts";
import type { AtomType } from "../../ovsdb/schema.ts";
import { isUuid } from "../../ovsdb/uuid.ts";
import type { GenericCall } from "./names.ts";
import { SymbolTable } from "./symbols.ts";

/** How many integers a range such as `1-100` may stand for. */
const MAX_RANGE_SIZE = 4096;

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|(?:[^:=, [\]{}!<>"\\]|\\.)(?:[^:=, [\]{}!<>\\]+|\\.)*/sy;
const QUOTING = `Put a string that has punctuation or spaces in double quotes, inside single quotes: '"a:b c"'.`;

/** The name or value at `offset`, still in its double quotes if it has them, and where it ends. */
export function tokenAt(text: string, offset: number): [token: string, end: number] {
  TOKEN.lastIndex = offset;
  const token = TOKEN.exec(text)?.[0];
  if (token !== undefined) {
    return [token.startsWith('"') ? token : token.replace(/\\(.)/gs, "$1"), offset + token.length];
  }
  if (text[offset] === '"') throw new InputError(`${text}: a double quote is never closed`);
  if (offset >= text.length)
    throw new InputError(`${JSON.stringify(text)} ends where a value should be`, { hint: QUOTING });
  throw new InputError(`${text}: unexpected "${text[offset]}"`, { hint: QUOTING });
}

export function symbolsOf({ line, db }: GenericCall): SymbolTable {
  return (line.symbols ??= new SymbolTable(db.untyped));
}

function parseString(token: string): string {
  if (token === "") throw new InputError("a value is missing", { hint: `Write an empty string as '""'.` });
  if (!token.startsWith('"')) return token;
  try {
    return JSON.parse(token) as string;
  } catch {
    throw new InputError(`${token} is not a valid quoted string`, { hint: "Quotes and escapes follow JSON." });
  }
}

function parseReference(call: GenericCall, token: string, { refTable }: AtomType): Atom {
  if (token.startsWith("@")) {
    const row = symbolsOf(call).use(call, token, refTable);
    return refTable ? row : row._uuid;
  }
  if (!isUuid(token)) {
    const hint = `To refer to a row by name, begin the line with "--id=@x get ${refTable} ${token} --" and write @x.`;
    throw new InputError(`"${token}" is not a UUID`, { hint: refTable && hint });
  }
  const uuid = token.toLowerCase();
  if (!refTable) return uuid;
  // A search or a removal may name a row that does not exist.
  const missing: AnyRow = { _uuid: uuid, _table: refTable, _source: undefined, _deleted: true, _serial: -1 };
  return call.db.untyped.find(refTable, "_uuid", uuid) ?? missing;
}

export function parseAtom(call: GenericCall, token: string, type: AtomType): Atom {
  switch (type.kind) {
    case "string":
      return parseString(token);
    case "uuid":
      return parseReference(call, token, type);
    case "boolean":
      if (/^(?:true|yes|on|1)$/.test(token)) return true;
      if (/^(?:false|no|off|0)$/.test(token)) return false;
      throw new InputError(`"${token}" is not true or false`);
    case "integer":
      if (/^[+-]?\d+$/.test(token) && Number.isSafeInteger(Number(token))) return Number(token);
      throw new InputError(`"${token}" is not a decimal integer of at most 53 bits`);
    case "real":
      if (token.trim() !== "" && Number.isFinite(Number(token))) return Number(token);
      throw new InputError(`"${token}" is not a number`);
  }
}

function parseMembers(call: GenericCall, token: string, type: AtomType): Atom[] {
  const range = type.kind === "integer" ? /^(-?\d+)-(-?\d+)$/.exec(token) : null;
  if (!range) return [parseAtom(call, token, type)];
  const first = Number(range[1]);
  const length = Number(range[2]) - first + 1;
  if (!(length >= 1 && length <= MAX_RANGE_SIZE)) {
    throw new InputError(`the range ${token} must rise, and hold at most ${MAX_RANGE_SIZE} numbers`);
  }
  return Array.from({ length }, (_, index) => first + index);
}

/** The members of a set, with no values, or the pairs of a map. */
export type Entries = Map<Atom, Atom | undefined>;

function skipSpaces(text: string, offset: number): number {
  while (text[offset] === " ") offset++;
  return offset;
}

export function parseEntries(call: GenericCall, text: string, key: AtomType, value?: AtomType): Entries {
  const [opening, closing] = value ? "{}" : "[]";
  const trimmed = text.trim();
  const enclosed = trimmed.startsWith(opening);
  if (enclosed && !trimmed.endsWith(closing)) throw new InputError(`${text}: the closing "${closing}" is missing`);
  if (trimmed === "") throw new InputError("a value is missing", { hint: `Write ${opening}${closing} or '""'.` });
  const end = enclosed ? trimmed.length - 1 : trimmed.length;
  const entries: Entries = new Map();
  for (let offset = skipSpaces(trimmed, enclosed ? 1 : 0); offset < end; offset = skipSpaces(trimmed, offset)) {
    let keyToken: string;
    let valueToken = "";
    [keyToken, offset] = tokenAt(trimmed, offset);
    if (value) {
      offset = skipSpaces(trimmed, offset);
      if (trimmed[offset] !== "=") throw new InputError(`${text}: expected "=" after ${keyToken}`, { hint: QUOTING });
      [valueToken, offset] = tokenAt(trimmed, skipSpaces(trimmed, offset + 1));
    }
    for (const member of parseMembers(call, keyToken, key)) {
      if (entries.has(member)) throw new InputError(`${text}: ${keyToken} appears twice`);
      entries.set(member, value && parseAtom(call, valueToken, value));
    }
    offset = skipSpaces(trimmed, offset);
    if (trimmed[offset] === ",") offset++;
  }
  return entries;
}

/** Entries in the form that `column` holds. */
export function toDatum(column: Column, entries: Entries): Datum {
  if (entries.size > column.type.max) {
    throw column.error(`it holds at most ${column.type.max}, but ${entries.size} values are given`, QUOTING);
  }
  if (entries.size < column.type.min) throw column.error(`it needs at least ${column.type.min} value(s)`);
  if (column.shape === "map") return entries as Map<Atom, Atom>;
  const members = Array.from(entries.keys());
  return column.shape === "set" ? members : members[0];
}
