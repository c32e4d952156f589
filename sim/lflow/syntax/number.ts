/** Integer constants in their five notations, with optional masks. */
import { InputError } from "../../../datapath/base/errors.ts";
import { ipBits, parseIp, parseMac, prefixMask } from "../../../datapath/packet/address.ts";

export type Notation = "decimal" | "hexadecimal" | "ipv4" | "ipv6" | "ethernet";

export interface Integer {
  readonly kind: "integer";
  readonly notation: Notation;
  readonly value: bigint;
  readonly mask: bigint | undefined;
  readonly offset: number;
}

const MAX_HEX_DIGITS = 256;
const ADDRESS_BITS = { ipv4: 32, ipv6: 128, ethernet: 48 } as const;

function readUnmasked(text: string, offset: number): Integer {
  const integer = (notation: Notation, value: bigint): Integer => {
    return { kind: "integer", notation, value, mask: undefined, offset };
  };
  if (/^\d+$/.test(text)) {
    if (text.length > 1 && text[0] === "0") {
      throw new InputError(`decimal constant ${text} has a leading zero`, { offset, hint: "Remove the zero." });
    }
    const value = text.length <= 20 ? BigInt(text) : undefined;
    if (value !== undefined && value >> 64n === 0n) return integer("decimal", value);
    throw new InputError("decimal constants must be less than 2**64", { offset, hint: "Write it in hexadecimal." });
  }
  if (text.length <= MAX_HEX_DIGITS + 2 && /^0x[0-9a-f]+$/i.test(text)) return integer("hexadecimal", BigInt(text));
  const mac = text.length === 17 ? parseMac(text) : undefined;
  if (mac !== undefined) return integer("ethernet", mac);
  const hasPaddedOctet = /(?:^|[.:])0\d+\.|\.0\d/.test(text);
  const ip = text.length > 45 || hasPaddedOctet ? undefined : parseIp(text);
  if (ip) return integer(ip.version === 4 ? "ipv4" : "ipv6", ip.value);
  throw new InputError(`${JSON.stringify(text.slice(0, 60))} is not a number or an address`, {
    offset,
    hint: "Constants look like 80, 0x800, 10.0.0.1, fd00::1 or 0a:00:00:00:00:01.",
  });
}

function maskFor({ notation, value }: Integer, mask: Integer): bigint {
  if (notation === mask.notation) return mask.value;
  if (notation === "decimal" && value === 0n && mask.notation === "hexadecimal") return mask.value;
  if ((notation === "ipv4" || notation === "ipv6") && mask.notation === "decimal") {
    const version = notation === "ipv4" ? 4 : 6;
    if (mask.value <= ipBits(version)) return prefixMask(version, Number(mask.value));
    throw new InputError(`an IPv${version} prefix is at most ${ipBits(version)} bits long`, { offset: mask.offset });
  }
  throw new InputError(`the value is ${notation} but its mask is ${mask.notation}`, {
    offset: mask.offset,
    hint: "Write both in the same notation.",
  });
}

/** Bits of the value that lie outside the mask are dropped, so 10.0.0.1/24 means 10.0.0.0/24. */
export function readInteger(text: string, maskText: string | undefined, offset: number): Integer {
  const integer = readUnmasked(text, offset);
  if (maskText === undefined) return integer;
  const mask = maskFor(integer, readUnmasked(maskText, offset + text.length + 1));
  return { kind: "integer", notation: integer.notation, value: integer.value & mask, mask, offset };
}

/** Whether a field of this many bits can hold the constant. An address needs its full width, whatever its value. */
export function fitsIn({ notation, value, mask }: Integer, bits: number): boolean {
  if (mask !== undefined) return mask >> BigInt(bits) === 0n;
  if (notation === "decimal" || notation === "hexadecimal") return value >> BigInt(bits) === 0n;
  return ADDRESS_BITS[notation] <= bits;
}
