/** The tokens that matches and actions share, read one at a time. */
import { InputError } from "../../../datapath/base/errors.ts";
import { type Integer, readInteger } from "./number.ts";

/** The longest match or action text, in characters. */
const MAX_TEXT_LENGTH = 4_000_000;

export interface TextToken<Kind extends string> {
  readonly kind: Kind;
  /** Without quotes or sigil. */
  readonly text: string;
  readonly offset: number;
}

export type Token =
  | Integer
  | TextToken<"name" | "punctuation" | "template" | "end">
  | TextToken<"string">
  | TextToken<"addressSet">
  | TextToken<"portGroup">;

const SIGILS = { $: "addressSet", "@": "portGroup", "^": "template" } as const;

const SPACE_AND_COMMENTS = /(?:\s+|\/\/.*|\/\*.*?\*\/)*/y;
const NAME = /[A-Za-z_.][\w.]*/y;
/** A colon after a dot starts a port number, and two dots make a bit range. */
const NUMBER = /[A-Za-z\d:]*(?:\.(?!\.)[A-Za-z\d]*)*/y;
const NUMBER_START = /\d|::|[A-Fa-f][A-Fa-f\d]*:/y;
const PUNCTUATION = /[=!<>]=|&&|\|\||<->|\.\.|--|[(){}[\],;=!<>:-]/y;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/y;

const STRAY_HINTS: ReadonlyMap<string, string> = new Map([
  ["&", 'Write "&&".'],
  ["|", 'Write "||".'],
  ["'", "Strings take double quotes."],
  ["“", 'Type a plain " in its place.'],
  ["\u00a0", "It is a no-break space. Type a plain one."],
  ['"', "Close the string."],
  ["/", "A mask follows its value with no space, and a /* comment */ must end on its line."],
]);

export class Lexer {
  token: Token;
  private readonly text: string;
  private position = 0;

  constructor(text: string) {
    if (text.length > MAX_TEXT_LENGTH) throw new InputError(`the text is longer than ${MAX_TEXT_LENGTH} characters`);
    this.text = text;
    this.token = this.scan();
  }

  /** Returns the current token and moves on. */
  take(): Token {
    const { token } = this;
    this.token = this.scan();
    return token;
  }

  /** Whether the current token is this name or punctuation. */
  at(text: string): boolean {
    return isSpelled(this.token, text);
  }

  atEnd(): boolean {
    return this.token.kind === "end";
  }

  /** Whether the token after the current one is this name or punctuation. */
  before(text: string): boolean {
    const { position } = this;
    const next = this.scan();
    this.position = position;
    return isSpelled(next, text);
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.take();
    return true;
  }

  expect(text: string, hint?: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`, hint);
  }

  string(what: string): string {
    const { token } = this;
    if (token.kind !== "string") throw this.expected(`${what} in double quotes`);
    this.take();
    return token.text;
  }

  /** An unmasked decimal or hexadecimal constant within bounds. */
  number(what: string, min: number, max: number): number {
    const { token } = this;
    const isPlain = token.kind === "integer" && (token.notation === "decimal" || token.notation === "hexadecimal");
    if (!isPlain || token.mask !== undefined || token.value < min || token.value > max) {
      throw this.expected(`${what} from ${min} to ${max}`);
    }
    this.take();
    return Number(token.value);
  }

  /** An error at the current token. */
  expected(what: string, hint?: string): InputError {
    const { offset } = this.token;
    const spelling = this.text.slice(offset, Math.min(this.position, offset + 60));
    const found = this.atEnd() ? "the end" : spelling[0] === '"' ? spelling : `"${spelling}"`;
    return new InputError(`expected ${what} but found ${found}`, { offset, hint });
  }

  private scan(): Token {
    const { text } = this;
    while (text[this.position] === " ") this.position++;
    if (text[this.position] < " " || text[this.position] === "/") this.read(SPACE_AND_COMMENTS);
    const offset = this.position;
    if (offset >= text.length) return { kind: "end", text: "", offset };
    const first = text[offset];
    if (first === '"') return this.scanString(offset);
    if (first === "$" || first === "@" || first === "^") {
      this.position++;
      const name = this.read(NAME);
      if (name) return { kind: SIGILS[first], text: name, offset };
      throw new InputError(`"${first}" must be followed by a name`, {
        offset,
        hint: 'A name has letters, digits, "_" and ".", and does not start with a digit.',
      });
    }
    NUMBER_START.lastIndex = offset;
    if (NUMBER_START.test(text)) return this.scanInteger(offset);
    const name = first === "." ? "" : this.read(NAME);
    if (name) return { kind: "name", text: name, offset };
    const punctuation = this.read(PUNCTUATION);
    if (punctuation) return { kind: "punctuation", text: punctuation, offset };
    throw strayCharacter(first, offset);
  }

  private scanInteger(offset: number): Integer {
    const value = this.read(NUMBER);
    const after = this.text[this.position + 1];
    if (this.text[this.position] !== "/" || after === "/" || after === "*")
      return readInteger(value, undefined, offset);
    this.position++;
    return readInteger(value, this.read(NUMBER), offset);
  }

  private scanString(offset: number): Token {
    const quoted = this.read(STRING);
    if (!quoted) throw strayCharacter('"', offset);
    if (!quoted.includes("\\")) return { kind: "string", text: quoted.slice(1, -1), offset };
    try {
      return { kind: "string", text: JSON.parse(quoted) as string, offset };
    } catch {
      throw new InputError("the string has a bad escape", { offset, hint: "Strings are written as in JSON." });
    }
  }

  private read(pattern: RegExp): string {
    const start = this.position;
    pattern.lastIndex = start;
    if (pattern.test(this.text)) this.position = pattern.lastIndex;
    return this.text.slice(start, this.position);
  }
}

function isSpelled(token: Token, text: string): boolean {
  return (token.kind === "punctuation" || token.kind === "name") && token.text === text;
}

function strayCharacter(character: string, offset: number): InputError {
  const message = character === '"' ? "the string has no closing quote" : `unexpected ${JSON.stringify(character)}`;
  return new InputError(message, { offset, hint: STRAY_HINTS.get(character) });
}
