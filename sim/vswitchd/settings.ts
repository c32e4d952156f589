/** Reads the keys of map columns such as other_config. As in Open vSwitch, a bad value counts as none. */
import type { Warn } from "../../datapath/base/errors.ts";
import { clamp } from "../../datapath/base/numbers.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { parseIp, parseMac } from "../../datapath/packet/address.ts";
import type { AnyRow } from "../../topology/ovsdb/row.ts";

type NamedRow = AnyRow & { readonly name?: string | undefined };

export const NO_EFFECT = "has no effect: it is not simulated";
export const LARGEST: number = 2 ** 31 - 1;

/** Warns about a row's settings, at the line that made the row. */
export function warnerFor(row: NamedRow, warn: Warn): Warn {
  return ({ message, hint }) => {
    const subject = row.name ? `${row._table} ${row.name}` : row._table;
    warn({ message: `${subject}: ${message}`, hint, source: row._source });
  };
}

/** Warns of a setting that cannot work, and stands for its absence. */
export function ignored(row: NamedRow, warn: Warn, message: string, hint?: string): undefined {
  warnerFor(row, warn)({ message, hint });
}

function isSet(value: unknown): boolean {
  if (value instanceof Map) return value.size > 0;
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

export function warnOfColumns<Row extends AnyRow>(
  row: Row,
  inert: readonly (keyof Row & string)[],
  warn: Warn,
  verdict: string = NO_EFFECT,
): void {
  for (const column of inert) if (isSet(row[column])) warnerFor(row, warn)({ message: `${column} ${verdict}` });
}

export function warnOfXenServer(row: NamedRow & { external_ids: ReadonlyMap<string, string> }, warn: Warn): void {
  for (const key of row.external_ids.keys()) {
    if (key.startsWith("xs-")) warnerFor(row, warn)({ message: `external_ids:${key} ${NO_EFFECT}` });
  }
}

export interface Key<T> {
  readonly expected: string;
  parse(text: string): T | undefined;
}

export type Keys = Readonly<Record<string, Key<unknown>>>;
export type Settings<K> = { readonly [Name in keyof K]?: K[Name] extends Key<infer T> ? T : never };

/** A number beyond the range counts as the nearer end. */
export function integer(min: number, max: number): Key<number> {
  const parse = (text: string): number | undefined =>
    /^(?:\d+|0x[\da-f]+)$/i.test(text) ? clamp(Number(text), min, max) : undefined;
  return { expected: "a whole number", parse };
}

export function choice<const T extends string>(...choices: T[]): Key<T> {
  return { expected: choices.join(" or "), parse: (text) => choices.find((each) => each === text.toLowerCase()) };
}

export const flag: Key<boolean> = {
  expected: "true or false",
  parse: (text) => (/^(?:true|false)$/i.test(text) ? text.toLowerCase() === "true" : undefined),
};

export const anyText: Key<string> = { expected: "text", parse: String };
export const mac: Key<bigint> = { expected: "a MAC other than zero", parse: (text) => parseMac(text) || undefined };

export const ipv4: Key<NonNullable<ReturnType<typeof parseIp>>> = {
  expected: "an IPv4 address",
  parse: (text) => (text.includes(":") ? undefined : parseIp(text)),
};

const NO_SETTINGS = {};

/** It warns of each key that is not among `keys`, and of each bad value. */
export function readSettings<Column extends string, K extends Keys>(
  row: NamedRow & Record<Column, ReadonlyMap<string, string>>,
  column: Column,
  keys: K,
  report: Warn,
): Settings<K> {
  if (row[column].size === 0) return NO_SETTINGS;
  const warn = warnerFor(row, report);
  const settings: Record<string, unknown> = {};
  for (const [name, text] of row[column]) {
    if (!Object.hasOwn(keys, name)) {
      warn({ message: `${column}:${name} ${NO_EFFECT}`, hint: didYouMean(name, Object.keys(keys)) });
    } else if ((settings[name] = keys[name].parse(text)) === undefined) {
      warn({ message: `${column}:${name}=${JSON.stringify(text)} has no effect`, hint: `Use ${keys[name].expected}.` });
    }
  }
  return settings as Settings<K>;
}
