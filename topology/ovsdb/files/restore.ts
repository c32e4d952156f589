/**
 * Puts a saved database's rows into the store, under their own UUIDs. The file's schema may be older or newer than
 * ours: a column that it lacks takes its default, and what ours lacks is counted, named, and noted on the row.
 */
import { InputError, type Warn } from "../../../datapath/base/errors.ts";
import type { Column } from "../column.ts";
import type { UntypedDatabase } from "../database.ts";
import type { Atom, Datum, UntypedRow } from "../row.ts";
import type { AtomType } from "../schema.ts";
import type { SavedAtom, SavedRow, SavedValue } from "./contents.ts";
import { type SavedSource, Tally } from "./gaps.ts";
import type { ReportProgress, SavedDatabase } from "./read.ts";

const ROWS_BETWEEN_REPORTS = 4096;

function isLaterVersion(version: string, than: string): boolean {
  const others = than.split(".").map(Number);
  const differences = version.split(".").map((part, index) => Number(part) - others[index]);
  return (differences.find((difference) => difference !== 0) ?? 0) > 0;
}

/** Either all of the rows go in, or none. */
export function restoreDatabase(
  saved: SavedDatabase,
  db: UntypedDatabase,
  warn: Warn,
  progress?: ReportProgress,
): void {
  const restorer = new Restorer(saved, db, progress);
  try {
    db.transact(() => restorer.restoreAll());
  } catch (error) {
    throw error instanceof InputError ? error.at({ file: saved.file, line: 1 }) : error;
  }
  const heading = `this ${saved.name} ${saved.version} database has things that are not understood`;
  restorer.gaps.report(warn, heading, "row", 'A trace that reaches such a row says "unknown".');
}

class Restorer {
  readonly gaps = new Tally();
  private readonly saved: SavedDatabase;
  private readonly db: UntypedDatabase;
  private readonly progress: ReportProgress | undefined;
  private readonly isNewer: boolean;
  /** Nothing for a row that is left out. */
  private readonly restored = new Map<SavedRow, UntypedRow | undefined>();

  constructor(saved: SavedDatabase, db: UntypedDatabase, progress: ReportProgress | undefined) {
    this.saved = saved;
    this.db = db;
    this.progress = progress;
    this.isNewer = isLaterVersion(saved.version, db.schema.version);
  }

  restoreAll(): void {
    for (const [table, rows] of this.saved.tables) {
      for (const [uuid, row] of rows) {
        if (Object.hasOwn(this.db.schema.tables, table)) this.restore(table, uuid, row);
        else this.gaps.add(`table ${table}`, row.source);
      }
    }
  }

  /** The rows that a row refers to go in first. No table of ours refers back to itself, so this ends. */
  private restore(table: string, uuid: string, saved: SavedRow): UntypedRow | undefined {
    if (this.restored.has(saved)) return this.restored.get(saved);
    this.restored.set(saved, undefined);
    if (this.restored.size % ROWS_BETWEEN_REPORTS === 0)
      this.progress?.(`${this.saved.file}: ${this.restored.size} rows`);
    const layout = this.db.layout(table);
    const values: Record<string, Datum> = {};
    const gaps: string[] = [];
    for (const [name, value] of saved.values) {
      const column = layout.columns.get(name);
      if (column) values[name] = this.datumOf(value, column, saved, gaps);
      else gaps.push(`column ${table}.${name}`);
    }
    for (const column of layout.required) {
      // A stand-in keeps the row, so that traces reach it. They stop there, as it has a gap.
      if (gaps.length > 0) values[column.name] ??= column.type.key.choices?.[0];
    }
    const missing = layout.required.find(({ name }) => values[name] === undefined);
    if (missing && gaps.length === 0) gaps.push(`${table} with no ${missing.name}`);
    for (const gap of gaps) this.gaps.add(gap, saved.source);
    if (missing) return undefined;
    const source: SavedSource = { ...saved.source, isNewer: this.isNewer, gap: gaps.at(0) };
    const row = this.write(table, uuid, values, source);
    this.restored.set(saved, row);
    return row;
  }

  private write(table: string, uuid: string, values: Record<string, Datum>, source: SavedSource): UntypedRow {
    const { db } = this;
    // The store starts with its one global row, which others may already be watching.
    const global = db.layout(table).maxRows === 1 ? db.first(table) : undefined;
    try {
      if (global) db.update(global, values);
      return global ?? db.transact(() => db.insert(table, values, uuid), source);
    } catch (error) {
      throw error instanceof InputError ? error.at(source) : error;
    }
  }

  private datumOf(value: SavedValue, column: Column, row: SavedRow, gaps: string[]): Datum {
    const { key, value: valueType } = column.type;
    if (value instanceof Map !== (valueType !== undefined)) {
      gaps.push(`the type of ${column.table}.${column.name}`);
      return undefined;
    }
    if (value instanceof Map) {
      const pairs = new Map<Atom, Atom>();
      for (const pair of value) {
        const first = this.atomOf(pair[0], key, column, row, gaps);
        const second = first === undefined ? first : this.atomOf(pair[1], valueType as AtomType, column, row, gaps);
        if (second !== undefined) pairs.set(first as Atom, second);
      }
      return pairs;
    }
    if (!(value instanceof Set) && column.shape !== "set") return this.atomOf(value, key, column, row, gaps);
    const given = value instanceof Set ? [...value] : [value];
    const members = given.flatMap((member) => this.atomOf(member, key, column, row, gaps) ?? []);
    if (members.length > column.type.max) gaps.push(`more than ${column.type.max} in ${column.table}.${column.name}`);
    return column.shape === "set" && members.length > 0 ? members.slice(0, column.type.max) : members.at(0);
  }

  private atomOf(atom: SavedAtom, type: AtomType, column: Column, row: SavedRow, gaps: string[]): Atom | undefined {
    if (type.refTable !== undefined) {
      const target = this.saved.tables.get(type.refTable)?.get(atom as string);
      if (target) return this.restore(type.refTable, atom as string, target);
      if (type.weak) return undefined;
      throw column.error(`there is no ${type.refTable} row ${atom}`).at(row.source);
    }
    try {
      column.checkAtom(atom, type);
      return atom;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      gaps.push(`${column.table}.${column.name} ${JSON.stringify(atom).slice(0, 40)}`);
      return undefined;
    }
  }
}
