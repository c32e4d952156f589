import type { Source } from "../../datapath/base/errors.ts";
import type { OpenRow, TableLayout } from "./layout.ts";
import type { Atom, DerivedKeys } from "./row.ts";
import { RowIndex } from "./row-index.ts";
import { makeUuid } from "./uuid.ts";

/** The rows of one table and their indexes. It checks nothing. */
export class Table {
  readonly layout: TableLayout;
  readonly unique: readonly RowIndex[];
  readonly indexes: RowIndex[];
  /** Brings a deferred table up to date. */
  fill: (() => void) | undefined = undefined;
  private readonly seed: number;
  /** By serial number. */
  private readonly slots = new Map<number, OpenRow>();
  private snapshot: readonly OpenRow[] | undefined = undefined;
  private inOrder = true;
  private serials = 0;
  private hasGivenUuids = false;

  constructor(layout: TableLayout, seed: number) {
    this.layout = layout;
    this.seed = seed | 0;
    this.unique = layout.unique.map((columns) => new RowIndex(columns));
    this.indexes = this.unique.slice();
  }

  get size(): number {
    return this.slots.size;
  }

  /** Runs `fill`, whose own reads do not run it again. */
  refill(): void {
    const { fill } = this;
    this.fill = undefined;
    try {
      fill?.();
    } finally {
      this.fill ??= fill;
    }
  }

  rows(): readonly OpenRow[] {
    if (this.snapshot) return this.snapshot;
    const rows = Array.from(this.slots.values());
    return (this.snapshot = this.inOrder ? rows : rows.sort((a, b) => a._serial - b._serial));
  }

  /** A row that is not yet in the table. It takes its serial number for good when it is attached. */
  draft(source: Source | undefined, uuid: string | undefined): OpenRow {
    // A row from a file that an earlier run saved may hold the UUID that is next in line.
    if (uuid !== undefined) this.hasGivenUuids = true;
    else while (this.hasGivenUuids && this.indexOn("_uuid").first(makeUuid(this.seed, this.serials))) this.serials++;
    return new this.layout.Row(this.seed, this.serials, source) as OpenRow;
  }

  attach(row: OpenRow): void {
    if (row._serial === this.serials) this.serials++;
    else this.inOrder = false;
    this.slots.set(row._serial, row);
    this.setPresent(row, true);
  }

  detach(row: OpenRow): void {
    this.slots.delete(row._serial);
    this.setPresent(row, false);
  }

  /** Takes back the newest serial number, so that a failed transaction changes no later UUID. */
  retract(row: OpenRow): void {
    this.detach(row);
    this.serials--;
  }

  /** Built on first use, and kept up to date from then on. */
  indexOn(column: string): RowIndex {
    const { indexes } = this;
    for (let at = 0; at < indexes.length; at++) {
      if (indexes[at].plainColumn === column) return indexes[at];
    }
    if (column !== "_uuid") this.layout.column(column);
    return this.build(new RowIndex([column]));
  }

  indexBy(keys: DerivedKeys<OpenRow>): RowIndex {
    for (let at = 0; at < this.indexes.length; at++) if (this.indexes[at].derived === keys) return this.indexes[at];
    return this.build(new RowIndex(keys.columns, keys));
  }

  /** Enters a row in the indexes that cover `column`, or withdraws it from them. */
  listColumn(row: OpenRow, column: string, present: boolean): void {
    const { indexes } = this;
    for (let at = 0; at < indexes.length; at++) {
      if (indexes[at].columns.includes(column)) indexes[at].list(row, present);
    }
  }

  /** Pushes a member on a row's set, or pops the last. An index of the column itself needs only that member. */
  resize(row: OpenRow, column: string, member: Atom, present: boolean): void {
    const members = row[column] as Atom[];
    const covering = this.indexes.filter((index) => index.columns.includes(column));
    covering.forEach((index) => index.plainColumn ?? index.list(row, false));
    if (present) members.push(member);
    else members.pop();
    covering.forEach((index) => (index.plainColumn ? index.listUnder(member, row, present) : index.list(row, true)));
  }

  /** Likewise, for a set that loses the members `gone`. */
  shrink(row: OpenRow, column: string, kept: readonly Atom[], gone: readonly Atom[]): void {
    const covering = this.indexes.filter((index) => index.columns.includes(column));
    covering.forEach((index) => index.plainColumn ?? index.list(row, false));
    row[column] = kept;
    for (const index of covering) {
      if (index.plainColumn) for (const member of gone) index.listUnder(member, row, false);
      else index.list(row, true);
    }
  }

  private build(index: RowIndex): RowIndex {
    for (const row of this.slots.values()) index.list(row, true);
    this.indexes.push(index);
    return index;
  }

  private setPresent(row: OpenRow, present: boolean): void {
    row._deleted = !present;
    this.snapshot = undefined;
    for (let at = 0; at < this.indexes.length; at++) this.indexes[at].list(row, present);
  }
}
