/**
 * The scenario format is declared as shapes. A shape checks a YAML node, turns it into a typed value, and describes
 * itself in JSON Schema, so the loader, the types and editors cannot drift apart.
 *
 * Shapes work on the positioned tree rather than on plain data, which gives every error and every row its line. They
 * are plain closures because the format is declared on each start: a general validator costs ten times as much there.
 */

import { InputError, type Source } from "../../datapath/base/errors.ts";
import { quoteText } from "../../datapath/base/quote.ts";
import type { Reading } from "./reading.ts";
import { suggestWord } from "./synonyms.ts";
import type { Entry, Node, Scalar } from "./yaml/node.ts";

export type JsonSchema = Readonly<Record<string, unknown>>;

export interface Shape<T> {
  read(node: Node, reading: Reading): T;
  schema(): JsonSchema;
}

export type ValueOf<S> = S extends Shape<infer T> ? T : never;

export function unexpected(node: Node, expected: string, hint?: string): InputError {
  const kinds = { empty: "nothing", sequence: "a list", mapping: "a map" };
  const found = node.kind === "scalar" ? quoteText(node.text) : kinds[node.kind];
  return new InputError(`expected ${expected}, but found ${found}`, { hint, source: node.source });
}

/** A scalar that `parse` accepts. */
export function scalar<T>(
  expected: string,
  parse: (text: string) => T | undefined,
  { schema = { type: "string" }, hint }: { schema?: JsonSchema; hint?: (text: string) => string | undefined } = {},
): Shape<T> {
  return {
    read(node) {
      if (node.kind !== "scalar") throw unexpected(node, expected);
      const value = parse(node.text);
      if (value === undefined) throw unexpected(node, expected, hint?.(node.text));
      return value;
    },
    schema: () => schema,
  };
}

export function oneOf<const T extends string>(...words: T[]): Shape<T> {
  return scalar(`one of ${words.join(", ")}`, (text) => words.find((word) => word === text), {
    schema: { enum: words },
    hint: (text) => suggestWord(text, words),
  });
}

/** Checks or converts what another shape has read. An error without a place gets the node's. */
export function refine<T, U>(shape: Shape<T>, convert: (value: T, reading: Reading, node: Node) => U): Shape<U> {
  return {
    read(node, reading) {
      const value = shape.read(node, reading);
      try {
        return convert(value, reading, node);
      } catch (error) {
        throw error instanceof InputError ? error.at(node.source) : error;
      }
    },
    schema: () => shape.schema(),
  };
}

export function list<T>(item: Shape<T>): Shape<readonly T[]> {
  return {
    read(node, reading) {
      if (node.kind !== "sequence") throw unexpected(node, "a list", 'Start each item with "- ".');
      return node.items.map((each) => item.read(each, reading));
    },
    schema: () => ({ type: "array", items: item.schema() }),
  };
}

/** One item, or a list of them. */
export function several<T>(item: Shape<T>): Shape<readonly T[]> {
  return {
    read: (node, reading) => (node.kind === "sequence" ? node.items : [node]).map((each) => item.read(each, reading)),
    schema: () => ({ anyOf: [item.schema(), list(item).schema()] }),
  };
}

/** A short form, or a map of details. */
export function shortOrMap<S, M>(short: Shape<S>, details: Shape<M>): Shape<S | M> {
  return {
    read: (node, reading) => (node.kind === "mapping" ? details : short).read(node, reading),
    schema: () => ({ anyOf: [short.schema(), details.schema()] }),
  };
}

/** `advice` says what the map should hold. */
export function entriesOf(node: Node, advice?: () => string): ReadonlyMap<string, Entry> {
  if (node.kind === "mapping") return node.entries;
  if (node.kind === "empty") return new Map();
  throw unexpected(node, "a map", mapHint(node) ?? advice?.());
}

function mapHint(node: Node): string | undefined {
  if (node.kind === "sequence") return 'Write each entry as "NAME: ...", with no dash or square brackets.';
  if (node.kind !== "scalar") return undefined;
  if (/^(?:\$ |sudo )*ovn-nbctl /.test(node.text)) return 'Indent commands under a line that says "nbctl: |".';
  return /^[\w-]+:\S/.test(node.text) ? "Put a space after the colon." : undefined;
}

/** A map whose keys the user chooses. */
export function pairs<K, V>(
  keys: Shape<K>,
  values: Shape<V>,
  advice?: () => string,
): Shape<readonly (readonly [K, V])[]> {
  return {
    read: (node, reading) =>
      Array.from(entriesOf(node, advice).values(), ({ key, value }) => [
        keys.read(key, reading),
        values.read(value, reading),
      ]),
    schema: () => ({ type: ["object", "null"], additionalProperties: values.schema() }),
  };
}

