/**
 * Tells that a packet cannot meet a match, without compiling the match.
 *
 * Most matches are conditions joined by &&, and the same few conditions recur in thousands of them. So each is compiled
 * alone and once, and only when a packet has met those before it. One that names a port or a set is left out.
 */
import { InputError } from "../../datapath/base/errors.ts";
import type { Wildcards } from "../../datapath/classifier/wildcards.ts";
import type { Match } from "../../datapath/openflow/match.ts";
import type { Key } from "../../datapath/packet/key.ts";
import { changesOnTheWire } from "./compile.ts";
import { compileMatch } from "./match/compile-match.ts";
import { memoize } from "./memo.ts";
import { EMPTY_SCOPE } from "./scope.ts";
import { splitOperands } from "./syntax/outline.ts";

interface Condition {
  readonly text: string;
  /** A packet that meets the condition matches one of these. Null if that is not worth testing. */
  options: readonly Match[] | null | undefined;
}

/** Conditions that every packet meets which the match accepts. */
export type Guard = readonly Condition[];

const COMMENT_OR_TEMPLATE = /\/[/*]|\^/;
const NAME = /["$@]/;
const DEEPEST = 4;
const LONGEST_CONDITION = 200;
const MOST_OPTIONS = 64;

const conditionOf = memoize((text): Condition => ({ text, options: undefined }));

function collect(match: string, depth: number, into: Condition[]): Condition[] {
  const parts = splitOperands(match);
  const operands = parts.includes("||") ? [match] : parts;
  for (let index = 0; index < operands.length; index += 2) {
    const text = operands[index].trim();
    if (text[0] === "(" && text.endsWith(")") && operands === parts && depth < DEEPEST) {
      collect(text.slice(1, -1), depth + 1, into);
    } else if (text !== "1" && text.length <= LONGEST_CONDITION && !NAME.test(text)) into.push(conditionOf(text));
  }
  return into;
}

export const guardOf: (match: string) => Guard = memoize((match) =>
  COMMENT_OR_TEMPLATE.test(match) ? [] : collect(match, 0, []),
);

/** A faulty condition holds, so that the compiler meets the flow and says what is wrong with it. */
function optionsOf(text: string): readonly Match[] | null {
  try {
    const { plain, conjunctions } = compileMatch(text, EMPTY_SCOPE);
    const options = conjunctions.length === 0 ? plain : plain.concat(conjunctions.map(({ base }) => base));
    return options.length > MOST_OPTIONS || options.some(changesOnTheWire) ? null : options;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** If the packet fails the guard, the bits that show it are examined. */
export function passes(guard: Guard, key: Key, wildcards: Wildcards | undefined): boolean {
  for (let index = 0; index < guard.length; index++) {
    const condition = guard[index];
    if (condition.options === undefined) condition.options = optionsOf(condition.text);
    const { options } = condition;
    if (options === null) continue;
    let at = 0;
    while (at < options.length && !options[at].matches(key)) at++;
    if (at < options.length) continue;
    if (wildcards !== undefined) for (const { terms } of options) wildcards.examineMismatch(terms, key);
    return false;
  }
  return true;
}
