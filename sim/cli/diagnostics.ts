/** Errors and warnings as compilers print them: the place, the cause, the line with a caret, and a likely fix. */

import { statSync } from "node:fs";
import { formatSource, type Source, type Warning } from "../../datapath/base/errors.ts";
import { readTextFile } from "../../topology/scenario/text-file.ts";
import { harmless, paint, type Line, type Span } from "../trace/terminal.ts";
import { wantsColor, type Io } from "./io.ts";

/** Of a longer line, only this much around the caret is shown. */
const EXCERPT_WIDTH = 120;

export function printError(error: Warning, io: Io): void {
  print(["bad", "error:"], error, error.source ? excerpt(error.source) : [], io);
}

export function printWarning(warning: Warning, io: Io): void {
  print(["changed", "warning:"], warning, [], io);
}

export function printBug(error: unknown, io: Io): void {
  const details = error instanceof Error ? (error.stack ?? error.message) : String(error);
  const hint = "This is a fault in ovnlab. Please report it, with the scenario.";
  print(["bad", "internal error:"], { message: details, hint }, [], io);
}

function print(label: Span, { message, hint, source }: Warning, context: readonly Line[], io: Io): void {
  const [first, ...rest] = message.split("\n");
  const lines: Line[] = [
    [["strong", `${source ? formatSource(source) : "ovnlab"}:`], " ", label, " ", first],
    ...rest.map((line) => ["  ", line]),
    ...context,
    ...(hint?.split("\n") ?? []).map((line) => ["  ", line]),
  ];
  io.stderr.write(paint(lines, { color: wantsColor(io.stderr, io) }));
}

function excerpt({ file, line, column }: Source): Line[] {
  const text = lineOf(file, line)?.replaceAll("\t", " ");
  if (!text) return [];
  const caret = (column ?? 1) - 1;
  const start = text.length <= EXCERPT_WIDTH ? 0 : Math.max(0, caret - EXCERPT_WIDTH / 2);
  const before = (start > 0 ? "..." : "") + text.slice(start, caret);
  const after = text.slice(caret, start + EXCERPT_WIDTH) + (text.length > start + EXCERPT_WIDTH ? "..." : "");
  const number = `  ${line}`;
  const quoted: Line = [["faint", `${number} | `], before + after];
  if (column === undefined) return [quoted];
  return [quoted, [["faint", `${" ".repeat(number.length)} | `], " ".repeat(harmless(before).length), ["bad", "^"]]];
}

function lineOf(file: string, line: number): string | undefined {
  try {
    // A pipe cannot be read a second time.
    return statSync(file).isFile() ? readTextFile(file).split("\n")[line - 1] : undefined;
  } catch {
    // The error that is being printed may be that this file cannot be read.
    return undefined;
  }
}
