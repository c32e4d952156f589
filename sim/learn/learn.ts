import type { Arguments } from "../cli/command.ts";
import type { Io } from "../cli/io.ts";
import { hasTerminal } from "../cli/terminal.ts";
import { lessonNamed, readLessons } from "./lesson.ts";
import { printCheck, printHints, printLesson, printMenu, printSolution } from "./printed.ts";
import { Workbook } from "./workbook.ts";

/** `ovnlab learn`, on the lessons in `shelf` and the learner's copies in `folder`. */
export async function runLearn(
  { operands, options }: Arguments,
  io: Io,
  shelf: string,
  folder: string,
): Promise<number> {
  const lessons = readLessons(shelf);
  const workbook = new Workbook(folder);
  const lesson = operands.length > 0 ? lessonNamed(lessons, operands[0]) : undefined;
  if (lesson) {
    if (options.has("reset")) workbook.reset(lesson);
    if (options.has("hint")) return printHints(lesson, io);
    if (options.has("solution")) return printSolution(lesson, io);
    const file = workbook.begin(lesson);
    if (options.has("check")) return printCheck(lesson, workbook, io);
    if (!hasTerminal(io)) return printLesson(lesson, file, io);
  }
  if (!hasTerminal(io)) return printMenu(lessons, workbook, io);
  const { Course } = await import("./course.ts");
  const { runInTerminal } = await import("../ui/run.ts");
  return runInTerminal(io, (host) => new Course(lessons, workbook, host, lesson));
}
