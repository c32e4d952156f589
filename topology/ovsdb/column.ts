import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { compareAtoms, NO_MEMBERS, NO_PAIRS, SORTED_SET_LIMIT } from "./datum.ts";
import type { AnyRow, Atom, Datum } from "./row.ts";
import type { AtomType, ColumnType } from "./schema.ts";
import { isUuid, ZERO_UUID } from "./uuid.ts";

const ZEROES = { string: "", integer: 0, real: 0, boolean: false, uuid: ZERO_UUID };

function isOfKind(atom: Atom, type: AtomType): boolean {
  switch (type.kind) {
    case "string":
      return typeof atom === "string";
    case "integer":
      return Number.isInteger(atom);
    case "real":
      return Number.isFinite(atom);
    case "boolean":
      return typeof atom === "boolean";
    case "uuid":
      if (type.refTable) return (atom as AnyRow | undefined)?._table === type.refTable;
      return typeof atom === "string" && isUuid(atom);
  }
}

function describe(atom: Atom): string {
  return typeof atom === "object" ? `a ${atom._table} row` : JSON.stringify(atom);
}

/** Why `type` does not allow `atom`, if it does not. */
function faultIn(atom: Atom, type: AtomType): string | undefined {
  if (!isOfKind(atom, type)) {
    return `${describe(atom)} is not ${type.refTable ? `a ${type.refTable} row` : `a valid ${type.kind}`}`;
  }
  if (type.choices && !type.choices.includes(atom as string)) {
    return `${describe(atom)} is not one of the allowed values (${type.choices.join(", ")})`;
  }
  if (type.min === undefined && type.max === undefined) return undefined;
  const { min = -Infinity, max = Infinity } = type;
  const size = typeof atom === "string" ? Array.from(atom).length : (atom as number);
  if (size >= min && size <= max) return undefined;
  if (typeof atom === "string") {
    return `${describe(atom)} is ${size > max ? `longer than ${max}` : `shorter than ${min}`} characters`;
  }
  return max === Infinity ? `${size} is less than ${min}` : `${size} is not in the valid range ${min} to ${max}`;
}

/** A column of a schema, which knows the values that it allows. */
export class Column {
  readonly table: string;
  readonly name: string;
  readonly type: ColumnType;
  readonly shape: "scalar" | "optional" | "set" | "map";
  /** Shared by all the rows that have not set the column. */
  readonly initial: Datum;
  /** Whether its keys or its values are references. */
  readonly refers: boolean;

  constructor(table: string, name: string, type: ColumnType) {
    this.table = table;
    this.name = name;
    this.type = type;
    this.refers = type.key.refTable !== undefined || type.value?.refTable !== undefined;
    if (type.value) {
      this.shape = "map";
      this.initial = NO_PAIRS;
    } else if (type.max > 1) {
      this.shape = "set";
      this.initial = NO_MEMBERS;
    } else {
      this.shape = type.min === 0 ? "optional" : "scalar";
      this.initial = type.min === 0 || this.refers ? undefined : ZEROES[type.key.kind];
    }
  }

  /** Whether the column's type refuses its default, so that every row must set it. */
  get required(): boolean {
    if (this.type.min === 0) return false;
    return this.shape !== "scalar" || this.refers || faultIn(this.initial as Atom, this.type.key) !== undefined;
  }

  error(fault: string, hint?: string): InputError {
    return new InputError(`${this.table} column ${this.name}: ${fault}`, { hint });
  }

  checkAtom(atom: Atom, type: AtomType = this.type.key): void {
    const fault = faultIn(atom, type);
    if (fault === undefined) return;
    throw this.error(fault, typeof atom === "string" ? didYouMean(atom, type.choices?.map(String) ?? []) : undefined);
  }

  checkSize(size: number): void {
    if (size > this.type.max) throw this.error(`${size} values are more than the ${this.type.max} that it holds`);
  }

  /** Checks a writer's value, and returns the private copy to store. */
  admit(value: Datum): Datum {
    if (value === undefined) return this.initial;
    if (this.shape === "set") return this.admitSet(value as readonly Atom[]);
    if (this.shape === "map") return this.admitMap(value as ReadonlyMap<Atom, Atom>);
    this.checkAtom(value as Atom);
    return value;
  }

  private admitSet(given: readonly Atom[]): Datum {
    if (!Array.isArray(given)) throw this.error("expected a set");
    if (given.length === 0) return NO_MEMBERS;
    const members: Atom[] = given.length === 1 ? [given[0]] : Array.from(new Set(given));
    for (let index = 0; index < members.length; index++) this.checkAtom(members[index]);
    this.checkSize(members.length);
    return members.length > 1 && this.keepsSorted(members.length) ? members.sort(compareAtoms) : members;
  }

  private admitMap(given: ReadonlyMap<Atom, Atom>): Datum {
    if (!(given instanceof Map)) throw this.error("expected a map");
    if (given.size === 0) return NO_PAIRS;
    const pairs = new Map<Atom, Atom>();
    given.forEach((value: Atom, key: Atom) => {
      this.checkAtom(key);
      this.checkAtom(value, this.type.value);
      pairs.set(key, value);
    });
    this.checkSize(pairs.size);
    return pairs;
  }

  /** Checks that a map may have a key set to a value. */
  checkPair(pairs: ReadonlyMap<Atom, Atom>, key: Atom, value: Atom): void {
    this.checkAtom(key);
    this.checkAtom(value, this.type.value);
    this.checkSize(pairs.size + Number(!pairs.has(key)));
  }

  keepsSorted(size: number): boolean {
    return !this.refers && size <= SORTED_SET_LIMIT;
  }
}
