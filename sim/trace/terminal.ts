/** Control characters, and the marks that reorder or break a line. */
const UNSAFE = /[^ -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g;

/** One line of a user's text, with whatever could command a terminal spelled out. */
export function harmless(text: string): string {
  if (text.search(UNSAFE) < 0) return text;
  return text.replace(UNSAFE, (character) => {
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

export function paint(lines: readonly Line[], { color = false }: PaintOptions = {}): string {
  let text = "";
  for (const line of lines) text += `${(color ? colored(line) : harmless(plain(line))).trimEnd()}\n`;
  return text;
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
