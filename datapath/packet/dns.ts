/** DNS queries and their answers (RFC 1035), and the wire form of domain names. */
import { concatBytes, read16, write16, write32 } from "./bytes.ts";

export const DnsType = { a: 1, ptr: 12, aaaa: 28, any: 255 } as const;

const HEADER_SIZE = 12;
const RESPONSE_FLAG = 0x80;
const INTERNET_CLASS = 1;
const POINTER = 0xc000;

/** The first question of a query. */
interface DnsQuery {
  readonly name: string;
  readonly type: number;
  readonly additionalRecords: number;
  /** The name as the query spells it, and the whole message. */
  readonly wireName: Uint8Array;
  readonly bytes: Uint8Array;
}

export interface DnsRecord {
  readonly type: number;
  readonly ttl: number;
  readonly data: Uint8Array;
}

function encodeLabel(label: string): Uint8Array {
  const bytes = Buffer.from(label);
  return concatBytes([[bytes.length], bytes]);
}

function labelsOf(name: string): string[] {
  return name.split(".").filter((label) => label !== "");
}

export function encodeDomainName(name: string): Uint8Array {
  return concatBytes([...labelsOf(name).map(encodeLabel), [0]]);
}

/** Names one after another. A suffix that was written before becomes a pointer to it (RFC 3397). */
export function encodeCompressedNames(names: readonly string[]): Uint8Array {
  const bytes: number[] = [];
  const offsets = new Map<string, number>();
  const write = (labels: readonly string[]): void => {
    for (const [index, label] of labels.entries()) {
      const suffix = labels.slice(index).join(".");
      const offset = offsets.get(suffix);
      if (offset !== undefined) return void bytes.push((POINTER | offset) >> 8, offset & 0xff);
      offsets.set(suffix, bytes.length);
      bytes.push(...encodeLabel(label));
    }
    bytes.push(0);
  };
  for (const name of names) write(labelsOf(name));
  return Uint8Array.from(bytes);
}

export function decodeDnsQuery(bytes: Uint8Array): DnsQuery | undefined {
  if (bytes.length < HEADER_SIZE || bytes[2] & RESPONSE_FLAG || read16(bytes, 4) === 0) return undefined;
  const labels: string[] = [];
  let at = HEADER_SIZE;
  for (; at < bytes.length && bytes[at] !== 0; at += 1 + bytes[at]) {
    labels.push(Buffer.from(bytes.subarray(at + 1, at + 1 + bytes[at])).toString());
  }
  const nameEnd = at + 1;
  if (nameEnd + 2 > bytes.length) return undefined;
  const wireName = bytes.subarray(HEADER_SIZE, nameEnd);
  return {
    name: labels.join("."),
    type: read16(bytes, nameEnd),
    additionalRecords: read16(bytes, 10),
    wireName,
    bytes,
  };
}

/** The query, marked as a response, with the answers after it. */
export function encodeDnsResponse(query: DnsQuery, answers: readonly DnsRecord[]): Uint8Array {
  const records = answers.flatMap(({ type, ttl, data }) => {
    const fixed = new Uint8Array(10);
    write16(fixed, 0, type);
    write16(fixed, 2, INTERNET_CLASS);
    write32(fixed, 4, ttl);
    write16(fixed, 8, data.length);
    return [query.wireName, fixed, data];
  });
  const response = concatBytes([query.bytes, ...records]);
  response[2] |= RESPONSE_FLAG;
  write16(response, 6, answers.length);
  return response;
}
