/**
 * Reads the YAML that people and generators usually write, many times faster than a complete parser: block and flow
 * collections, comments, one-line scalars and `|` blocks.
 *
 * It never judges syntax. At anything else, valid or not, it gives up, and the full reader starts again from the top.
 * So it only has to be right about what it accepts, and a property test holds it to the full reader on that.
 */

import { InputError, type Source } from "../../../datapath/base/errors.ts";
import { addEntry, isNullWord, MAX_NESTING, MAX_VALUES, type Entry, type Node, type Scalar } from "./node.ts";

/** Tabs and other control characters, a byte-order mark, and document markers. */
const UNUSUAL = /[^\n -~\xa0-\ufefe]|\n---|\n\.\.\.|^\.\.\./;
const PLAIN = /(?:[^\s\-?:,[\]{}#&*!|>'"%@`]|[-:](?=[\w:]))(?:[^\s:]+|:(?=\S)| +(?=[^\s:#]|:\S)){0,999}/y;
const PLAIN_IN_FLOW = /(?:[^\s\-?:,[\]{}#&*!|>'"%@`]|-(?=\w))(?:[^\s:,[\]{}]+|:(?=[\w:/])| +(?=[^\s:#,[\]{}])){0,999}/y;
const QUOTED = /"(?:[^"\\\n]+(?=["\\])|\\["\\]){0,999}"|'(?:[^'\n]+(?=')|''){0,999}'/y;
const BLOCK_HEADER = /\|(-?) *(?: #.*)?\n( +)(?=[^ \n])/y;
/** YAML allows a key 1,024 characters. */
const LONGEST_KEY = 1000;

class GaveUp extends Error {}

/** The tree of a document with `\n` line ends, or nothing if it needs the full reader. */
export function readQuickly(text: string, file: string): Node | undefined {
  try {
    return new QuickReader(text, file).document();
  } catch (error) {
    if (error instanceof GaveUp) return undefined;
    throw error;
  }
}

function need(condition: unknown): asserts condition {
  if (!condition) throw new GaveUp();
}

class QuickReader {
  private readonly text: string;
  private readonly file: string;
  private position = 0;
  private line = 1;
  private lineStart = 0;
  private values = 0;

  constructor(text: string, file: string) {
    this.text = text;
    this.file = file;
  }

  document(): Node {
    need(!UNUSUAL.test(this.text));
    if (this.text.startsWith("---\n")) this.position = 3;
    this.skipBlanks();
    const root = this.block(-1, 0);
    need(root.kind === "mapping" && this.indent() < 0);
    return root;
  }

  /** A node that starts a line or follows a dash. Like all that read whole lines, it stops at the next content. */
  private block(parentIndent: number, depth: number): Node {
    need(depth < MAX_NESTING);
    const indent = this.indent();
    if (this.isAtIndicator("-")) return this.blockSequence(indent, depth);
    if (this.isAtKey()) return this.blockMapping(indent, depth);
    return this.inline(parentIndent, depth);
  }

  private blockSequence(indent: number, depth: number): Node {
    const source = this.here();
    const items: Node[] = [];
    while (this.indent() === indent && this.isAtIndicator("-")) {
      this.position++;
      this.skipBlanks();
      need(this.indent() > indent);
      items.push(this.block(indent, depth + 1));
    }
    need(this.indent() <= indent);
    return { kind: "sequence", items, source };
  }

  private blockMapping(indent: number, depth: number): Node {
    const source = this.here();
    const entries = new Map<string, Entry>();
    while (this.indent() === indent) {
      const key = this.key(PLAIN);
      addEntry(entries, key, this.blockValue(key, indent, depth + 1));
    }
    need(this.indent() < indent);
    return { kind: "mapping", entries, source };
  }

  private blockValue(key: Scalar, indent: number, depth: number): Node {
    this.skipBlanks();
    const next = this.indent();
    if (next >= 0 && this.line === key.source.line) return this.inline(indent, depth);
    if (next > indent || (next === indent && this.isAtIndicator("-"))) return this.block(indent, depth);
    return { kind: "empty", source: key.source };
  }

  private inline(parentIndent: number, depth: number): Node {
    if (this.text[this.position] === "|") return this.literal(parentIndent);
    const node = this.value(PLAIN, parentIndent, depth);
    const lastLine = this.line;
    this.skipBlanks();
    need(this.line > lastLine || this.indent() < 0);
    return node;
  }

  private value(plain: RegExp, parentIndent: number, depth: number): Node {
    const first = this.text[this.position];
    if (first === "[" || first === "{") return this.flowCollection(first === "[" ? "]" : "}", parentIndent, depth);
    const scalar = this.scalar(plain);
    return first !== '"' && first !== "'" && isNullWord(scalar.text)
      ? { kind: "empty", source: scalar.source }
      : scalar;
  }

  private flowCollection(closer: "]" | "}", parentIndent: number, depth: number): Node {
    need(depth < MAX_NESTING);
    const source = this.here();
    const items: Node[] = [];
    const entries = new Map<string, Entry>();
    const advance = (): string => {
      this.skipBlanks();
      need(this.indent() > parentIndent && this.indent() >= 0);
      return this.text[this.position];
    };
    this.position++;
    while (advance() !== closer) {
      const key = closer === "}" ? this.key(PLAIN_IN_FLOW) : undefined;
      advance();
      const value = this.value(PLAIN_IN_FLOW, parentIndent, depth + 1);
      if (key) addEntry(entries, key, value);
      else items.push(value);
      if (advance() === ",") this.position++;
      else need(this.text[this.position] === closer);
    }
    this.position++;
    return closer === "]" ? { kind: "sequence", items, source } : { kind: "mapping", entries, source };
  }

  private literal(parentIndent: number): Node {
    const { text } = this;
    BLOCK_HEADER.lastIndex = this.position;
    const header = BLOCK_HEADER.exec(text);
    need(header && header[2].length > parentIndent);
    const [, strip, margin] = header;
    const source = { file: this.file, line: this.line + 1, column: margin.length + 1 };
    const lines: string[] = [];
    this.startLine(BLOCK_HEADER.lastIndex - margin.length);
    while (text.startsWith(margin, this.position) || text[this.position] === "\n") {
      const end = text.indexOf("\n", this.position);
      need(end >= 0);
      lines.push(text.slice(Math.min(end, this.position + margin.length), end));
      this.startLine(end + 1);
    }
    while (lines.at(-1) === "") lines.pop();
    // Lines of nothing but spaces have rules of their own at the end of a block.
    while (text[this.position] === " ") this.position++;
    need(text[this.position] !== "\n" && lines.at(-1)?.trim());
    this.skipBlanks();
    return { kind: "scalar", text: lines.join("\n") + (strip ? "" : "\n"), source };
  }

  private isAtKey(): boolean {
    const pattern = this.isAtQuote() ? QUOTED : PLAIN;
    pattern.lastIndex = this.position;
    return pattern.test(this.text) && this.text[pattern.lastIndex] === ":";
  }

  private key(plain: RegExp): Scalar {
    const start = this.position;
    const key = this.scalar(plain);
    need(this.isAtIndicator(":") && this.position - start < LONGEST_KEY && key.text !== "<<");
    this.position++;
    return key;
  }

  private scalar(plain: RegExp): Scalar {
    const start = this.position;
    const isQuoted = this.isAtQuote();
    const pattern = isQuoted ? QUOTED : plain;
    const source = this.here(isQuoted ? 1 : 0);
    pattern.lastIndex = start;
    need(pattern.test(this.text));
    this.position = pattern.lastIndex;
    const written = this.text.slice(start, this.position);
    return { kind: "scalar", text: isQuoted ? unquote(written) : written, source };
  }

  private isAtQuote(): boolean {
    return this.text[this.position] === '"' || this.text[this.position] === "'";
  }

  private isAtIndicator(indicator: "-" | ":"): boolean {
    const next = this.text[this.position + 1];
    return this.text[this.position] === indicator && (next === " " || next === "\n");
  }

  /** Skips spaces, comments and line ends. */
  private skipBlanks(): void {
    const { text } = this;
    while (this.position < text.length) {
      const character = text[this.position];
      if (character === " ") this.position++;
      else if (character === "\n") this.startLine(this.position + 1);
      else if (character === "#" && (this.position === this.lineStart || text[this.position - 1] === " ")) {
        const end = text.indexOf("\n", this.position);
        this.position = end < 0 ? text.length : end;
      } else return;
    }
  }

  private startLine(position: number): void {
    this.position = this.lineStart = position;
    this.line++;
  }

  /** The column from 0, or -1 at the end of the text, which closes every block. */
  private indent(): number {
    return this.position < this.text.length ? this.position - this.lineStart : -1;
  }

  /** The place of a new value. */
  private here(ahead: number = 0): Source {
    const source = { file: this.file, line: this.line, column: this.position - this.lineStart + ahead + 1 };
    if (++this.values <= MAX_VALUES) return source;
    throw new InputError(`the scenario has more than ${MAX_VALUES} values`, { hint: "Use an nbctl block.", source });
  }
}

function unquote(written: string): string {
  const inner = written.slice(1, -1);
  return written[0] === "'" ? inner.replaceAll("''", "'") : inner.replace(/\\(.)/g, "$1");
}
