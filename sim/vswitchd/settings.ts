import type { Warn } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { AnyRow } from "../../topology/ovsdb/row.ts";

type NamedRow = AnyRow & { readonly name?: string | undefined };

/** Warns about a row's settings, at the line that made the row. */
export function warnerFor(row: NamedRow, warn: Warn): Warn {
  return ({ message, hint }) => {
    const subject = row.name === undefined ? row._table : `${row._table} ${row.name}`;
    warn({ message: `${subject}: ${message}`, hint, source: row._source });
  };
}

function isSet(value: unknown): boolean {
  if (value instanceof Map) return value.size > 0;
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

export function warnOfColumns<Row extends AnyRow>(row: Row, inert: readonly (keyof Row & string)[], warn: Warn): void {
  for (const column of inert) if (isSet(row[column])) warn({ message: `${column} has no effect: it is not simulated` });
}

/** Reads the keys of a map column. As in Open vSwitch, a bad value counts as none. */
export class Settings {
  private readonly column: string;
  private readonly values: ReadonlyMap<string, string>;
  private readonly warn: Warn;
  private readonly known: string[] = [];

  constructor(column: string, values: ReadonlyMap<string, string>, warn: Warn) {
    this.column = column;
    this.values = values;
    this.warn = warn;
  }

  read<T>(key: string, expected: string, parse: (text: string) => T | undefined): T | undefined {
    this.known.push(key);
    const text = this.values.get(key);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value === undefined) {
      this.warn({ message: `${this.column}:${key}=${JSON.stringify(text)} has no effect`, hint: `Use ${expected}.` });
    }
    return value;
  }

  /** A number beyond the range counts as the nearer end. */
  integer(key: string, min: number, max: number): number | undefined {
    return this.read(key, "a whole number", (text) =>
      /^\d+$/.test(text) ? Math.min(max, Math.max(min, Number(text))) : undefined,
    );
  }

  choice<const T extends string>(key: string, choices: readonly T[]): T | undefined {
    return this.read(key, `one of: ${choices.join(", ")}`, (text) =>
      choices.find((choice) => choice === text.toLowerCase()),
    );
  }

  flag(key: string): boolean {
    return this.choice(key, ["true", "false"]) === "true";
  }

  /** Call it last. */
  warnOfTheRest(): void {
    for (const key of this.values.keys()) {
      if (this.known.includes(key)) continue;
      this.warn({
        message: `${this.column}:${key} has no effect: it is not simulated`,
        hint: didYouMean(key, this.known),
      });
    }
  }
}
