/**
 * Splits a block of command lines into words by a shell's quoting rules. Nothing is expanded or run. What only a
 * shell could mean is refused by name.
 */
import { InputError, type Source, type Warn } from "../../datapath/base/errors.ts";
import { checkHeap } from "../../datapath/base/heap.ts";
import {
  countSilencers,
  isChatter,
  lineAfterRootPrompt,
  pastSudo,
  refuseExpansion,
  refuseOperator,
  refuseShellCommand,
  toolNamed,
  withoutPrompt,
} from "./pasted.ts";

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
const TOKEN = /#.*|(?:[^ \t\r\u00a0"'\\]+|"[^"\\]*(?:\\.?[^"\\]*)*"?|'[^']*'?|\\.?)+/gs;
const PIECE = /[^"'\\]+|"([^"\\]*(?:\\.?[^"\\]*)*)("?)|'([^']*)('?)|\\(.?)/gs;
const SPECIAL = /["'\\$`]|^\d?[|&;<>‘’“”–—]/;
/** Most lines close their quotes, and have no backslash or comment. Long ones could overflow the matcher's stack. */
const CLOSED_LINE = /^[^"'\\#]*(?:(?:"[^"\\]*"|'[^'\\]*')[^"'\\#]*)*$/;
const SHORT_LINE = 2000;
const SIMPLY_QUOTED = /^(?:"[^"\\$`]*"|'[^']*')$/;

/** The place of a command that starts after so many tokens of a line. */
type Place = (skipped: number) => Source | undefined;

/** The place of a line, which keeps its text so that the places of its words cost nothing until an error needs one. */
class LineSource implements Source {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly #text: string;
  /** Tokens before the first word. */
  readonly #skipped: number;

  constructor(block: Source, lineOffset: number, text: string, skipped: number) {
    this.file = block.file;
    this.line = block.line + lineOffset;
    this.column = block.column ?? 1;
    this.#text = text;
    this.#skipped = skipped;
  }

  locate(word: number): Source {
    const token = Array.from(joinLines(this.#text).matchAll(TOKEN)).at(this.#skipped + word);
    let offset = token?.index ?? 0;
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
  return source instanceof LineSource ? source.locate(word) : source;
}

function joinLines(text: string): string {
  return text.includes("\n") ? text.replaceAll("\\\n", " ") : text;
}

function unquote(token: string): string {
  if (SIMPLY_QUOTED.test(token)) return token.slice(1, -1);
  refuseOperator(token);
  let word = "";
  for (const [piece, doubled, doubleEnd, single, singleEnd, escaped] of token.matchAll(PIECE)) {
    if (doubleEnd === "" || singleEnd === "") {
      throw new InputError(`this ${piece[0]} quote is never closed`, { hint: "Add the closing quote." });
    }
    if (single === undefined && escaped === undefined) refuseExpansion(doubled ?? piece, token);
    word += doubled?.replace(/\\(["\\$`])/g, "$1") ?? single ?? escaped ?? piece;
  }
  return word;
}

/** The command that the tokens from `start` to `end` make, if they make one. */
function readCommand(tokens: string[], start: number, end: number, place: Place): CommandLine | undefined {
  let first = pastSudo(tokens, start);
  if (first >= end) return undefined;
  const tool = toolNamed(tokens[first]);
  if (tool) first++;
  const words = tokens.slice(first, end);
  const source = place(first);
  words.length -= countSilencers(words);
  let index = 0;
  try {
    if (!tool && (words.length === 0 || isChatter(words))) {
      for (; index < words.length; index++) refuseOperator(words[index]);
      return undefined;
    }
    if (!tool) refuseShellCommand(words);
    for (; index < words.length; index++) if (SPECIAL.test(words[index])) words[index] = unquote(words[index]);
  } catch (error) {
    throw error instanceof InputError ? error.at(locateWord(source, index)) : error;
  }
  return { words, tool, source };
}

