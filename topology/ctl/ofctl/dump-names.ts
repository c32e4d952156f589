/** The ports and tables that a dump mentions. `--names` prints names, and nothing in the dump gives their numbers. */
import { TABLE_COUNT } from "../../../datapath/openflow/flow.ts";
import { isReservedPortName, unquote } from "../../../datapath/openflow/names.ts";
import type { Input } from "./request.ts";

const NAME = String.raw`(?:"(?:[^"\\]|\\.)*"|[A-Za-z\d]+(?![\w[]))`;
const PORTS = new RegExp(
  String.raw`\b(?:in_port(?:_oxm)?=|output:|output\(port=|watch_port:|resubmit[:(]|enqueue:)(${NAME})` +
    String.raw`|\b(?:members|slaves):(${NAME}(?:,${NAME})*)\)|\bset_field:(${NAME})->in_port`,
  "g",
);
const TABLES = new RegExp(String.raw`\b(?:table=|goto_table:|resubmit\(${NAME}?,)(${NAME})`, "g");
const OWN_TABLE = new RegExp(String.raw`^(?:(?!actions=)[^"])*?\btable=(${NAME})`);

function sorted(words: Iterable<string>): (string | number)[] {
  return [...new Set(words)].map((text) => (/^\d+$/.test(text) ? Number(text) : unquote({ text, offset: 0 })));
}

/** Names and numbers, in order of first mention, without the reserved ports. */
export function mentionedPorts(lines: readonly Input[]): (string | number)[] {
  const words = new Set<string>();
  for (const { text } of lines) {
    for (const [, one, list, written] of text.matchAll(PORTS)) {
      for (const word of list?.match(new RegExp(NAME, "g")) ?? [one ?? written]) words.add(word);
    }
  }
  return sorted([...words].filter((word) => !isReservedPortName(word)));
}

/**
 * Numbers for the tables whose names the bridge lacks. A dump is in order of table, so each takes the first free
 * number after the table before it. One that has no flows can take any.
 */
export function numberTables(flows: readonly Input[], known: ReadonlyMap<number, string>): Map<number, string> {
  const mentioned = sorted(flows.flatMap(({ text }) => Array.from(text.matchAll(TABLES), ([, word]) => word)));
  const numbers = new Map(Array.from(known, ([table, name]) => [name, table]));
  const invented = new Map<number, string>();
  if (mentioned.every((table) => typeof table === "number" || numbers.has(table))) return invented;
  const owners = sorted(flows.map(({ text }) => OWN_TABLE.exec(text)?.[1] ?? "0"));
  const taken = new Set([...known.keys(), ...owners, ...mentioned]);
  let next = 0;
  for (const table of [...owners, ...mentioned]) {
    if (typeof table === "string" && !numbers.has(table)) {
      while (taken.has(next)) next++;
      if (next >= TABLE_COUNT - 1) break;
      numbers.set(table, next);
      invented.set(next, table);
      taken.add(next);
    }
    next = Math.max(next, typeof table === "number" ? table : (numbers.get(table) ?? 0));
  }
  return invented;
}
