/** Numbers, bytes and keywords, as ovs-ofctl reads and prints them. */
import { fault, quote, type Span } from "./syntax.ts";

const LONGEST_NUMBER = 300;

/** Reads an unsigned integer as C does: decimal, hexadecimal after 0x, octal after 0. */
export function readInteger(text: string): bigint | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  if (/^(?:[1-9]\d*|0x[0-9a-f]+)$/i.test(text)) return BigInt(text);
  return /^0[0-7]*$/.test(text) ? BigInt(`0o${text}`) : undefined;
}

export function parseBits(span: Span, bits: number, what: string): bigint {
  const value = readInteger(span.text);
  if (value === undefined) throw fault(span, `${what} must be a number, not ${quote(span)}`);
  if (value >> BigInt(bits)) throw fault(span, `${span.text} does not fit in the ${bits} bits of ${what}`);
  return value;
}

export function parseNumber(span: Span, what: string, max: number, min: number = 0): number {
  const value = readInteger(span.text);
  if (value === undefined || value < min || value > max) {
    throw fault(span, `${what} must be a number from ${min} to ${max}, not ${quote(span)}`);
  }
  return Number(value);
}

export function parseChoice<const T extends string>(span: Span, what: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === span.text.toLowerCase());
  if (choice === undefined) throw fault(span, `${what} cannot be ${quote(span)}`, `Use one of: ${choices.join(", ")}.`);
  return choice;
}

/** Pairs of hex digits, with or without dots between them. */
export function parseBytes(span: Span): Uint8Array {
  const groups = span.text.split(/[.\s]/);
  if (groups.some((group) => group.length % 2 !== 0 || /[^0-9a-f]/i.test(group))) {
    throw fault(span, `${quote(span)} is not a list of bytes`, "Write pairs of hex digits, such as 00.1c.ff.");
  }
  return Uint8Array.from(groups.join("").match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

export function formatBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(".");
}

/** As C's %#x, which gives zero no prefix. */
export function hex(value: bigint | number): string {
  return value ? `0x${value.toString(16)}` : "0";
}

export function paddedHex(value: bigint | number, digits: number = 1): string {
  return `0x${value.toString(16).padStart(digits, "0")}`;
}
