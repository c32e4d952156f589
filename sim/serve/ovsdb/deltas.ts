/** The net effect of several transactions. Rows change in place, so what is kept is how each one was before. */
import type { Change, UntypedRow } from "../../../topology/ovsdb/row.ts";
import { retireVersion } from "./columns.ts";

export interface Delta {
  /** It owns the columns that have changed, and inherits the others from the row. Nothing if the row is new. */
  readonly before: UntypedRow | undefined;
  /** It may have been deleted. */
  row: UntypedRow;
}

/** By table and UUID. */
export type Deltas = Map<string, Delta>;

export function addChange(deltas: Deltas, { row, kind, old }: Change<UntypedRow>): void {
  const before = add(deltas, row, kind === "insert" ? undefined : row, old);
  if (before && kind === "update") retireVersion(row, before);
}

export function mergeDeltas(inOrder: readonly Deltas[]): Deltas {
  const merged: Deltas = new Map();
  for (const deltas of inOrder) {
    for (const { before, row } of deltas.values()) add(merged, row, before && Object.getPrototypeOf(before), before);
  }
  return merged;
}

/** `former` is the row that had the UUID. A client may delete one row and give its UUID to another. */
function add(
  deltas: Deltas,
  row: UntypedRow,
  former: UntypedRow | undefined,
  old: Partial<UntypedRow> = {},
): UntypedRow | undefined {
  const key = `${row._table} ${row._uuid}`;
  const delta = deltas.get(key) ?? { before: former && (Object.create(former) as UntypedRow), row };
  const { before } = delta;
  delta.row = row;
  deltas.set(key, delta);
  if (!before || Object.getPrototypeOf(before) !== former) return undefined;
  for (const column of Object.keys(old)) {
    if (!Object.hasOwn(before, column)) Object.assign(before, { [column]: old[column] });
  }
  return before;
}
