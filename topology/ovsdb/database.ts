/**
 * A transactional store with OVSDB's data model (RFC 7047). Edits change rows in place, so a transaction reads its own
 * writes, and a journal undoes them if it fails. Types are checked at each write. What concerns whole rows or several
 * rows (required columns, unique indexes, references, garbage) is settled when the outermost transaction commits.
 */
import type { Source } from "../../datapath/base/errors.ts";
import { checkHeap } from "../../datapath/base/heap.ts";
import { hashText, type Random } from "../../datapath/base/random.ts";
import { summarize } from "./changes.ts";
import type { Column } from "./column.ts";
import { prepareCommit } from "./commit.ts";
import { compareAtoms, sameDatum } from "./datum.ts";
import { type Edit, Journal, putPair, SCAN_LIMIT } from "./journal.ts";
import { layoutOf, type OpenRow, type TableLayout } from "./layout.ts";
import type {
  AnyRow,
  Atom,
  ColumnName,
  Datum,
  DerivedKeys,
  MapKey,
  Member,
  RowChange,
  UntypedRow,
  Values,
} from "./row.ts";
import type { Schema } from "./schema.ts";
import { Table } from "./table.ts";

type Name<Tables> = keyof Tables & string;
type Searchable<Row> = (ColumnName<Row> | "_uuid") & keyof Row;
type Subscriber<Tables> = (changes: readonly RowChange<Tables>[]) => void;

/** A database whose tables and columns are chosen at run time. */
export type UntypedDatabase = Database<Record<string, UntypedRow>>;

function stored(row: AnyRow): OpenRow {
  return row as OpenRow;
}

export class Database<Tables> {
  readonly schema: Schema;
  /** Grows with each transaction that edits something. */
  version = 0;
  private readonly seed: number;
  private readonly tables = new Map<string, Table>();
  private readonly journal = new Journal();
  private subscribers: readonly Subscriber<Tables>[] = [];
  private readonly notices: (readonly RowChange<Tables>[])[] = [];
  private depth = 0;
  private source: Source | undefined = undefined;

  constructor(schema: Schema, random: Random) {
    this.schema = schema;
    this.seed = hashText(schema.name, random.seed);
  }

  get untyped(): UntypedDatabase {
    return this as unknown as UntypedDatabase;
  }

  /** Whether the open transaction has edited anything. */
  get dirty(): boolean {
    return this.journal.edits.length > 0;
  }

  layout(table: string): TableLayout {
    return this.table(table).layout;
  }

  /** A snapshot, in order of creation. */
  rows<T extends Name<Tables>>(table: T): readonly Tables[T][] {
    return this.filled(table).rows() as readonly Tables[T][];
  }

  count(table: Name<Tables>): number {
    return this.filled(table).size;
  }

  first<T extends Name<Tables>>(table: T): Tables[T] | undefined {
    return this.rows(table)[0];
  }

  /** The oldest row whose `column` is `value` or holds it. The first search by a column builds its index. */
  find<T extends Name<Tables>, C extends Searchable<Tables[T]>>(
    table: T,
    column: C,
    value: Member<Tables[T][C]>,
  ): Tables[T] | undefined {
    return this.filled(table)
      .indexOn(column)
      .first(value as Atom) as Tables[T] | undefined;
  }

  findAll<T extends Name<Tables>, C extends Searchable<Tables[T]>>(
    table: T,
    column: C,
    value: Member<Tables[T][C]>,
  ): readonly Tables[T][] {
    return this.filled(table)
      .indexOn(column)
      .all(value as Atom) as readonly Tables[T][];
  }

  /** The rows that have `key` among their `keys`. The first search with `keys` builds its index. */
  findBy<T extends Name<Tables>>(table: T, keys: DerivedKeys<Tables[T]>, key: string): readonly Tables[T][] {
    const index = this.filled(table).indexBy(keys as DerivedKeys<OpenRow>);
    return index.all(key) as readonly Tables[T][];
  }

  hasKey<T extends Name<Tables>>(table: T, keys: DerivedKeys<Tables[T]>, key: string): boolean {
    return this.filled(table)
      .indexBy(keys as DerivedKeys<OpenRow>)
      .has(key);
  }

  /** Those of `members`, the set of some row, that have `key` among their `keys`. */
  findAmong<Row extends AnyRow>(members: readonly Row[], keys: DerivedKeys<Row>, key: string): Row[] {
    if (members.length === 0) return [];
    const index = this.filled(members[0]._table).indexBy(keys as unknown as DerivedKeys<OpenRow>);
    return index.among(key, members as unknown as OpenRow[], (row) =>
      this.journal.includes(members, row),
    ) as unknown as Row[];
  }

  /** The rows of `table` whose `column` refers to `row`. */
  referrers<T extends Name<Tables>>(row: AnyRow, table: T, column: ColumnName<Tables[T]>): readonly Tables[T][] {
    return this.filled(table).indexOn(column).all(row) as readonly Tables[T][];
  }

  /** Calls `fill` before every read of `table`, other than its own reads. */
  defer(table: Name<Tables>, fill: () => void): void {
    this.table(table).fill = fill;
  }

  /** Calls `subscriber` after each commit that changes something. Returns a function that cancels this. */
  subscribe(subscriber: Subscriber<Tables>): () => void {
    this.subscribers = [...this.subscribers, subscriber];
    return () => {
      this.subscribers = this.subscribers.filter((other) => other !== subscriber);
    };
  }

