import { compareAtoms } from "../ovsdb/datum.ts";
import type { AnyRow, Atom } from "../ovsdb/row.ts";

/** A sorted copy. Each key breaks the ties of the one before. */
export function sortedBy<Item>(items: Iterable<Item>, ...keys: ((item: Item) => Atom)[]): Item[] {
  return Array.from(items).sort((a, b) => keys.reduce((order, key) => order || compareAtoms(key(a), key(b)), 0));
}

export function byName<Row extends { readonly name: string }>(rows: Iterable<Row>): Row[] {
  return sortedBy(rows, (row) => row.name);
}

export function uuidAndName(row: AnyRow & { readonly name: string }): string {
  return `${row._uuid} (${row.name})`;
}

export function pairLines(pairs: ReadonlyMap<string, string>): string[] {
  return Array.from(pairs, ([key, value]) => `${key}=${value}`).sort();
}

/** Cells padded as by printf: a positive width aligns right, and a negative one left. */
export function padded(widths: readonly number[], cells: readonly (string | number)[]): string {
  const pad = (cell: string, width: number = 0): string => (width < 0 ? cell.padEnd(-width) : cell.padStart(width));
  return cells.map((cell, index) => pad(String(cell), widths[index])).join("");
}
