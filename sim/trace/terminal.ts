/** Control characters, and the marks that reorder or break a line. */
const UNSAFE = /[^ -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/;
const ALL_UNSAFE = new RegExp(UNSAFE, "g");

/** One line of a user's text, with whatever could command a terminal spelled out. */
export function harmless(text: string): string {
  if (!UNSAFE.test(text)) return text;
  return text.replace(ALL_UNSAFE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`;
  });
}

const TONES = { plain: "", strong: "1", faint: "2", bad: "31", good: "32", changed: "33", stage: "36" } as const;

export type Tone = keyof typeof TONES;

/** A run of text in one tone. Views build lines of these, so that nothing reaches a terminal but through `paint`. */
export type Span = string | readonly [tone: Tone, text: string];
export type Line = readonly Span[];

export interface PaintOptions {
  readonly color?: boolean | undefined;
}

/** Parts behind a margin. Unlike `indent`, it copies no line. */
export class Inset {
  readonly margin: Line;
  readonly parts: readonly Part[];

  constructor(margin: Line | number, parts: readonly Part[]) {
    this.margin = typeof margin === "number" ? (BLANKS[margin] ??= [" ".repeat(margin)]) : margin;
    this.parts = parts;
  }
}

const BLANKS: Line[] = [];

/** One or more lines that come up again and again. They remember how they were last painted. */
export class Refrain {
  readonly parts: readonly Part[];
  private margin: string | undefined = undefined;
  private color = false;
  private text = "";

  constructor(parts: readonly Part[]) {
    this.parts = parts;
  }

  paint(margin: string, color: boolean): string {
    if (margin !== this.margin || color !== this.color) {
      // Joining leaves one flat string, which is then copied whole and not piece by piece.
      this.text = [paintParts(this.parts, margin, color).slice(0, -1), "\n"].join("");
      this.margin = margin;
      this.color = color;
    }
    return this.text;
  }
}

export type Part = Line | Inset | Refrain;

export function flatten(parts: readonly Part[], margin: Line = [], lines: Line[] = []): Line[] {
  for (const part of parts) {
    if (part instanceof Inset) flatten(part.parts, margin.concat(part.margin), lines);
    else if (part instanceof Refrain) flatten(part.parts, margin, lines);
    else lines.push(margin.length === 0 ? part : margin.concat(part));
  }
  return lines;
}

export function countLines(parts: readonly Part[]): number {
  let count = 0;
  for (const part of parts) count += part instanceof Inset || part instanceof Refrain ? countLines(part.parts) : 1;
  return count;
}

export function paint(parts: readonly Part[], { color = false }: PaintOptions = {}): string {
  return paintParts(parts, "", color);
}

function paintParts(parts: readonly Part[], margin: string, color: boolean): string {
  let text = "";
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at];
    if (part instanceof Refrain) text += part.paint(margin, color);
    else if (part instanceof Inset) text += paintParts(part.parts, margin + paintSpans(part.margin, color), color);
    else text += paintLine(part, margin, color);
  }
  return text;
}

function paintLine(line: Line, margin: string, color: boolean): string {
  const words = paintSpans(line, color).trimEnd();
  return words === "" ? `${margin.trimEnd()}\n` : `${margin}${words}\n`;
}

function paintSpans(line: Line, color: boolean): string {
  return color ? colored(line) : harmless(plain(line));
}

function plain(line: Line): string {
  let text = "";
  for (const span of line) text += typeof span === "string" ? span : span[1];
  return text;
}

function colored(line: Line): string {
  let text = "";
  for (const span of line) {
    const [tone, words] = typeof span === "string" ? (["plain", span] as const) : span;
    text += tone === "plain" || words === "" ? harmless(words) : `\x1b[${TONES[tone]}m${harmless(words)}\x1b[0m`;
  }
  return text;
}

export function indent(lines: readonly Line[], columns: number): Line[] {
  const margin = " ".repeat(columns);
  return lines.map((line) => prefixed(margin, line));
}

function prefixed(first: Span, line: Line): Line {
  const spans = Array<Span>(line.length + 1);
  spans[0] = first;
  for (let at = 0; at < line.length; at++) spans[at + 1] = line[at];
  return spans;
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
