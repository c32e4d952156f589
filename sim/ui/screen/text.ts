/** Measures and folds text in terminal cells. Everything here first spells out control characters. */
import { harmless, type Line, type Span, type Tone } from "../../trace/terminal.ts";

interface Glyph {
  readonly text: string;
  readonly width: number;
  readonly tone: Tone;
}

const CLUSTER = /\P{M}\p{M}*/gu;
const INVISIBLE = /[\p{Cf}\p{Cs}\p{Variation_Selector}]/gu;
const WIDE =
  /^[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

/** Of a longer span, only the start is drawn. A match with a huge set is the only thing that has one. */
const LONGEST_SPAN = 20_000;

export function textOf(line: Line): string {
  return line.map((span) => (typeof span === "string" ? span : span[1])).join("");
}

export function glyphsOf(line: Line): Glyph[] {
  const glyphs: Glyph[] = [];
  for (const span of line) {
    const [tone, whole] = typeof span === "string" ? (["plain", span] as const) : span;
    const start = whole.length > LONGEST_SPAN ? `${whole.slice(0, LONGEST_SPAN)}…` : whole;
    for (const text of harmless(start).replace(INVISIBLE, "").match(CLUSTER) ?? []) {
      glyphs.push({ text, width: text > "~" && WIDE.test(text) ? 2 : 1, tone });
    }
  }
  return glyphs;
}

function sum(glyphs: readonly Glyph[]): number {
  return glyphs.reduce((total, { width }) => total + width, 0);
}

export function widthOf(line: Line): number {
  return sum(glyphsOf(line));
}

function lineOf(glyphs: readonly Glyph[]): Span[] {
  const spans: [Tone, string][] = [];
  for (const { text, tone } of glyphs) {
    const last = spans.at(-1);
    if (last?.[0] === tone) last[1] += text;
    else spans.push([tone, text]);
  }
  return spans;
}

/** How many of the glyphs from `start` on fit. */
function fitting(glyphs: readonly Glyph[], start: number, width: number): number {
  let end = start;
  for (let used = 0; end < glyphs.length && used + glyphs[end].width <= width; end++) used += glyphs[end].width;
  return end - start;
}

export function truncate(line: Line, width: number): Line {
  const glyphs = glyphsOf(line);
  if (sum(glyphs) <= width) return line;
  const kept = glyphs.slice(0, fitting(glyphs, 0, width - 1));
  return width < 1 ? [] : [...lineOf(kept), [kept.at(-1)?.tone ?? "plain", "…"]];
}

export function padded(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - widthOf([text])));
}

/** Folds at spaces, or failing that after commas. Further rows keep the line's indentation, and hang below a leading mark. */
export function wrap(line: Line, width: number): Line[] {
  const glyphs = glyphsOf(line);
  const lead = /^ *(?:[✓✗•·] |\d+\. )?/.exec(textOf(line))?.[0].length ?? 0;
  const hang = lead < width / 2 ? lead : 0;
  const rows: Line[] = [];
  for (let start = 0; start < glyphs.length;) {
    const margin = rows.length === 0 ? 0 : hang;
    let end = start + Math.max(1, fitting(glyphs, start, width - margin));
    if (end < glyphs.length && glyphs[end].text !== " ") {
      const row = glyphs.slice(start, end);
      const [space, comma] = [" ", ","].map((mark) => row.findLastIndex(({ text }) => text === mark));
      const gap = space > row.length / 2 ? space : Math.max(space, comma);
      if (gap >= (rows.length === 0 ? lead : 1)) end = start + gap + 1;
    }
    rows.push([" ".repeat(margin), ...lineOf(glyphs.slice(start, end))]);
    start = end;
    while (glyphs[start]?.text === " ") start++;
  }
  return rows.length > 0 ? rows : [[]];
}

export function joined(parts: readonly Line[], separator: Span): Span[] {
  return parts.flatMap((part, index) => (index === 0 ? part : [separator, ...part]));
}

/** Prose in which `code` and **emphasis** are marked as in Markdown. */
export function prose(text: string): Line {
  return text.split(/(`[^`]+`|\*\*[^*]+\*\*)/).map((part, index): Span => {
    if (index % 2 === 0) return part;
    return part.startsWith("`") ? ["stage", part.slice(1, -1)] : ["strong", part.slice(2, -2)];
  });
}