export function mapOf<K, V>(keys: Shape<K>, values: Shape<V>): Shape<Map<K, V>> {
  return refine(pairs(keys, values), (entries) => new Map(entries));
}

export interface Field<T> {
  readonly shape: Shape<T>;
  readonly description: string;
  readonly isRequired: boolean;
  readonly fallback?: T;
}

export function required<T>(shape: Shape<T>, description: string): Field<T> {
  return { shape, description, isRequired: true };
}

export function optional<T>(shape: Shape<T>, description: string): Field<T | undefined>;
export function optional<T>(shape: Shape<T>, description: string, fallback: NoInfer<T>): Field<T>;
export function optional<T>(shape: Shape<T>, description: string, fallback?: T): Field<T | undefined> {
  return { shape, description, isRequired: false, fallback };
}

export type Fields = Readonly<Record<string, Field<unknown>>>;
export type Values<F> = { readonly [P in keyof F]: F[P] extends Field<infer T> ? T : never };
export type Placed<T> = T & { readonly source: Source };

/** A map with fixed keys. The field `bridgeMappings` is the key `bridge-mappings`. */
export function record<F extends Fields>(what: string, fields: F): Shape<Placed<Values<F>>> {
  let properties: Map<string, string> | undefined;
  const propertiesByKey = (): Map<string, string> =>
    (properties ??= new Map(Object.keys(fields).map((property) => [keyOf(property), property])));
  const advice = (): string =>
    `Write ${what} as {KEY: VALUE, ...}. The keys are ${[...propertiesByKey().keys()].join(", ")}.`;
  return {
    read(node, reading) {
      const values: Record<string, unknown> = { source: node.source };
      for (const { key, value } of entriesOf(node, advice).values()) {
        const property = propertiesByKey().get(key.text);
        if (property === undefined) throw unknownKey(key, value, what, [...propertiesByKey().keys()]);
        const { shape, isRequired, fallback } = fields[property];
        // A key with nothing after it reads as an empty list or map, but never stands for a missing value.
        if (value.kind === "empty" && !isRequired && typeof fallback === "object") continue;
        values[property] = shape.read(value, reading);
      }
      for (const [key, property] of propertiesByKey()) {
        const { isRequired, description, fallback } = fields[property];
        if (isRequired && values[property] === undefined) {
          throw new InputError(`missing key "${key}" in ${what}`, {
            hint: `${key}: ${description}`,
            source: node.source,
          });
        }
        values[property] ??= fallback;
      }
      return values as Placed<Values<F>>;
    },
    schema() {
      const keys = [...propertiesByKey()].map(([key, property]) => ({ key, ...fields[property] }));
      const needed = keys.filter(({ isRequired }) => isRequired).map(({ key }) => key);
      const described = keys.map(({ key, shape, description }) => [key, { description, ...shape.schema() }]);
      return {
        ...(needed.length > 0 ? { type: "object", required: needed } : { type: ["object", "null"] }),
        properties: Object.fromEntries(described),
        additionalProperties: false,
      };
    },
  };
}

function keyOf(property: string): string {
  return property.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function unknownKey(key: Scalar, value: Node, what: string, known: readonly string[]): InputError {
  const hint = keyHint(key.text, value, known);
  return new InputError(`unknown key ${quoteText(key.text)} in ${what}`, { hint, source: key.source });
}

function keyHint(key: string, value: Node, known: readonly string[]): string {
  if (key.includes(":")) return "Put a space after the colon.";
  if (key === "expect") return 'It belongs to the step: line "expect" up under the step\'s first key.';
  if (value.kind === "empty" && /^[\d"]|\s/.test(key)) {
    return "Inside braces a comma ends a value. Put the value in quotes, or a list in brackets.";
  }
  const isPort = known.includes("ports") && value.kind === "mapping" && value.entries.has("ip");
  return isPort ? 'A port goes under "ports".' : (suggestWord(key, known) ?? `The keys are ${known.join(", ")}.`);
}

/** A map that has one of several shapes. `choose` tells which from its keys. */
export function variants<V extends Readonly<Record<string, Shape<unknown>>>>(
  shapes: V,
  choose: (node: Node, reading: Reading) => keyof V,
): Shape<ValueOf<V[keyof V]>> {
  return {
    read: (node, reading) => shapes[choose(node, reading)].read(node, reading) as ValueOf<V[keyof V]>,
    schema: () => ({ anyOf: Object.values(shapes).map((shape) => shape.schema()) }),
  };
}
