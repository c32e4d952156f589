/**
 * The only code that changes rows. Each edit takes effect at once, keeps the indexes and the counts of strong
 * references right, and leaves an entry from which it can be undone, checked at commit, and announced.
 *
 * A set's array only ever grows in place: any other change replaces it. So an array and a length are enough to
 * remember a set, however large it is. A large map changes in place too, one key at a time.
 */
import type { Column } from "./column.ts";
import { isMap, isSet } from "./datum.ts";
import type { OpenRow } from "./layout.ts";
import type { Atom, Datum } from "./row.ts";
import type { AtomType } from "./schema.ts";
import type { Table } from "./table.ts";

export interface Edit {
  readonly kind: "insert" | "delete" | "write" | "append" | "key";
  readonly table: Table;
  readonly row: OpenRow;
  readonly column: Column | undefined;
  readonly former: Datum;
  /** For an append, how long `former` was. */
  readonly length: number;
  /** For a key of the map `former`, the key and the value that it had. */
  readonly pair?: Pair;
}

type Pair = readonly [key: Atom, value: Atom | undefined];

export function putPair(pairs: Map<Atom, Atom>, [key, value]: Pair): void {
  if (value === undefined) pairs.delete(key);
  else pairs.set(key, value);
}

/** Smaller sets are searched member by member, and smaller maps are copied. */
export const SCAN_LIMIT = 128;

export class Journal {
  edits: Edit[] = [];
  /** Rows that may have no strong reference left. */
  orphans: OpenRow[] = [];
  /** Deleted rows that gained a reference, and rows deleted by this transaction. */
  departed: OpenRow[] = [];
  private membership: WeakMap<readonly Atom[], Set<Atom>> | undefined = undefined;

  insert(table: Table, row: OpenRow): void {
    table.attach(row);
    this.countRow(table, row, 1);
    if (!table.layout.root) this.orphans.push(row);
    this.edits.push({ kind: "insert", table, row, column: undefined, former: undefined, length: 0 });
  }

  delete(table: Table, row: OpenRow): void {
    table.detach(row);
    this.countRow(table, row, -1);
    this.departed.push(row);
    this.edits.push({ kind: "delete", table, row, column: undefined, former: undefined, length: 0 });
  }

  write(table: Table, row: OpenRow, column: Column, value: Datum): void {
    this.checkWritable(row, column);
    this.edits.push({ kind: "write", table, row, column, former: row[column.name], length: 0 });
    this.replace(table, row, column, value);
  }

  /** Adds to a set that is not empty. */
  append(table: Table, row: OpenRow, column: Column, member: Atom): void {
    this.checkWritable(row, column);
    const members = row[column.name] as Atom[];
    this.edits.push({ kind: "append", table, row, column, former: members, length: members.length });
    this.resize(table, row, column, member, true);
  }

  /** Replaces a set by `kept`, which is all of it but `gone`. Only those are looked at. */
  shrink(table: Table, row: OpenRow, column: Column, kept: readonly Atom[], gone: readonly Atom[]): void {
    this.checkWritable(row, column);
    const former = row[column.name] as readonly Atom[];
    this.edits.push({ kind: "write", table, row, column, former, length: 0 });
    const known = this.membership?.get(former);
    this.membership?.delete(former);
    if (known) this.membership?.set(kept, known);
    for (const member of gone) {
      known?.delete(member);
      if (column.refers) this.count(row, column.type.key, member, -1);
    }
    table.shrink(row, column.name, kept, gone);
  }

  /** Changes one key of a map that holds no references. */
  setKey(table: Table, row: OpenRow, column: Column, pair: Pair): void {
    this.checkWritable(row, column);
    const former = row[column.name] as Map<Atom, Atom>;
    this.edits.push({ kind: "key", table, row, column, former, length: 0, pair: [pair[0], former.get(pair[0])] });
    this.put(table, row, column, pair);
  }

  includes(members: readonly Atom[], member: Atom): boolean {
    if (members.length <= SCAN_LIMIT) return members.includes(member);
    this.membership ??= new WeakMap();
    let known = this.membership.get(members);
    if (!known) this.membership.set(members, (known = new Set(members)));
    return known.has(member);
  }

  /** Undoes all but the first `count` edits. */
  rollBack(count: number): void {
    for (const { kind, table, row, column, former, pair } of this.edits.splice(count).reverse()) {
      if (column) {
        if (kind === "write") this.replace(table, row, column, former);
        else if (pair) this.put(table, row, column, pair);
        else this.resize(table, row, column, (former as Atom[]).at(-1) as Atom, false);
      } else {
        if (kind === "insert") table.retract(row);
        else table.attach(row);
        this.countRow(table, row, kind === "insert" ? -1 : 1);
      }
    }
  }

  /** Ends the transaction. */
  clear(): void {
    this.edits = [];
    if (this.orphans.length > 0) this.orphans = [];
    if (this.departed.length > 0) this.departed = [];
  }

  private checkWritable(row: OpenRow, column: Column): void {
    if (row._deleted) throw column.error("the row has been deleted");
    if (column.type.immutable && !this.edits.some((edit) => edit.row === row && edit.kind === "insert")) {
      throw column.error("it cannot change once the row exists");
    }
  }

  private replace(table: Table, row: OpenRow, column: Column, value: Datum): void {
    if (column.refers) {
      this.countColumn(row, column, value, 1);
      this.countColumn(row, column, row[column.name], -1);
    }
    table.listColumn(row, column.name, false);
    row[column.name] = value;
    table.listColumn(row, column.name, true);
  }

  private put(table: Table, row: OpenRow, column: Column, pair: Pair): void {
    table.listColumn(row, column.name, false);
    putPair(row[column.name] as Map<Atom, Atom>, pair);
    table.listColumn(row, column.name, true);
  }

  private resize(table: Table, row: OpenRow, column: Column, member: Atom, present: boolean): void {
    const known = this.membership?.get(row[column.name] as Atom[]);
    if (present) known?.add(member);
    else known?.delete(member);
    if (column.refers) this.count(row, column.type.key, member, present ? 1 : -1);
    table.resize(row, column.name, member, present);
  }

  private countRow({ layout: { references } }: Table, row: OpenRow, step: number): void {
    for (let at = 0; at < references.length; at++) {
      const value = row[references[at].name];
      if (value !== references[at].initial) this.countColumn(row, references[at], value, step);
    }
  }

  private countColumn(row: OpenRow, { type }: Column, datum: Datum, step: number): void {
    if (isSet(datum)) {
      for (let at = 0; at < datum.length; at++) this.count(row, type.key, datum[at], step);
    } else if (isMap(datum)) {
      for (const [key, value] of datum) {
        this.count(row, type.key, key, step);
        this.count(row, type.value as AtomType, value, step);
      }
    } else if (datum !== undefined) this.count(row, type.key, datum, step);
  }

  private count(holder: OpenRow, type: AtomType, atom: Atom, step: number): void {
    if (type.refTable === undefined || atom === holder) return;
    const target = atom as OpenRow;
    if (target._deleted && step > 0) this.departed.push(target);
    if (!type.weak && (target._holders += step) === 0) this.orphans.push(target);
  }
}
