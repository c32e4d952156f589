import { InputError } from "../base/errors.ts";

const DIGITS = "0123456789abcdef";

/** Each byte's two digits. */
export const BYTE_DIGITS: readonly string[] = Array.from({ length: 256 }, (_, at) => DIGITS[at >> 4] + DIGITS[at & 15]);

/** A 32-bit word without leading zeros. It is several times faster than `toString(16)`. */
export function hexDigits(word: number): string {
  const high = word >>> 8;
  if (high !== 0) return hexDigits(high) + BYTE_DIGITS[word & 255];
  return word < 16 ? DIGITS[word] : BYTE_DIGITS[word];
}

export function toHex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex");
}

/** White space between the digits is ignored. */
export function fromHex(text: string): Uint8Array {
  const stray = /[^\s0-9a-f]/i.exec(text);
  if (stray) throw new InputError(`${JSON.stringify(stray[0])} is not a hex digit`, { offset: stray.index });
  const digits = text.replace(/\s+/g, "");
  if (digits.length % 2 !== 0) {
    throw new InputError(`there are ${digits.length} hex digits, an odd number`, { hint: "Write two for each byte." });
  }
  return new Uint8Array(Buffer.from(digits, "hex"));
}
