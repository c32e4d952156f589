/** The lexical layer of ovs-ofctl's syntax: lists of `key`, `key=value`, `key:value` and `key(value)`. */
import { InputError } from "../base/errors.ts";
import { quoteText } from "../base/quote.ts";
import { didYouMean } from "../base/suggest.ts";

/** How deep parentheses may nest in a flow. */
export const MAX_NESTING = 100;
/** The most characters in one flow, group or meter. */
export const MAX_FLOW_LENGTH = 1_000_000;

/** A piece of the text being parsed, which remembers where it was for the sake of errors. */
export interface Span {
  readonly text: string;
  readonly offset: number;
}

export interface Item {
  readonly key: Span;
  /** Empty when the key stands alone. */
  readonly value: Span;
  /** What follows the arrow in `key(value)->target`. */
  readonly target?: Span;
}

export function wholeText(text: string): Span {
  if (text.length > MAX_FLOW_LENGTH) throw new InputError(`a flow can be at most ${MAX_FLOW_LENGTH} characters long`);
  return { text, offset: 0 };
}

export function fault(at: Span, message: string, hint?: string): InputError {
  return new InputError(message, { offset: at.offset, hint });
}

/** A fault that may be ours and not the text's: Open vSwitch has, or may have, the field or action. */
export class NotSimulated extends InputError {
  readonly what: string;

  constructor(at: Span, kind: "field" | "action" | "argument", message: string, hint?: string) {
    super(message, { offset: at.offset, hint });
    this.what = `${kind} ${quote(at).slice(1, -1)}`;
  }
}

export function unknownKey(key: Span, owner: string, known: readonly string[]): InputError {
  const hint = didYouMean(key.text, known) ?? `It takes: ${known.join(", ")}.`;
  return new NotSimulated(key, "argument", `${owner} has no argument ${quote(key)}`, hint);
}

export function quote({ text }: Span): string {
  return quoteText(text);
}

export function slice({ text, offset }: Span, start: number, end?: number): Span {
  return { text: text.slice(start, end), offset: offset + start };
}

function trim(span: Span): Span {
  const start = span.text.length - span.text.trimStart().length;
  return slice(span, start, start + span.text.trim().length);
}

/** The parts before and after the first `separator`. */
export function cut(span: Span, separator: string): [Span, Span | undefined] {
  const at = span.text.indexOf(separator);
  return at < 0 ? [span, undefined] : [trim(slice(span, 0, at)), trim(slice(span, at + separator.length))];
}

const SEPARATORS = ", \t\r\n";
const KEY_ENDS = `${SEPARATORS}:=(`;

/** The index of the first of `stops` from `start` on that is outside parentheses and quotes, or else the end. */
function scan(span: Span, start: number, stops: string): number {
  const { text } = span;
  const open: number[] = [];
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (open.length === 0 && stops.includes(character)) return at;
    if (character === '"') at = closingQuote(span, at);
    else if (character === "(" && open.push(at) >= MAX_NESTING) {
      throw fault(slice(span, at), `parentheses can nest at most ${MAX_NESTING} deep`);
    } else if (character === ")" && open.pop() === undefined) throw fault(slice(span, at), 'this ")" closes nothing');
  }
  if (open.length > 0) throw fault(slice(span, open[0]), 'this "(" is never closed');
  return text.length;
}

function closingQuote(span: Span, start: number): number {
  for (let at = start + 1; at < span.text.length; at++) {
    if (span.text[at] === '"') return at;
    if (span.text[at] === "\\") at++;
  }
  throw fault(slice(span, start), "this quotation mark is never closed");
}

/** The items of a list, one by one, so that a caller may stop at one that starts another kind of list. */
export function* items(span: Span): Generator<Item> {
  const { text } = span;
  for (let at = 0; at < text.length;) {
    if (SEPARATORS.includes(text[at])) {
      at++;
      continue;
    }
    const keyEnd = scan(span, at, KEY_ENDS);
    const key = slice(span, at, keyEnd);
    if (text[keyEnd] !== "(") {
      const valueStart = text[keyEnd] === ":" || text[keyEnd] === "=" ? keyEnd + 1 : keyEnd;
      at = scan(span, valueStart, SEPARATORS);
      yield { key, value: slice(span, valueStart, at) };
      continue;
    }
    const close = scan(span, keyEnd + 1, ")");
    if (close === text.length) throw fault(slice(span, keyEnd), 'this "(" is never closed');
    const value = slice(span, keyEnd + 1, close);
    at = text.startsWith("->", close + 1) ? scan(span, close + 3, SEPARATORS) : close + 1;
    yield at === close + 1 ? { key, value } : { key, value, target: slice(span, close + 3, at) };
  }
}

/** Arguments that are told apart by position. Empty ones count. */
export function positional(span: Span): Span[] {
  const parts: Span[] = [];
  for (let at = 0; at <= span.text.length;) {
    const end = scan(span, at, ",");
    parts.push(trim(slice(span, at, end)));
    at = end + 1;
  }
  return parts;
}

/** The rest of `list`, from a part of it on. */
export function from(list: Span, part: Span): Span {
  return slice(list, part.offset - list.offset);
}

/** Joins the parts that are there with commas. */
export function commaList(...parts: readonly (string | false | 0 | 0n | undefined)[]): string {
  return parts.filter(Boolean).join(",");
}

export type Draft<T> = { -readonly [K in keyof T]: T[K] };