/** Matches and actions have `&&` and `;` too, so these end a command only where another tool's name follows. */
function readLine(text: string, place: Place): CommandLine[] {
  if (text.length > MAX_LINE_LENGTH) {
    const source = place(0);
    throw new InputError(`this line is longer than ${MAX_LINE_LENGTH} characters`, { hint: "Split it.", source });
  }
  const tokens: string[] = joinLines(text).match(TOKEN) ?? [];
  if (tokens.at(-1)?.startsWith("#")) tokens.pop();
  const mayBeSeveral = text.includes("&&") || text.includes(";");
  const commands: (CommandLine | undefined)[] = [];
  let start = 0;
  for (let index = 0; mayBeSeveral && index < tokens.length; index++) {
    const token = tokens[index];
    if (token !== "&&" && (!token.endsWith(";") || token.endsWith("\\;"))) continue;
    const isLast = index === tokens.length - 1;
    if (isLast ? token.includes("=") : !toolNamed(tokens[pastSudo(tokens, index + 1)])) continue;
    tokens[index] = token.replace(/^&&$|;$/, "");
    commands.push(readCommand(tokens, start, tokens[index] === "" ? index : index + 1, place));
    start = index + 1;
  }
  commands.push(readCommand(tokens, start, tokens.length, place));
  return commands.filter((command) => command !== undefined);
}

/** The quote that is open after `line`, or `#` if it ends in a comment. `before` is the one that was open before it. */
function openAfter(line: string, before: string): string {
  let open = before;
  for (let index = 0; index < line.length; index++) {
    const character = line[index];
    if (character === "\\" && open !== "'") index++;
    else if (character === open) open = "";
    else if (open !== "") continue;
    else if (character === '"' || character === "'") open = character;
    else if (character === "#" && (index === 0 || line[index - 1].trim() === "")) return "#";
  }
  return open;
}

function endsInBackslash(line: string): boolean {
  let backslashes = 0;
  while (line[line.length - 1 - backslashes] === "\\") backslashes++;
  return backslashes % 2 === 1;
}

/** The line at `first` and those that continue it, each of them but the last with a backslash at its end. */
function continuedLines(lines: readonly string[], first: number): string[] {
  const parts: string[] = [];
  let open = "";
  for (let index = first; ; index++) {
    const line = lines[index] ?? "";
    // A terminal puts "> " before each further line.
    const part = index === first ? withoutPrompt(line) : line.replace(/^> /, "  ");
    if (index === first && part.length < SHORT_LINE && CLOSED_LINE.test(part)) return [part];
    open = openAfter(part, open);
    const trimmed = part.trimEnd();
    const isMarked = open !== "#" && endsInBackslash(trimmed);
    const isQuoted =
      open !== "#" && open !== "" && index + 1 < lines.length && !toolNamed(lines[index + 1].split(" ")[0]);
    if (!isMarked && !isQuoted) return [...parts, part];
    parts.push(isMarked ? trimmed : `${part}\\`);
  }
}

/** `block` is the place of the text's first character. Every line is taken to start in the same column. */
export function splitCommands(text: string, block?: Source, warn?: Warn): CommandLine[] {
  const doubtful = warn && lineAfterRootPrompt(text);
  if (doubtful !== undefined) {
    warn?.({
      message: "this line is a comment, so its command does not run",
      hint: "If # is a root prompt, remove it from every such line. If the command is meant to be off, write ##.",
      source: block && { ...block, line: block.line + doubtful },
    });
  }
  const lines = text.replaceAll("\r\n", "\n").split("\n");
  const commands: CommandLine[] = [];
  for (let index = 0; index < lines.length;) {
    checkHeap();
    const parts = continuedLines(lines, index);
    const first = index;
    const line = parts.length === 1 ? parts[0] : parts.join("\n");
    const place: Place = (skipped) => block && new LineSource(block, first, line, skipped);
    for (const command of readLine(line, place)) commands.push(command);
    index += parts.length;
  }
  return commands;
}
