/** The framing that standalone and clustered files share, after ovsdb(5): a header line, then JSON with a checksum. */
import { constants } from "node:buffer";
import { InputError, type Source, type Warn } from "../../../datapath/base/errors.ts";
import { FIRST_HEADER, HEAD_BYTES } from "./bytes.ts";
import { isObject, type JsonObject } from "./json.ts";

export interface FileRecord {
  readonly magic: string;
  readonly json: JsonObject;
  /** Counts from 0, which is the schema, as `ovsdb-tool show-log` does. */
  readonly number: number;
  /** The line of the JSON. */
  readonly source: Source;
  /** How many of the file's bytes have been read. */
  readonly end: number;
}

const HEADER = /^OVSDB (JSON|CLUSTER) (\d{1,10}) ([\da-f]{40})\s*$/;
const LONGEST_HEADER = 128;
const LF = 0x0a;
const SPACE = 0x20;

export function damaged({ number, source }: Pick<FileRecord, "number" | "source">, fault: string): InputError {
  return new InputError(`record ${number} is damaged: ${fault}`, {
    hint: "Take the file again from the server, or from another member of its cluster.",
    source,
  });
}

export function checksumOf(...parts: readonly (Uint8Array | string)[]): string {
  // Loaded here because crypto adds milliseconds to every start.
  const hash = process.getBuiltinModule("node:crypto").createHash("sha1");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) count++;
  return count;
}

function parseBody(body: Buffer, place: Pick<FileRecord, "number" | "source">): JsonObject {
  if (body.length > constants.MAX_STRING_LENGTH) {
    throw new InputError(`record ${place.number} is larger than the 511 MiB that can be read`, {
      source: place.source,
    });
  }
  let json: unknown;
  try {
    json = JSON.parse(body.toString());
  } catch {
    throw damaged(place, "it is not JSON");
  }
  if (!isObject(json)) throw damaged(place, "it is not a JSON object");
  return json;
}

function firstHeaderIn(bytes: Buffer, file: string): number {
  const start = bytes.toString("latin1", 0, HEAD_BYTES).search(FIRST_HEADER);
  if (start >= 0) return start;
  throw new InputError(`${file} is ${bytes.length === 0 ? "empty" : "not an OVSDB database file"}`, {
    hint: "Copy the .db file from the server, or save one with ovsdb-client backup.",
  });
}

/** A file that ends within a record was copied while it was being written. The records before that one stand. */
export function* recordsOf(bytes: Buffer, file: string, warn: Warn): Generator<FileRecord> {
  let at = firstHeaderIn(bytes, file);
  let line = 1 + countLines(bytes.subarray(0, at));
  for (let number = 0; ; number++) {
    for (; bytes[at] <= SPACE && bytes[at] > 0; at++) if (bytes[at] === LF) line++;
    if (at >= bytes.length) return;
    const start = bytes.indexOf(LF, at) + 1;
    const header = start > 0 && start - at < LONGEST_HEADER ? HEADER.exec(bytes.toString("latin1", at, start)) : null;
    const place = { number, source: { file, line: header ? line + 1 : line } };
    const isLast = (): boolean => bytes.indexOf("\nOVSDB ", at) < 0;
    const end = header ? start + Number(header[2]) : Infinity;
    const body = bytes.subarray(start, end - 1);
    // The checksum covers a final LF, which a copy may have lost or turned into CRLF.
    if (header && (checksumOf(body, "\n") === header[3] || checksumOf(bytes.subarray(start, end)) === header[3])) {
      at = bytes[end - 1] <= SPACE ? end - 1 : end;
      line += 1 + countLines(body);
      yield { ...place, magic: header[1], json: parseBody(bytes.subarray(start, end), place), end };
    } else if ((header ? end > bytes.length : start === 0) && isLast()) {
      if (number === 0) throw damaged(place, "the file ends within it");
      const message = `the file ends within record ${number}, so only the records before it are loaded`;
      return warn({ message, hint: "It may have been copied while the server was writing.", source: place.source });
    } else throw damaged(place, header ? "its checksum does not match" : "its header is not OVSDB JSON or CLUSTER");
  }
}
