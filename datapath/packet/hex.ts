import { InputError } from "../base/errors.ts";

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
