/**
 * Splits a block of command lines into words by a shell's quoting rules. Nothing is expanded or run. `$name` is plain
 * text, because that is how a match names an address set. What only a shell could mean is refused by name.
 */
import { InputError, type Source } from "../../datapath/base/errors.ts";

/** In characters, after continued lines are joined. A line that names 100,000 ports has about a quarter of this. */
export const MAX_LINE_LENGTH = 4_000_000;

export interface CommandLine {
  /** Without the prompt, `sudo` and the tool's name. */
  readonly words: string[];
  /** The tool that the line named, such as `ovn-nbctl`. */
  readonly tool: string | undefined;
  /** `locateWord` finds each word from this. */
  readonly source: Source | undefined;
}

/** A comment or a word. Closing quotes are optional, so that it never backtracks. */
const TOKEN = /#.*|(?:[^ \t\r"'\\]+|"[^"\\]*(?:\\.?[^"\\]*)*"?|'[^']*'?|\\.?)+/gs;
const PIECE = /[^"'\\]+|"([^"\\]*(?:\\.?[^"\\]*)*)("?)|'([^']*)('?)|\\(.?)/gs;
const SPECIAL = /["'\\$`#]/;
const SIMPLY_QUOTED = /^(?:"[^"\\$`]*"|'[^']*')$/;
const SUBSTITUTION = /\$\([^)]*\)?|\$\{[^}]*\}?|`[^`]*`?/;
const ASSIGNMENT = /^[A-Za-z_]\w*=/;
const TOOL = /^(?:(?:ovn|ovs)-[a-z]+|vtep-ctl)$/;

/** The place of a line, which keeps its text so that the places of its words cost nothing until an error needs one. */
class LineSource implements Source {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly #text: string;
  /** Tokens before the first word. */
  #skipped = 0;

  constructor(block: Source, lineOffset: number, text: string) {
    this.file = block.file;
    this.line = block.line + lineOffset;
    this.column = block.column ?? 1;
    this.#text = text;
  }

  skip(tokens: number): void {
    this.#skipped = tokens;
  }

  locate(word: number, pastQuote: boolean): Source {
    const token = Array.from(joinLines(this.#text).matchAll(TOKEN)).at(this.#skipped + word);
    let offset = token ? token.index + Number(pastQuote && /^["']/.test(token[0])) : 0;
    let { line } = this;
    for (const part of this.#text.split("\n")) {
      if (offset < part.length) break;
      offset -= part.length;
      line++;
    }
    return { file: this.file, line, column: this.column + offset };
  }
}

/** Where a line's word was written, as nearly as `source` can tell. */
export function locateWord(source: Source | undefined, word: number): Source | undefined {
  return source instanceof LineSource ? source.locate(word, false) : source;
}

/** Where a word's text begins, which is after its opening quote if it has one. */
export function locateText(source: Source | undefined, word: number): Source | undefined {
  return source instanceof LineSource ? source.locate(word, true) : source;
}

function joinLines(text: string): string {
  return text.includes("\n") ? text.replaceAll("\\\n", " ") : text;
}

function refuseSubstitution(text: string): void {
  const found = SUBSTITUTION.exec(text.replace(/\\./gs, "__"));
  if (!found) return;
  throw new InputError(`${text.slice(found.index, found.index + found[0].length)} needs a shell, and none is run`, {
    hint: "Write the value out, or name a new row with --id=@name. To keep it as text, put it in single quotes.",
  });
}

function unquote(token: string): string {
  if (SIMPLY_QUOTED.test(token)) return token.slice(1, -1);
  let word = "";
  for (const [piece, doubled, doubleEnd, single, singleEnd, escaped] of token.matchAll(PIECE)) {
    if (doubleEnd === "" || singleEnd === "") {
      throw new InputError(`this ${piece[0]} quote is never closed`, {
        hint: "Close it, or end the line with a backslash to continue on the next.",
      });
    }
    if (single === undefined && escaped === undefined) refuseSubstitution(piece);
    word += doubled?.replace(/\\(["\\$`])/g, "$1") ?? single ?? escaped ?? piece;
  }
  return word;
}

function readWords(line: string, source: Source | undefined): string[] {
  const words: string[] = line.match(TOKEN) ?? [];
  let index = 0;
  try {
    for (; index < words.length; index++) {
      if (!SPECIAL.test(words[index])) continue;
      if (words[index].startsWith("#")) words.pop();
      else words[index] = unquote(words[index]);
    }
  } catch (error) {
    throw error instanceof InputError ? error.at(locateWord(source, index)) : error;
  }
  return words;
}

function refuseAssignment(words: readonly string[], source: Source | undefined): void {
  const word = words[0] === "export" && words.length > 1 ? words[1] : words[0];
  if (!ASSIGNMENT.test(word)) return;
  throw new InputError(`${word.slice(0, word.indexOf("="))} is a shell variable, and no shell is run`, {
    hint: "Write its value wherever it is used.",
    source,
  });
}

function readLine(text: string, source: LineSource | undefined): CommandLine | undefined {
  if (text.length > MAX_LINE_LENGTH) {
    throw new InputError(`this line is longer than ${MAX_LINE_LENGTH} characters`, { hint: "Split it.", source });
  }
  const words = readWords(joinLines(text), source);
  let skipped = words[0] === "$" ? 1 : 0;
  if (words[skipped] === "sudo") skipped++;
  if (skipped === words.length) return undefined;
  const tool = TOOL.test(words[skipped]) ? words[skipped++] : undefined;
  if (skipped > 0) {
    words.splice(0, skipped);
    source?.skip(skipped);
  }
  if (!tool) refuseAssignment(words, source);
  return { words, tool, source };
}

function continues(line: string): boolean {
  let backslashes = 0;
  while (line[line.length - 1 - backslashes] === "\\") backslashes++;
  return backslashes % 2 === 1 && !line.trimStart().startsWith("#");
}

/**
 * Yields one line at a time, so that a large block's words are never all in memory. `block` is the place of the text's
 * first character. Every line is taken to start in the same column.
 */
export function* readCommands(text: string, block?: Source): Generator<CommandLine> {
  const lines = text.replaceAll("\r\n", "\n").split("\n");

  for (let index = 0; index < lines.length; index++) {
    const first = index;
    let line = lines[index];
    while (lines[index].endsWith("\\") && continues(lines[index])) {
      line += `\n${lines[++index] ?? ""}`;
      if (index === lines.length) break;
    }
    const command = readLine(line, block && new LineSource(block, first, line));
    if (command) yield command;
  }
}

export function splitCommands(text: string, block?: Source): CommandLine[] {
  return Array.from(readCommands(text, block));
}
