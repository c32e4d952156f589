/** A field's values and masks as text, according to its format. */
import { didYouMean } from "../base/suggest.ts";
import {
  formatIp,
  formatMac,
  ipBits,
  type IpVersion,
  ones,
  parseIp,
  parseMac,
  prefixLength,
  prefixMask,
} from "../packet/address.ts";
import type { Field } from "./field.ts";
import { hex, parseBits, parseChoice, parseNumber, readInteger } from "./literals.ts";
import { formatPort, type Names, parsePort } from "./names.ts";
import { cut, fault, quote, slice, type Span } from "./syntax.ts";

export interface Masked {
  readonly value: bigint;
  readonly mask: bigint;
}

/** From bit 0 up. */
const FLAG_NAMES = {
  ct_state: ["new", "est", "rel", "rpl", "inv", "trk", "snat", "dnat"],
  tcp_flags: ["fin", "syn", "rst", "psh", "ack", "urg", "ece", "cwr", "ns", "[200]", "[400]", "[800]"],
  tun_flags: ["oam"],
};

const FRAGMENT_KINDS: Readonly<Record<string, Masked>> = {
  no: { value: 0n, mask: 3n },
  first: { value: 1n, mask: 3n },
  later: { value: 3n, mask: 3n },
  yes: { value: 1n, mask: 1n },
  not_later: { value: 0n, mask: 2n },
};

export function isExact(field: Field, mask: bigint): boolean {
  return mask === ones(field.bits);
}

/** Reads `VALUE` or `VALUE/MASK`. Bits of the value outside the mask are dropped. */
export function parseValue(field: Field, span: Span, names: Names): Masked {
  if (span.text === "*") return { value: 0n, mask: 0n };
  const { value, mask } = parseFormat(field, span, names);
  return { value: value & mask, mask };
}

function parseFormat(field: Field, span: Span, names: Names): Masked {
  const pair = (read: (part: Span) => bigint, readMask = read): Masked => {
    const [value, mask] = cut(span, "/");
    return { value: read(value), mask: mask ? readMask(mask) : ones(field.bits) };
  };
  const numbers = (): Masked =>
    pair(
      (part) => parseBits(part, field.bits, field.name),
      (part) => parseMask(field, part),
    );
  switch (field.format) {
    case "decimal":
    case "hex":
      return numbers();
    case "mac":
      return pair(parseMacAddress);
    case "ipv4":
    case "ipv6": {
      const version = field.format === "ipv4" ? 4 : 6;
      return pair(
        (part) => parseIpAddress(part, version),
        (part) => parseNetmask(part, version),
      );
    }
    case "port":
      return { value: BigInt(parsePort(span, names)), mask: ones(field.bits) };
    case "frag":
      return FRAGMENT_KINDS[parseChoice(span, field.name, Object.keys(FRAGMENT_KINDS))];
    default:
      return /^\d[^|]*$/.test(span.text) ? numbers() : parseFlags(field, span, FLAG_NAMES[field.format]);
  }
}

/** On the wire a field fills whole bytes, and its mask may too. */
function parseMask(field: Field, span: Span): bigint {
  return BigInt.asUintN(field.bits, parseBits(span, Math.ceil(field.bits / 8) * 8, field.name));
}

function parseMacAddress(span: Span): bigint {
  const mac = parseMac(span.text);
  if (mac === undefined)
    throw fault(span, `${quote(span)} is not an Ethernet address`, "Write it as 0a:00:00:00:00:01.");
  return mac;
}

function parseIpAddress(span: Span, version: IpVersion): bigint {
  const address = parseIp(span.text);
  if (address?.version !== version) throw fault(span, `${quote(span)} is not an IPv${version} address`);
  return address.value;
}

function parseNetmask(span: Span, version: IpVersion): bigint {
  if (!/^\d+$/.test(span.text)) return parseIpAddress(span, version);
  return prefixMask(version, parseNumber(span, "a prefix length", ipBits(version)));
}

/** `+a-b` tests the flags that it names. `a|b` tests them all. */
function parseFlags(field: Field, span: Span, flags: readonly string[]): Masked {
  const isSigned = /^[+-]/.test(span.text);
  let [value, named] = [0n, 0n];
  for (const part of span.text.matchAll(isSigned ? /([+-])([^+-]*)/g : /(^|\|)([^|]*)/g)) {
    const name = slice(span, part.index + part[1].length, part.index + part[0].length);
    const bit = flags.includes(name.text) ? 1n << BigInt(flags.indexOf(name.text)) : readInteger(name.text);
    if (bit === undefined || bit >> BigInt(flags.length)) {
      const hint = didYouMean(name.text, flags) ?? `The flags are: ${flags.join(", ")}.`;
      throw fault(name, `${field.name} has no flag ${quote(name)}`, hint);
    }
    if (isSigned && named & bit) throw fault(name, `flag ${name.text} is given twice`);
    named |= bit;
    if (part[1] !== "-") value |= bit;
  }
  return { value, mask: isSigned ? named : ones(field.bits) };
}

export function formatValue(field: Field, { value, mask }: Masked, names: Names): string {
  const exact = isExact(field, mask);
  switch (field.format) {
    case "decimal":
      return exact ? String(value) : `${value}/${hex(mask)}`;
    case "hex":
      return exact ? hex(value) : `${hex(value)}/${hex(mask)}`;
    case "mac":
      return exact ? formatMac(value) : `${formatMac(value)}/${formatMac(mask)}`;
    case "ipv4":
    case "ipv6": {
      const version = field.format === "ipv4" ? 4 : 6;
      const address = formatIp({ version, value });
      return exact ? address : `${address}/${prefixLength(version, mask) ?? formatIp({ version, value: mask })}`;
    }
    case "port":
      return formatPort(Number(value & 0xffffn), names);
    case "frag":
      return formatFragmentKind(value, mask);
    default:
      return formatFlags(FLAG_NAMES[field.format], value, exact && field.format !== "tun_flags" ? undefined : mask);
  }
}

function formatFragmentKind(value: bigint, mask: bigint): string {
  if (value & 2n) return "later";
  if (mask === 2n) return "not_later";
  if (value === 0n) return "no";
  return mask === 1n ? "yes" : "first";
}

function formatFlags(flags: readonly string[], value: bigint, mask: bigint | undefined): string {
  const has = (bits: bigint, index: number): boolean => ((bits >> BigInt(index)) & 1n) === 1n;
  if (mask === undefined) return flags.filter((_, index) => has(value, index)).join("|") || "0";
  const signed = flags.map((flag, index) => (has(mask, index) ? (has(value, index) ? "+" : "-") + flag : ""));
  return signed.join("") || "0/0";
}
