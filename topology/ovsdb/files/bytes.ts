/** A database file's bytes as ovsdb-server wrote them, from a copy that a shell or an archiver has had its way with. */
import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { InputError } from "../../../datapath/base/errors.ts";
import { withFile } from "../../scenario/text-file.ts";

/** Both as stored and once unpacked. */
const MAX_DATABASE_BYTES: number = 1024 * 1024 * 1024;

/** A prompt or a title may stand above the first record, within this many bytes. */
export const HEAD_BYTES = 4096;

export const FIRST_HEADER: RegExp = /^OVSDB (?:JSON|CLUSTER) \d+ [\da-f]{40}[ \t\r]*$/m;

function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** With `isPartial`, gives whatever the start of a stream holds. */
function unpack(bytes: Buffer, isPartial: boolean): Buffer {
  // Loaded here because zlib adds milliseconds to every start.
  const { gunzipSync, constants } = process.getBuiltinModule("node:zlib");
  const finishFlush = isPartial ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
  return gunzipSync(bytes, { maxOutputLength: MAX_DATABASE_BYTES, finishFlush });
}

function asUtf8(bytes: Buffer): Buffer {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const isLittleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0);
  if (!isLittleEndian && !isBigEndian) return bytes;
  const whole = bytes.subarray(0, bytes.length & ~1);
  return Buffer.from((isBigEndian ? whole.swap16() : whole).toString("utf16le").replace(/^\ufeff/, ""));
}

/** JSON holds no bare CR, so in a file that has no LF each one ends a line. */
function withLineFeeds(bytes: Buffer): Buffer {
  if (bytes.includes("\n")) return bytes;
  for (let at = bytes.indexOf("\r"); at >= 0; at = bytes.indexOf("\r", at)) bytes.write("\n", at);
  return bytes;
}

/** The start of a regular file as text, to tell its kind by. Anything else, a pipe above all, is left unread. */
export function headOf(file: string): string {
  try {
    if (!statSync(file).isFile()) return "";
    const descriptor = openSync(file, "r");
    try {
      const buffer = Buffer.alloc(HEAD_BYTES);
      const head = buffer.subarray(0, readSync(descriptor, buffer));
      return withLineFeeds(asUtf8(isGzip(head) ? unpack(head, true) : head)).toString("utf8", 0, HEAD_BYTES);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // Whoever goes on to read the file reports the fault.
    return "";
  }
}

export function isDatabaseFile(file: string): boolean {
  return FIRST_HEADER.test(headOf(file));
}

function tooLarge(name: string): InputError {
  const hint = "Shrink it with ovsdb-tool compact.";
  return new InputError(`${name} is larger than ${MAX_DATABASE_BYTES >> 20} MiB`, { hint });
}

export function readDatabaseBytes(file: string): Buffer {
  const bytes = withFile("read", file, () => {
    const status = statSync(file);
    if (!status.isFile()) throw new InputError(`cannot read ${file}: it is not a regular file`);
    if (status.size > MAX_DATABASE_BYTES) throw tooLarge(file);
    return readFileSync(file);
  });
  return withFile("read", file, () => {
    try {
      return withLineFeeds(asUtf8(isGzip(bytes) ? unpack(bytes, false) : bytes));
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE" ? tooLarge(`${file}, unpacked,`) : error;
    }
  });
}
