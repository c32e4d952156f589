/** The lessons as plain text, for a pipe, a dumb terminal or a screen reader. */
import { ExitStatus, type Io, wantsColor } from "../cli/io.ts";
import { reportScenario } from "../report/text.ts";
import { type Line, paint, type Span } from "../trace/terminal.ts";
import { prose, wrap } from "../ui/screen/text.ts";
import type { Lesson } from "./lesson.ts";
import { fixLines, hintLines, introductionLines, menuLine, taskLines } from "./pages.ts";
import type { Workbook } from "./workbook.ts";

const COLUMNS = 80;

/** Colour may be missing here, and code must still stand out from the words around it. */
function withBackticks(span: Span): Span {
  return typeof span !== "string" && span[0] === "stage" ? ["stage", `\`${span[1]}\``] : span;
}

function print(io: Io, text: readonly Line[], verbatim: readonly Line[] = []): number {
  const lines = [...text.flatMap((line) => wrap(line.map(withBackticks), COLUMNS)), ...verbatim];
  io.stdout.write(paint(lines, { color: wantsColor(io.stdout, io) }));
  return ExitStatus.ok;
}

export function printMenu(lessons: readonly Lesson[], workbook: Workbook, io: Io): number {
  const lines = lessons.map((lesson) => menuLine(lesson, workbook.progress(lesson)));
  return print(io, [...lines, [], ['Start one with "ovnlab learn NUMBER".']]);
}

export function printLesson(lesson: Lesson, file: string, io: Io): number {
  const { number, title } = lesson;
  const text: Line[] = [
    [["strong", `Lesson ${number}: ${title}`]],
    [],
    ...introductionLines(lesson),
    ...taskLines(lesson),
  ];
  return print(io, text, [
    [],
    [`Your copy is ${file}`],
    [`"ovnlab learn ${number} --check" runs it and shows what fails. --hint gives hints.`],
  ]);
}

export function printHints(lesson: Lesson, io: Io): number {
  return print(io, hintLines(lesson).slice(1));
}

export function printSolution(lesson: Lesson, io: Io): number {
  return print(io, [prose(lesson.moral)], fixLines(lesson));
}

export function printCheck(lesson: Lesson, workbook: Workbook, io: Io): number {
  const result = workbook.check(lesson);
  io.stdout.write(reportScenario(result, { color: wantsColor(io.stdout, io) }));
  print(io, [[], result.passed ? [["good", "Mended. "], ...prose(lesson.moral)] : [["bad", "Not mended yet."]]]);
  return result.passed ? ExitStatus.ok : ExitStatus.failed;
}
