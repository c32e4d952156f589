/**
 * Stores one transaction's plain values. In the store a reference is a row, so a row that is mentioned before its
 * insertion is made early and kept from view, and a UUID that leads nowhere gets a row that is already deleted. The
 * store then drops or refuses such references by its usual rules.
 */
import { randomUUID } from "node:crypto";
import type { Column } from "../../../topology/ovsdb/column.ts";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { isObject, type JsonObject } from "../../../topology/ovsdb/files/json.ts";
import type { TableLayout } from "../../../topology/ovsdb/layout.ts";
import type { Atom, Datum, UntypedRow } from "../../../topology/ovsdb/row.ts";
import type { AtomType } from "../../../topology/ovsdb/schema.ts";
import { isUuid } from "../../../topology/ovsdb/uuid.ts";
import { quoted, RpcError } from "../json-rpc.ts";
import type { Mutation } from "./mutations.ts";
import { type NamedUuids, parseUuid, type Plain, type PlainAtom, toPlain } from "./values.ts";

export class RowWriter {
  /** UUIDs that were referred to, and that no row has. */
  readonly missing: Set<string> = new Set();
  private readonly db: UntypedDatabase;
  private readonly insertionsByName = new Map<unknown, JsonObject>();
  private readonly insertionsByUuid = new Map<string, JsonObject>();
  private readonly made = new Map<JsonObject, UntypedRow>();
  private readonly early = new Set<UntypedRow>();
  private readonly deletedUuids = new Set<string>();
  private readonly strayNames = new Map<string, string>();

  constructor(db: UntypedDatabase, operations: readonly unknown[]) {
    this.db = db;
    for (const operation of operations.filter(isObject).reverse()) {
      const { op, table, uuid } = operation;
      if (op !== "insert" || typeof table !== "string" || !Object.hasOwn(db.schema.tables, table)) continue;
      if (uuid !== undefined && (typeof uuid !== "string" || !isUuid(uuid))) continue;
      this.insertionsByName.set(operation["uuid-name"], operation);
      if (uuid !== undefined) this.insertionsByUuid.set(`${table} ${uuid.toLowerCase()}`, operation);
    }
  }

  readonly named: NamedUuids = (name) => {
    const insertion = this.insertionsByName.get(name);
    if (insertion) return insertion.uuid === undefined ? this.rowOf(insertion)._uuid : parseUuid(insertion.uuid);
    if (!this.strayNames.has(name)) this.strayNames.set(name, randomUUID());
    return this.strayNames.get(name) as string;
  };

  isVisible(row: UntypedRow): boolean {
    return !this.early.has(row);
  }

  insert(table: TableLayout, insertion: JsonObject, plain: ReadonlyMap<Column, Plain>): UntypedRow {
    const name = insertion["uuid-name"];
    const uuid = insertion.uuid === undefined ? undefined : parseUuid(insertion.uuid);
    if (name !== undefined && this.insertionsByName.get(name) !== insertion) {
      throw new RpcError("duplicate uuid-name", `an earlier insertion has the name ${quoted(name)}`);
    }
    const holder = uuid === undefined ? undefined : this.db.find(table.name, "_uuid", uuid);
    if ((holder && holder !== this.made.get(insertion)) || this.deletedUuids.has(`${table.name} ${uuid}`)) {
      throw new RpcError("duplicate uuid", `table ${table.name} has, or just had, a row ${uuid}`);
    }
    const values = this.valuesOf(plain);
    for (const column of table.required) {
      if (plain.has(column)) continue;
      if (column.shape === "scalar" || column.refers) throw column.error("a value is required");
      values[column.name] = [""];
    }
    const early = this.made.get(insertion);
    const row = early ?? this.db.insert(table.name, values, uuid);
    if (early) this.db.update(early, values);
    this.early.delete(row);
    this.made.set(insertion, row);
    return row;
  }

  update(row: UntypedRow, plain: ReadonlyMap<Column, Plain>): void {
    this.db.update(row, this.valuesOf(plain));
  }

  mutate(row: UntypedRow, mutation: Mutation): void {
    const { column, added } = mutation;
    if (added && column.shape === "set") {
      for (const member of added.keys()) this.db.add(row, column.name, this.link(member, column.type.key));
      return;
    }
    const result = mutation.apply(toPlain(row[column.name]));
    column.checkSize(result.size);
    if (result.size < column.type.min) throw column.error(`at least ${column.type.min} value(s) are required`);
    this.update(row, new Map([[column, result]]));
  }

  delete(row: UntypedRow): void {
    this.deletedUuids.add(`${row._table} ${row._uuid}`);
    this.db.delete(row);
  }

  private rowOf(insertion: JsonObject): UntypedRow {
    let row = this.made.get(insertion);
    if (!row) {
      const uuid = insertion.uuid === undefined ? undefined : parseUuid(insertion.uuid);
      this.made.set(insertion, (row = this.db.insert(insertion.table as string, {}, uuid)));
      this.early.add(row);
    }
    return row;
  }

  private valuesOf(plain: ReadonlyMap<Column, Plain>): Record<string, Datum> {
    const values: Record<string, Datum> = {};
    for (const [{ name, type, shape }, entries] of plain) {
      const keys = [...entries.keys()].map((key) => this.link(key, type.key));
      const linkValue = (value: PlainAtom | undefined): Atom => this.link(value as PlainAtom, type.value as AtomType);
      if (shape === "map") values[name] = new Map([...entries.values()].map((each, at) => [keys[at], linkValue(each)]));
      else values[name] = shape === "set" ? keys : keys[0];
    }
    return values;
  }

  private link(atom: PlainAtom, { refTable }: AtomType): Atom {
    if (refTable === undefined) return atom;
    const uuid = atom as string;
    const row = this.db.find(refTable, "_uuid", uuid);
    if (row) return row;
    const insertion = this.insertionsByUuid.get(`${refTable} ${uuid}`);
    if (insertion) return this.rowOf(insertion);
    const ghost = this.db.insert(refTable, {}, uuid);
    this.db.delete(ghost);
    this.missing.add(uuid);
    return ghost;
  }
}
