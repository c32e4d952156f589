import { isMap, isSet, NO_MEMBERS } from "./datum.ts";
import type { OpenRow } from "./layout.ts";
import type { Atom, Datum, DerivedKeys } from "./row.ts";

function bySerial(a: OpenRow, b: OpenRow): number {
  return a._serial - b._serial;
}

/** Finds rows by the atoms in one column, by the values of several columns together, or by derived keys. */
export class RowIndex {
  readonly columns: readonly string[];
  readonly derived: DerivedKeys<OpenRow> | undefined;
  /** The column, when the keys are simply its atoms. */
  readonly plainColumn: string | undefined;
  /** Most keys have one row, which is stored bare. */
  private readonly buckets = new Map<Atom, OpenRow | Set<OpenRow>>();

  constructor(columns: readonly string[], derived?: DerivedKeys<OpenRow>) {
    this.columns = columns;
    this.derived = derived;
    this.plainColumn = columns.length === 1 && !derived ? columns[0] : undefined;
  }

  /** Enters a row under each of its keys, or withdraws it. */
  list(row: OpenRow, present: boolean): void {
    const datum = this.datumOf(row);
    if (datum === undefined) return;
    if (isSet(datum)) {
      for (let at = 0; at < datum.length; at++) this.listUnder(datum[at], row, present);
    } else if (isMap(datum)) {
      for (const [key, value] of datum) {
        if (typeof key === "object") this.listUnder(key, row, present);
        this.listUnder(value, row, present);
      }
    } else this.listUnder(datum, row, present);
  }

  listUnder(key: Atom, row: OpenRow, present: boolean): void {
    const bucket = this.buckets.get(key);
    if (bucket === undefined) {
      if (present) this.buckets.set(key, row);
    } else if (bucket instanceof Set) {
      if (present) bucket.add(row);
      else if (bucket.delete(row) && bucket.size === 1) this.buckets.set(key, Array.from(bucket)[0]);
    } else if (bucket !== row) {
      if (present) this.buckets.set(key, new Set([bucket, row]));
    } else if (!present) this.buckets.delete(key);
  }

  has(key: Atom): boolean {
    return this.buckets.has(key);
  }

  first(key: Atom): OpenRow | undefined {
    const bucket = this.buckets.get(key);
    return bucket instanceof Set ? this.all(key)[0] : bucket;
  }

  /** In order of creation. */
  all(key: Atom): readonly OpenRow[] {
    const bucket = this.buckets.get(key);
    if (bucket === undefined) return NO_MEMBERS;
    return bucket instanceof Set ? Array.from(bucket).sort(bySerial) : [bucket];
  }

  /** Those of `rows` that have the key, in order of creation. It goes through whichever are fewer. */
  among(key: Atom, rows: readonly OpenRow[], isAmong: (row: OpenRow) => boolean): OpenRow[] {
    const bucket = this.buckets.get(key);
    if (!(bucket instanceof Set) || bucket.size <= rows.length) return this.all(key).filter(isAmong);
    return rows.filter((row) => bucket.has(row)).sort(bySerial);
  }

  /** Another row that has the same key, in a unique index. */
  rivalOf(row: OpenRow): OpenRow | undefined {
    const bucket = this.buckets.get(this.datumOf(row) as Atom);
    return bucket instanceof Set ? Array.from(bucket).find((other) => other !== row) : undefined;
  }

  private datumOf(row: OpenRow): Datum {
    if (this.plainColumn !== undefined) return row[this.plainColumn];
    if (this.derived) return this.derived.keysOf(row);
    let key = "";
    for (const column of this.columns) {
      const atom = row[column] as Atom | undefined;
      key += typeof atom === "string" ? `${atom.length}:${atom}` : `${typeof atom === "object" ? atom._serial : atom},`;
    }
    return key;
  }
}
