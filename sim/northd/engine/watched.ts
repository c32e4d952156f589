import type { Database } from "../../../topology/ovsdb/database.ts";
import { difference } from "../../../topology/ovsdb/datum.ts";
import type { AnyRow, Change, ColumnName, Member, UntypedRow } from "../../../topology/ovsdb/row.ts";
import { type Graph, Readers } from "./cell.ts";

type Name<Tables> = keyof Tables & string;

/** Status that northd writes back. A change to it concerns only those who asked for that very column. */
const STATUS_COLUMN = "up";
const ANY_ROW = Symbol("any row");

interface TableReaders {
  /** By row, and under `ANY_ROW` for the list of rows. */
  readonly rows: Readers;
  /** For each column, by row, and under `ANY_ROW` for the whole column. */
  readonly columns: Map<string, Readers>;
  /** For each column, by the value that was searched for. */
  readonly searches: Map<string, Readers>;
}

function readersOf(byColumn: Map<string, Readers>, column: string): Readers {
  let readers = byColumn.get(column);
  if (!readers) byColumn.set(column, (readers = new Readers()));
  return readers;
}

function members(datum: unknown): readonly unknown[] {
  if (datum instanceof Map) return [...datum.values()];
  return Array.isArray(datum) ? datum : [datum];
}

function changedMembers(before: unknown, after: unknown): Iterable<unknown> {
  if (!Array.isArray(after)) return [...members(before), ...members(after)];
  return difference(members(before), after);
}

/** A database whose reads are remembered, so that a change invalidates exactly the cells that it concerns. */
export class Watched<Tables> {
  /** For writes, and for reads that should not be remembered. */
  readonly db: Database<Tables>;
  private readonly graph: Graph;
  private readonly tables = new Map<string, TableReaders>();

  constructor(db: Database<Tables>, graph: Graph) {
    this.db = db;
    this.graph = graph;
    db.subscribe((changes) => {
      for (const change of changes) this.notice(change as unknown as Change<UntypedRow>);
    });
  }

  /** Depends on which rows there are, and on the named columns in all of them. */
  rows<T extends Name<Tables>>(table: T, ...columns: ColumnName<Tables[T]>[]): readonly Tables[T][] {
    const readers = this.readers(table);
    readers.rows.add(ANY_ROW, this.graph.running);
    for (const column of columns) readersOf(readers.columns, column).add(ANY_ROW, this.graph.running);
    return this.db.rows(table);
  }

  /** Depends on all of the row's columns, though not on those of rows that it refers to. */
  watch<Row extends AnyRow>(row: Row): Row {
    this.readers(row._table).rows.add(row, this.graph.running);
    return row;
  }

  watchAll<Row extends AnyRow>(rows: readonly Row[]): Row[] {
    return rows.map((row) => this.watch(row));
  }

  get<Row extends AnyRow, C extends ColumnName<Row>>(row: Row, column: C): Row[C] {
    readersOf(this.readers(row._table).columns, column).add(row, this.graph.running);
    return row[column];
  }

  /** Depends on which row is found, not on its other columns. */
  find<T extends Name<Tables>, C extends ColumnName<Tables[T]>>(
    table: T,
    column: C,
    value: Member<Tables[T][C]>,
  ): Tables[T] | undefined {
    readersOf(this.readers(table).searches, column).add(value, this.graph.running);
    return this.db.find(table, column, value);
  }

  findAll<T extends Name<Tables>, C extends ColumnName<Tables[T]>>(
    table: T,
    column: C,
    value: Member<Tables[T][C]>,
  ): readonly Tables[T][] {
    readersOf(this.readers(table).searches, column).add(value, this.graph.running);
    return this.db.findAll(table, column, value);
  }

  private readers(table: string): TableReaders {
    let readers = this.tables.get(table);
    if (!readers) this.tables.set(table, (readers = { rows: new Readers(), columns: new Map(), searches: new Map() }));
    return readers;
  }

  private notice({ table, row, kind, old }: Change<UntypedRow>): void {
    const readers = this.tables.get(table);
    if (!readers) return;
    if (kind !== "update") return this.noticeArrivalOrDeparture(readers, row);
    for (const column in old) {
      if (column !== STATUS_COLUMN) readers.rows.invalidate(row);
      readers.columns.get(column)?.invalidate(row);
      readers.columns.get(column)?.invalidate(ANY_ROW);
      const searches = readers.searches.get(column);
      if (searches) for (const member of changedMembers(old[column], row[column])) searches.invalidate(member);
    }
  }

  private noticeArrivalOrDeparture({ rows, columns, searches }: TableReaders, row: UntypedRow): void {
    rows.invalidate(ANY_ROW);
    if (row._deleted) {
      rows.invalidate(row);
      columns.forEach((readers) => readers.invalidate(row));
    }
    searches.forEach((readers, column) => members(row[column]).forEach((member) => readers.invalidate(member)));
  }
}
