import { finish, mix } from "../../datapath/base/random.ts";

export const ZERO_UUID = "00000000-0000-0000-0000-000000000000";

export function isUuid(text: string): boolean {
  return text.length === ZERO_UUID.length && /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

function hex(word: number): string {
  return (word >>> 0).toString(16).padStart(8, "0");
}

/** A version 4 UUID that depends only on its arguments. For one seed, its first word never repeats. */
export function makeUuid(seed: number, serial: number): string {
  const first = finish(mix(seed, serial));
  const second = finish(mix(first, seed));
  const third = finish(mix(second, serial));
  const versioned = hex((second & ~0xf000) | 0x4000);
  const variant = hex((third >>> 2) | 0x8000_0000);
  const tail = variant.slice(4) + hex(finish(mix(third, first)));
  return `${hex(first)}-${versioned.slice(0, 4)}-${versioned.slice(4)}-${variant.slice(0, 4)}-${tail}`;
}