  /** Runs `body` atomically, and gives `source` to the rows that it makes. An edit outside one is its own transaction. */
  transact<Result>(body: () => Result, source?: Source): Result {
    const { journal, source: outerSource } = this;
    const { edits } = journal;
    const savepoint = edits.length;
    let result: Result;
    this.source = source ?? outerSource;
    this.depth++;
    try {
      result = body();
      if (this.depth === 1) prepareCommit(journal, this.tables);
    } catch (error) {
      journal.rollBack(savepoint);
      throw error;
    } finally {
      this.source = outerSource;
      if (--this.depth === 0) journal.clear();
    }
    if (this.depth === 0 && edits.length > 0) this.announce(edits);
    return result;
  }

  /** `uuid` is for a row that already has one, in a file or on the wire. */
  insert<T extends Name<Tables>>(name: T, values: Values<Tables[T]>, uuid?: string): Tables[T] {
    if (this.depth === 0) return this.transact(() => this.insert(name, values, uuid));
    checkHeap();
    const table = this.table(name);
    const row = table.draft(this.source, uuid);
    row._knownUuid = uuid;
    for (const key in values) {
      const column = table.layout.column(key);
      const value = column.admit((values as Record<string, Datum>)[key]);
      if (value !== column.initial) row[key] = value;
    }
    this.journal.insert(table, row);
    return row as Tables[T];
  }

  update<Row extends AnyRow>(row: Row, values: NoInfer<Values<Row>>): void {
    if (this.depth === 0) return this.transact(() => this.update(row, values));
    const { layout } = this.table(row._table);
    for (const key in values) {
      const column = layout.column(key);
      const value = column.admit((values as Record<string, Datum>)[key]);
      if (!sameDatum(value, stored(row)[key])) this.write(row, column, value);
    }
  }

  /** Adds a member to a set, in constant time. */
  add<Row extends AnyRow, C extends ColumnName<Row>>(row: Row, name: C, value: Member<Row[C]>): void {
    if (this.depth === 0) return this.transact(() => this.add(row, name, value));
    const table = this.table(row._table);
    const column = table.layout.column(name);
    const members = row[name] as readonly Atom[];
    const member = value as Atom;
    column.checkAtom(member);
    if (this.journal.includes(members, member)) return;
    column.checkSize(members.length + 1);
    if (members.length === 0 || column.keepsSorted(members.length + 1)) {
      this.write(row, column, [...members, member].sort(compareAtoms));
    } else this.journal.append(table, stored(row), column, member);
  }

  remove<Row extends AnyRow, C extends ColumnName<Row>>(row: Row, name: C, value: Member<Row[C]>): void {
    this.removeAll(row, name, [value]);
  }

  /** Takes members out of a set. What is left is copied, but not checked, counted or indexed again. */
  removeAll<Row extends AnyRow, C extends ColumnName<Row>>(row: Row, name: C, values: readonly Member<Row[C]>[]): void {
    if (this.depth === 0) return this.transact(() => this.removeAll(row, name, values));
    const table = this.table(row._table);
    const column = table.layout.column(name);
    const members = row[name] as readonly Atom[];
    const gone = new Set((values as readonly Atom[]).filter((value) => this.journal.includes(members, value)));
    if (gone.size === 0) return;
    const kept =
      values.length === 1
        ? members.toSpliced(members.indexOf(values[0] as Atom), 1)
        : members.filter((member) => !gone.has(member));
    if (column.keepsSorted(kept.length)) this.write(row, column, kept.sort(compareAtoms));
    else this.journal.shrink(table, stored(row), column, kept, [...gone]);
  }

  /** Sets a key of a map, or removes it when `value` is undefined. */
  setKey<Row extends AnyRow, C extends ColumnName<Row>>(
    row: Row,
    name: C,
    key: MapKey<Row[C]>,
    value: Member<Row[C]> | undefined,
  ): void {
    if (this.depth === 0) return this.transact(() => this.setKey(row, name, key, value));
    const pairs = row[name] as ReadonlyMap<Atom, Atom>;
    const pair = [key as Atom, value as Atom | undefined] as const;
    const table = this.table(row._table);
    const column = table.layout.column(name);
    if (pairs.get(pair[0]) === value) return;
    if (pair[1] !== undefined) column.checkPair(pairs, pair[0], pair[1]);
    // While a commit is being announced, subscribers may still ask what the map held before it.
    if (pairs.size > SCAN_LIMIT && !column.refers && this.notices.length === 0) {
      return this.journal.setKey(table, stored(row), column, pair);
    }
    const copy = new Map(pairs);
    putPair(copy, pair);
    this.write(row, column, copy.size > 0 ? copy : column.initial);
  }

  delete(row: AnyRow): void {
    if (this.depth === 0) return this.transact(() => this.delete(row));
    if (!row._deleted) this.journal.delete(this.table(row._table), stored(row));
  }

  private table(name: string): Table {
    let table = this.tables.get(name);
    if (!table) this.tables.set(name, (table = new Table(layoutOf(this.schema, name), hashText(name, this.seed))));
    return table;
  }

  private filled(name: string): Table {
    const table = this.table(name);
    if (table.fill) table.refill();
    return table;
  }

  /** Stores a value that is already checked. */
  private write(row: AnyRow, column: Column, value: Datum): void {
    if (this.depth === 0) this.transact(() => this.write(row, column, value));
    else this.journal.write(this.table(row._table), stored(row), column, value);
  }

  /** A subscriber may itself transact. Its notices then wait their turn, so that all hear of commits in order. */
  private announce(edits: readonly Edit[]): void {
    this.version++;
    if (this.subscribers.length === 0) return;
    const changes = summarize(edits) as RowChange<Tables>[];
    if (changes.length === 0 || this.notices.push(changes) > 1) return;
    try {
      for (const notice of this.notices) for (const subscriber of this.subscribers) subscriber(notice);
    } finally {
      this.notices.length = 0;
    }
  }
}
