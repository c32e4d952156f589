/** What a field is, and how its bits are read from and written to a key. fields.ts lists them. */
import { ones } from "../packet/address.ts";
import type { Key } from "../packet/key.ts";

export type FieldFormat =
  "decimal" | "hex" | "mac" | "ipv4" | "ipv6" | "port" | "ct_state" | "tcp_flags" | "tun_flags" | "frag";

/** What a flow must match before it may mention the field. prerequisites.ts defines each. */
export type Prerequisite =
  | "vlan"
  | "arp"
  | "ip"
  | "ipv4"
  | "ipv6"
  | "tcp"
  | "udp"
  | "sctp"
  | "icmp"
  | "icmp6"
  | "nd"
  | "nd_solicit"
  | "nd_advert"
  | "ct"
  | "ct_ipv4"
  | "ct_ipv6";

export interface Field {
  /** As ovs-fields(7) has it. */
  readonly name: string;
  readonly aliases: readonly string[];
  /** Its NXM and OXM names. A subfield prints with the first. */
  readonly wireNames: readonly string[];
  /** The field lies in `words` words of a key from `word` on, most significant first, `shift` bits from the end. */
  readonly word: number;
  readonly words: number;
  readonly shift: number;
  readonly bits: number;
  readonly format: FieldFormat;
  readonly maskable: boolean;
  readonly writable: boolean;
  readonly prerequisite: Prerequisite | undefined;
  /** For a field that a packet may lack, the bit that says it is there. Matching or writing the field implies it. */
  readonly presence: { readonly word: number; readonly mask: number } | undefined;
}

/** Some bits of a field. Bit 0 is the least significant. */
export interface Subfield {
  readonly field: Field;
  readonly offset: number;
  readonly bits: number;
}

export function subfield(field: Field, offset: number = 0, bits: number = field.bits - offset): Subfield {
  return { field, offset, bits };
}

export function isWholeField({ field, bits }: Subfield): boolean {
  return bits === field.bits;
}

/** The subfield's bits, as a mask of its field. */
export function subfieldMask({ offset, bits }: Subfield): bigint {
  return ones(bits) << BigInt(offset);
}

function readWords(key: Key, { word, words }: Field): bigint {
  let value = 0n;
  for (let index = word; index < word + words; index++) value = (value << 32n) | BigInt(key[index] >>> 0);
  return value;
}

export function readSubfield(key: Key, { field, offset, bits }: Subfield): bigint {
  return BigInt.asUintN(bits, readWords(key, field) >> BigInt(field.shift + offset));
}

/** Changes the key alone, not the bytes of its frame. */
export function writeSubfield(key: Key, { field, offset, bits }: Subfield, value: bigint): void {
  const shift = BigInt(field.shift + offset);
  const mask = ones(bits) << shift;
  let rest = (readWords(key, field) & ~mask) | ((value << shift) & mask);
  for (let index = field.word + field.words - 1; index >= field.word; index--, rest >>= 32n) {
    key[index] = Number(BigInt.asIntN(32, rest));
  }
  if (field.presence) key[field.presence.word] |= field.presence.mask;
}
