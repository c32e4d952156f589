import type { Source } from "../../../datapath/base/errors.ts";
import type { Database } from "../../ovsdb/database.ts";
import type { AnyRow } from "../../ovsdb/row.ts";
import type { NorthboundTables } from "../../ovsdb/schemas/northbound.ts";
import type { LogicalNetwork } from "../logical-network.ts";

type Name<Tables> = keyof Tables & string;
type Columns<Row> = { readonly [C in Exclude<keyof Row, keyof AnyRow>]?: Row[C] };

/** Writes the rows for a scenario's keys, each with the line that it came from. */
export class RowWriter<Tables extends Record<string, AnyRow>> {
  readonly network: LogicalNetwork;
  private readonly db: Database<Tables>;

  constructor(db: Database<Tables>, network: LogicalNetwork) {
    this.db = db;
    this.network = network;
  }

  insert<T extends Name<Tables>>(table: T, source: Source, values: Columns<Tables[T]>): Tables[T] {
    return this.db.transact(() => this.db.insert(table, values as never), source);
  }

  /** The loader has checked every name, so the row is there if rows are written in the right order. */
  named<T extends Name<Tables>>(table: T, name: string): Tables[T] {
    const row = this.db.find(table, "name" as never, name as never);
    if (!row) throw new Error(`${table} ${name} was used before it was written`);
    return row;
  }

  namedIfAny<T extends Name<Tables>>(table: T, name: string | undefined): Tables[T] | undefined {
    return name === undefined ? undefined : this.named(table, name);
  }
}

export type NorthboundWriter = RowWriter<NorthboundTables>;

type Setting = string | number | boolean | undefined;

/** A map column from the settings that have a value. The author's own `options` have the last word. */
export function settings(
  fromKeys: Readonly<Record<string, Setting>>,
  options: ReadonlyMap<string, string> = new Map(),
): Map<string, string> {
  const given = Object.entries(fromKeys).filter(([, value]) => value !== undefined && value !== "");
  return new Map([...given.map(([key, value]) => [key, String(value)] as const), ...options]);
}
