import { finish, mix } from "../../datapath/base/random.ts";
import { BYTE_DIGITS } from "../../datapath/packet/hex.ts";

export const ZERO_UUID = "00000000-0000-0000-0000-000000000000";

export function isUuid(text: string): boolean {
  return text.length === ZERO_UUID.length && /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

/** The low 16 bits. A table is several times as fast as `toString`. */
function hex(word: number): string {
  return BYTE_DIGITS[(word >>> 8) & 255] + BYTE_DIGITS[word & 255];
}

/** A version 4 UUID that depends only on its arguments. For one seed, its first word never repeats. */
export function makeUuid(seed: number, serial: number): string {
  const first = finish(mix(seed, serial));
  const second = finish(mix(first, seed));
  const third = finish(mix(second, serial));
  const fourth = finish(mix(third, first));
  const [version, variant] = [hex((second & 0x0fff) | 0x4000), hex((third >>> 18) | 0x8000)];
  const tail = hex(third >>> 2) + hex(fourth >>> 16) + hex(fourth);
  return `${hex(first >>> 16)}${hex(first)}-${hex(second >>> 16)}-${version}-${variant}-${tail}`;
}
