import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { isDatabaseFile } from "../../topology/ovsdb/files/bytes.ts";
import { readTextFile } from "../../topology/scenario/text-file.ts";

const WORD = /[^\s"',[\]{}]+/g;
/** A name with spaces in it is quoted, or is all of a YAML value. */
const PHRASE = /(?<=["']|: )[^\n"',[\]{}#:]+/g;
const HAS_FOLDER_OR_EXTENSION = /[./\\][a-z]/i;
const LONGEST_NAME = 1024;

/**
 * The paths that text in a scenario might name: captures, flow files, saved databases. Commands read files too, so
 * going by the text is the only way to know them all. Most of the answers are no file at all.
 */
export function mentionedFiles(text: string, scenarioFile: string): string[] {
  const names = new Set([...(text.match(WORD) ?? []), ...(text.match(PHRASE) ?? [])]);
  return [...names]
    .filter((name) => name.length <= LONGEST_NAME && HAS_FOLDER_OR_EXTENSION.test(name))
    .map((name) => resolve(dirname(scenarioFile), name.trim()));
}

/** Likewise for a whole scenario. A saved database names no other file. */
export function filesMentionedBy(file: string): string[] {
  return stampOf(file) === undefined || isDatabaseFile(file) ? [] : mentionedFiles(readTextFile(file), file);
}

/** Text that changes whenever the file does. Nothing if there is no such file. */
export function stampOf(path: string): string | undefined {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    return status?.isFile() ? `${status.ino} ${status.size} ${status.mtimeMs}` : undefined;
  } catch {
    // The path is too long, or leads through something that is no folder.
    return undefined;
  }
}
