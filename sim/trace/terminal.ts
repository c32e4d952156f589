/** Control characters, and the marks that reorder or break a line. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** One line of a user's text, with whatever could command a terminal spelled out. */
export function harmless(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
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
  const paintSpan = (span: Span): string => {
    const [tone, text] = typeof span === "string" ? (["plain", span] as const) : span;
    return color && tone !== "plain" && text !== "" ? `\x1b[${TONES[tone]}m${harmless(text)}\x1b[0m` : harmless(text);
  };
  return lines.map((line) => `${line.map(paintSpan).join("").trimEnd()}\n`).join("");
}

export function indent(lines: readonly Line[], columns: number): Line[] {
  return lines.map((line) => [" ".repeat(columns), ...line]);
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
