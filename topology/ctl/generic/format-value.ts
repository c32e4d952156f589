/** Prints values as Open vSwitch's tools do. */
import { compareAtoms, isMap, keysOf } from "../../ovsdb/datum.ts";
import type { Atom, Datum } from "../../ovsdb/row.ts";
import type { AtomType, ColumnType } from "../../ovsdb/schema.ts";
import { isUuid } from "../../ovsdb/uuid.ts";

function needsQuotes(text: string): boolean {
  return !/^[A-Za-z_][\w.-]*$/.test(text) || text === "true" || text === "false" || isUuid(text);
}

function plain(atom: Atom): string {
  return typeof atom === "object" ? atom._uuid : String(atom);
}

export function formatAtom(atom: Atom, type: AtomType): string {
  return type.kind === "string" && needsQuotes(atom as string) ? JSON.stringify(atom) : plain(atom);
}

/** Each member or pair, in OVSDB's order. */
function entriesOf<Item>(datum: Datum, type: ColumnType, convert: (atom: Atom, type: AtomType) => Item): Item[][] {
  return keysOf(datum)
    .toSorted(compareAtoms)
    .map((key) => {
      const first = convert(key, type.key);
      return isMap(datum) ? [first, convert(datum.get(key) as Atom, type.value as AtomType)] : [first];
    });
}

export function formatDatum(datum: Datum, type: ColumnType): string {
  const items = entriesOf(datum, type, formatAtom).map((entry) => entry.join("="));
  if (type.value) return `{${items.join(", ")}}`;
  return type.max > 1 || items.length === 0 ? `[${items.join(", ")}]` : items[0];
}

export function formatBare(datum: Datum, type: ColumnType): string {
  return entriesOf(datum, type, plain)
    .map((entry) => entry.join("="))
    .join(" ");
}
