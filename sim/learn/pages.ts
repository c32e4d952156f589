/** A lesson's text as lines, for the screen and for plain output. */
import type { Line, Span } from "../trace/terminal.ts";
import { heading } from "../ui/explain/fields.ts";
import { prose } from "../ui/screen/text.ts";
import type { Lesson } from "./lesson.ts";
import type { Progress } from "./workbook.ts";

const MARKS: Record<Progress, Span> = { new: ["faint", "·"], started: ["changed", "•"], mended: ["good", "✓"] };

export function menuLine({ number, title }: Lesson, progress: Progress): Line {
  return [MARKS[progress], ["faint", ` ${String(number).padStart(2)}  `], title];
}

export function introductionLines({ introduction }: Lesson): Line[] {
  return introduction.flatMap((paragraph) => [[], prose(paragraph)]).slice(1);
}

export function taskLines({ task }: Lesson): Line[] {
  return [...heading("Your task"), prose(task)];
}

export function hintLines({ hints }: Lesson, count: number = hints.length): Line[] {
  const lines = hints.slice(0, count).map((hint, index) => prose(`${index + 1}. ${hint}`));
  return count === 0 ? [] : [...heading("Hints"), ...lines];
}

export function fixLines({ fix }: Lesson): Line[] {
  const toned = (line: string): Line => [[line[0] === "-" ? "bad" : line[0] === "+" ? "good" : "faint", line]];
  return [...heading("The fix"), ...fix.map(toned)];
}
