/**
 * YAML as a tree that remembers where everything was. Scalars stay text: only the key that holds one knows whether
 * `0800` or `12:34:56:00:00:01` is a number.
 */

import { InputError, type Source } from "../../../datapath/base/errors.ts";

export const MAX_NESTING = 64;
/** Keys, scalars, lists and maps in one file. A port takes about ten. */
export const MAX_VALUES = 2_000_000;

export interface Scalar {
  readonly kind: "scalar";
  readonly text: string;
  /** The first character of the text itself, past any quote or block header. */
  readonly source: Source;
}

/** Nothing, `~` or `null`. */
export interface Empty {
  readonly kind: "empty";
  readonly source: Source;
}

export interface Sequence {
  readonly kind: "sequence";
  readonly items: readonly Node[];
  readonly source: Source;
}

export interface Entry {
  readonly key: Scalar;
  readonly value: Node;
}

interface Mapping {
  readonly kind: "mapping";
  readonly entries: ReadonlyMap<string, Entry>;
  readonly source: Source;
}

export type Node = Scalar | Empty | Sequence | Mapping;

export function isNullWord(text: string): boolean {
  return text === "" || text === "~" || text === "null" || text === "Null" || text === "NULL";
}

export function addEntry(entries: Map<string, Entry>, key: Scalar, value: Node): void {
  const first = entries.get(key.text);
  if (first) {
    throw new InputError(`the key ${JSON.stringify(key.text)} appears twice`, {
      hint: `The first is on line ${first.key.source.line}. Rename one, or merge them.`,
      source: key.source,
    });
  }
  entries.set(key.text, { key, value });
}

/**
 * Where the character at `offset` of a scalar stands in its file. Quoting and folding only add characters and change
 * white space, so it is enough to find the scalar's visible characters in the file one after another.
 */
export function placeInScalar(fileText: string, { text, source }: Scalar, offset: number): Source {
  const lines = fileText.split("\n");
  let line = source.line - 1;
  let column = (source.column ?? 1) - 2;
  for (const character of text.slice(0, offset + 1).split("")) {
    if (character.trim() === "") continue;
    column = lines[line].indexOf(character, column + 1);
    while (column < 0 && line + 1 < lines.length) column = lines[++line].indexOf(character);
    if (column < 0) return source;
  }
  const isPastText = (text[offset] ?? "").trim() === "";
  return { file: source.file, line: line + 1, column: column + (isPastText ? 2 : 1) };
}
