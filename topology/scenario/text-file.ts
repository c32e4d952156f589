import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../../datapath/base/errors.ts";

export const MAX_FILE_BYTES = 64 * 1024 * 1024;
/** For any text, such as a file of flows. */
const MAX_TEXT_BYTES = 256 * 1024 * 1024;
const MAX_LINES = 4_000_000;
const CHUNK_BYTES = 64 * 1024;

const FILE_ERRORS = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EISDIR", "it is a folder"],
  ["ENOTDIR", "a part of the path is not a folder"],
  ["EEXIST", "a file is in the way"],
  ["ENOSPC", "the disk is full"],
]);

/** Runs a file operation, and blames its failure on the user's path. */
export function withFile<T>(verb: "read" | "write", path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`cannot ${verb} ${path}: ${FILE_ERRORS.get(code) ?? message}`);
  }
}

/** A file's text with `\n` line ends, from UTF-8 or UTF-16. */
export function readTextFile(file: string): string {
  const bytes = withFile("read", file, () => readLimited(file));
  return decodeText(bytes, file);
}

export function decodeText(bytes: Buffer, file: string): string {
  if (bytes.length > MAX_TEXT_BYTES) throw tooLarge(file, MAX_TEXT_BYTES);
  return normalizeText(decode(bytes, file));
}

function tooLarge(file: string, limit: number): InputError {
  return new InputError(`${file} is larger than ${limit >> 20} MiB`);
}

function checkLineCount(text: string, file: string): void {
  if (text.length <= MAX_LINES) return;
  const lineEnd = /\r\n?|\n/g;
  for (let lines = 1; lineEnd.test(text); lines++) {
    if (lines > MAX_LINES) throw new InputError(`${file} has more than ${MAX_LINES} lines`);
  }
}

export function normalizeText(text: string): string {
  const unmarked = text.startsWith("\ufeff") ? text.slice(1) : text;
  return unmarked.includes("\r") ? unmarked.replace(/\r\n?/g, "\n") : unmarked;
}

function readLimited(file: string): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const status = fstatSync(descriptor);
    if (status.isCharacterDevice()) throw new InputError(`cannot read ${file}: it is a device`);
    return readToEnd(descriptor, file, MAX_FILE_BYTES, status.size);
  } finally {
    closeSync(descriptor);
  }
}

/** A pipe tells no size, and may never end. */
export function readToEnd(descriptor: number, name: string, limit: number, knownSize: number = 0): Buffer {
  if (knownSize > limit) throw tooLarge(name, limit);
  const buffer = Buffer.allocUnsafe(Math.max(knownSize, CHUNK_BYTES));
  const chunks: Buffer[] = [];
  for (let size = 0; size <= limit;) {
    const length = readSync(descriptor, buffer);
    if (length === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(buffer.subarray(0, length)));
    size += length;
  }
  throw tooLarge(name, limit);
}

/** As YAML prescribes, the encoding shows in a byte-order mark, or in the zero byte of a first ASCII character. */
function decode(bytes: Buffer, file: string): string {
  const isLittleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  const isWide = (isLittleEndian || isBigEndian) && bytes.length % 2 === 0;
  const text = isWide ? (isBigEndian ? bytes.swap16() : bytes).toString("utf16le") : bytes.toString("utf8");
  checkLineCount(text, file);
  const fault = [text.indexOf("\0"), text.indexOf("\ufffd")].find((index) => index >= 0);
  if (fault === undefined) return text;
  const lines = normalizeText(text.slice(0, fault)).split("\n");
  throw new InputError("this is not UTF-8 or UTF-16 text", {
    hint: "Save the file as UTF-8.",
    source: { file, line: lines.length, column: lines[lines.length - 1].length + 1 },
  });
}
