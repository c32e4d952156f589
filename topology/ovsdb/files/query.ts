/** Reads a saved database before it is in the store. A missing table or column reads as empty, whatever the version. */
import type { SavedRow } from "./contents.ts";
import type { SavedDatabase } from "./read.ts";

export function rowsIn(db: SavedDatabase | undefined, table: string): SavedRow[] {
  return [...(db?.tables.get(table)?.values() ?? [])];
}

export function textsIn({ values }: SavedRow, column: string): string[] {
  const value = values.get(column);
  if (value === undefined || value instanceof Map) return [];
  return (value instanceof Set ? [...value] : [value]).map(String);
}

export function textIn(row: SavedRow, column: string): string {
  return textsIn(row, column).at(0) ?? "";
}

export function keyIn({ values }: SavedRow, column: string, key: string): string | undefined {
  const pairs = values.get(column);
  return pairs instanceof Map ? pairs.get(key)?.toString() : undefined;
}

/** The rows of `table` that a column refers to. */
export function targetsIn(db: SavedDatabase | undefined, row: SavedRow, column: string, table: string): SavedRow[] {
  return textsIn(row, column).flatMap((uuid) => db?.tables.get(table)?.get(uuid) ?? []);
}
