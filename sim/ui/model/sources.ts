import { statSync } from "node:fs";
import { InputError } from "../../../datapath/base/errors.ts";
import { readTextFile, withFile } from "../../../topology/scenario/text-file.ts";

/** A saved database has all its rows on one line. */
const LONGEST_LINE = 600;

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

/** From the `FILE:LINE` of a trace. */
export function sourceLine(place: string | undefined): SourceLine | undefined {
  const parts = /^(.*):(\d+)$/s.exec(place ?? "");
  return parts ? { file: parts[1], line: Number(parts[2]) } : undefined;
}

/** The text of a scenario as it was loaded, and of the files that it names. */
export class Sources {
  private readonly files = new Map<string, readonly string[]>();

  constructor(file: string) {
    this.lines(file);
  }

  lines(file: string): readonly string[] {
    let lines = this.files.get(file);
    if (!lines) this.files.set(file, (lines = readIfPossible(file)));
    return lines;
  }
}

function readIfPossible(file: string): string[] {
  try {
    // A pipe cannot be read a second time.
    const text = withFile("read", file, () => statSync(file).isFile()) ? readTextFile(file) : "";
    const lines = text.trimEnd().replaceAll("\t", "  ").split("\n");
    return lines.map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
