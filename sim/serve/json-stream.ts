import type { JsonObject } from "../../topology/ovsdb/files/json.ts";
import { MAX_JSON_NESTING, MAX_MESSAGE_BYTES } from "./limits.ts";
import { ProtocolError } from "./net/link.ts";

const [QUOTE, BACKSLASH, OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from('"\\{}[]');
const WHITE_SPACE = Buffer.from(" \t\r\n");
const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** Splits a stream into JSON objects. Nothing lies between them, so it counts brackets, and looks at each byte once. */
export class JsonStream {
  private readonly unread: Buffer[] = [];
  private parts: Buffer[] = [];
  private size = 0;
  private depth = 0;
  private isInString = false;
  private isEscaped = false;

  get isMidMessage(): boolean {
    return this.depth > 0;
  }

  feed(bytes: Buffer): void {
    this.unread.push(bytes);
  }

  next(): JsonObject | undefined {
    for (let bytes = this.unread.shift(); bytes; bytes = this.unread.shift()) {
      const start = this.depth > 0 ? 0 : startOfObject(bytes);
      if (start < 0) continue;
      const end = this.scan(bytes, start);
      this.parts.push(bytes.subarray(start, end));
      this.size += end - start;
      if (this.size > MAX_MESSAGE_BYTES) {
        throw new ProtocolError(`it sent a message of more than ${MAX_MESSAGE_BYTES >> 20} MiB`);
      }
      if (this.depth > 0) continue;
      if (end < bytes.length) this.unread.unshift(bytes.subarray(end));
      return this.parse();
    }
    return undefined;
  }

  /** Returns where the object ends, or else the bytes do. */
  private scan(bytes: Buffer, start: number): number {
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at];
      if (this.isEscaped) this.isEscaped = false;
      else if (byte === QUOTE) this.isInString = !this.isInString;
      else if (this.isInString) this.isEscaped = byte === BACKSLASH;
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        if (++this.depth > MAX_JSON_NESTING) throw new ProtocolError(`it nested JSON over ${MAX_JSON_NESTING} deep`);
      } else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --this.depth === 0) return at + 1;
    }
    return bytes.length;
  }

  private parse(): JsonObject {
    const bytes = Buffer.concat(this.parts);
    this.parts = [];
    this.size = 0;
    try {
      return JSON.parse(UTF8.decode(bytes)) as JsonObject;
    } catch (error) {
      throw new ProtocolError(`it sent invalid JSON: ${(error as Error).message}`);
    }
  }
}

function startOfObject(bytes: Buffer): number {
  const start = bytes.findIndex((byte) => !WHITE_SPACE.includes(byte));
  if (start >= 0 && bytes[start] !== OPEN_BRACE) throw new ProtocolError("it sent something that is not a JSON object");
  return start;
}
