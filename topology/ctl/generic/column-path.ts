import { InputError } from "../../../datapath/base/errors.ts";
import type { Column } from "../../ovsdb/column.ts";
import type { TableLayout } from "../../ovsdb/layout.ts";
import type { Atom } from "../../ovsdb/row.ts";
import { columnNamed, type GenericCall } from "./names.ts";
import { parseAtom, tokenAt } from "./parse-value.ts";

interface ColumnPath {
  readonly column: Column;
  readonly key: Atom | undefined;
  /** What follows, such as `=VALUE`. */
  readonly rest: string;
}

/** Reads the `COLUMN[:KEY]` that begins a word. */
export function parseColumnPath(call: GenericCall, table: TableLayout, word: string): ColumnPath {
  const [name, end] = tokenAt(word, 0);
  const column = columnNamed(table, name);
  if (word[end] !== ":") return { column, key: undefined, rest: word.slice(end) };
  if (column.shape !== "map") throw new InputError(`${column.name} is not a map, so it has no keys`);
  const [key, keyEnd] = tokenAt(word, end + 1);
  return { column, key: parseAtom(call, key, column.type.key), rest: word.slice(keyEnd) };
}
