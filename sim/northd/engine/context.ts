import type { Clock } from "../../../datapath/base/clock.ts";
import type { Warn } from "../../../datapath/base/errors.ts";
import type { Random } from "../../../datapath/base/random.ts";
import type { NorthboundTables } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { SouthboundTables } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Cell, type Graph } from "./cell.ts";
import type { Watched } from "./watched.ts";

/** What every part of northd reads from. */
export interface Context {
  readonly nb: Watched<NorthboundTables>;
  readonly sb: Watched<SouthboundTables>;
  readonly clock: Clock;
  readonly random: Random;
  readonly warn: Warn;
  readonly graph: Graph;
  /** The cells of each derived function, by its argument. */
  readonly cells: Map<unknown, WeakMap<object, Cell<unknown>>>;
}

type Derivation<Key, Value> = (context: Context, key: Key) => Value;

/** Remembers a function's result for each key, until something that it read changes. */
export function derived<Key extends object, Value>(
  compute: Derivation<Key, Value>,
  same?: (a: Value, b: Value) => boolean,
): Derivation<Key, Value> {
  const options = { same };
  return (context, key) => {
    let cells = context.cells.get(compute);
    if (!cells) context.cells.set(compute, (cells = new WeakMap()));
    let cell = cells.get(key) as Cell<Value> | undefined;
    if (!cell) cells.set(key, (cell = new Cell(context.graph, () => compute(context, key), options)));
    return cell.get();
  };
}

/** Like `derived`, for a fact about the whole network. */
export function derivedOnce<Value>(
  compute: (context: Context) => Value,
  same?: (a: Value, b: Value) => boolean,
): (context: Context) => Value {
  const get = derived<Context, Value>(compute, same);
  return (context) => get(context, context);
}

/** Compares lists, maps and plain objects by content, and rows by identity. */
export function sameContent(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b || "_table" in a) return false;
  if (a instanceof Map && b instanceof Map) return sameContent([...a], [...b]);
  const [left, right] = [Object.values(a), Object.values(b)];
  return left.length === right.length && left.every((value, index) => sameContent(value, right[index]));
}

export function sameItems<Item>(a: readonly Item[], b: readonly Item[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}
