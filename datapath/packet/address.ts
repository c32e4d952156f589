/** Ethernet and IP addresses as text and as numbers. Parsers return `undefined` for text that is not one. */

export type IpVersion = 4 | 6;

export interface IpAddress {
  readonly version: IpVersion;
  readonly value: bigint;
}

/** An address with a prefix length. Host bits are kept. */
export interface IpPrefix extends IpAddress {
  readonly length: number;
}

export const BROADCAST_MAC = 0xffff_ffff_ffffn;

export function ones(bits: number): bigint {
  return (1n << BigInt(bits)) - 1n;
}

export function ipBits(version: IpVersion): number {
  return version === 4 ? 32 : 128;
}

export function parseMac(text: string): bigint | undefined {
  if (/^[0-9a-f]{2}(?::[0-9a-f]{2}){5}$/i.test(text)) return BigInt(`0x${text.replaceAll(":", "")}`);
  if (!/^[0-9a-f]{1,2}(?::[0-9a-f]{1,2}){5}$/i.test(text)) return undefined;
  return BigInt(text.split(":").reduce((value, octet) => value * 256 + parseInt(octet, 16), 0));
}

export function formatMac(value: bigint): string {
  const number = Number(value);
  return formatMacWords(Math.floor(number / 2 ** 32), number | 0);
}

/** From its top 16 bits and its low 32, as a key holds them. */
export function formatMacWords(high: number, low: number): string {
  // One flat string, where a template would leave eleven pieces for its reader to join.
  // prettier-ignore
  return String.fromCharCode(
    digit(high, 12), digit(high, 8), COLON, digit(high, 4), digit(high, 0), COLON,
    digit(low, 28), digit(low, 24), COLON, digit(low, 20), digit(low, 16), COLON,
    digit(low, 12), digit(low, 8), COLON, digit(low, 4), digit(low, 0),
  );
}

const COLON = 58;

function digit(word: number, shift: number): number {
  return "0123456789abcdef".charCodeAt((word >>> shift) & 15);
}

function parseIpv4(text: string): bigint | undefined {
  const octets = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/.exec(text);
  if (!octets) return undefined;
  let value = 0;
  for (let index = 1; index <= 4; index++) {
    const octet = Number(octets[index]);
    if (octet > 255) return undefined;
    value = value * 256 + octet;
  }
  return BigInt(value);
}

const LONGEST_IPV6 = 39;
const IPV6_GROUPS = /^(?:[0-9a-f]{1,4}(?::[0-9a-f]{1,4})*)?$/i;

function groupDigits(groups: string): string {
  let digits = "";
  if (groups !== "") for (const group of groups.split(":")) digits += group.padStart(4, "0");
  return digits;
}

function parseIpv6(text: string): bigint | undefined {
  const tail = text.lastIndexOf(":") + 1;
  const embedded = text.includes(".") ? parseIpv4(text.slice(tail)) : undefined;
  const plain = embedded === undefined ? text : `${text.slice(0, tail)}0:0`;
  const gap = plain.indexOf("::");
  const left = gap < 0 ? plain : plain.slice(0, gap);
  const right = gap < 0 ? "" : plain.slice(gap + 2);
  if (plain.length > LONGEST_IPV6 || !IPV6_GROUPS.test(left) || !IPV6_GROUPS.test(right)) return undefined;
  const front = groupDigits(left);
  const back = groupDigits(right);
  if (gap < 0 ? front.length !== 32 : front.length + back.length >= 32) return undefined;
  return BigInt(`0x${front.padEnd(32 - back.length, "0")}${back}`) | (embedded ?? 0n);
}

export function parseIp(text: string): IpAddress | undefined {
  const version = text.includes(":") ? 6 : 4;
  const value = version === 4 ? parseIpv4(text) : parseIpv6(text);
  return value === undefined ? undefined : { version, value };
}

export function formatIpv4(word: number): string {
  return `${word >>> 24}.${(word >>> 16) & 255}.${(word >>> 8) & 255}.${word & 255}`;
}

/** The canonical text: dotted quad, or RFC 5952 for IPv6. */
export function formatIp({ version, value }: IpAddress): string {
  if (version === 4) return formatIpv4(Number(value));
  if (value >> 32n === 0xffffn) return `::ffff:${formatIp({ version: 4, value: value & 0xffff_ffffn })}`;
  const digits = value.toString(16).padStart(32, "0");
  const groups: string[] = [];
  let [gapEnd, gapLength] = [0, 1];
  for (let index = 0, zeros = 0; index < 8; index++) {
    groups.push(parseInt(digits.slice(4 * index, 4 * index + 4), 16).toString(16));
    zeros = groups[index] === "0" ? zeros + 1 : 0;
    if (zeros <= gapLength) continue;
    gapEnd = index + 1;
    gapLength = zeros;
  }
  if (gapEnd === 0) return groups.join(":");
  return `${groups.slice(0, gapEnd - gapLength).join(":")}::${groups.slice(gapEnd).join(":")}`;
}

export function prefixMask(version: IpVersion, length: number): bigint {
  return ones(length) << BigInt(ipBits(version) - length);
}

/** The length of a mask whose ones all lead, or nothing for any other mask. */
export function prefixLength(version: IpVersion, mask: bigint): number | undefined {
  const length = mask.toString(2).lastIndexOf("1") + 1;
  return mask === prefixMask(version, length) ? length : undefined;
}

/** Reads `ADDRESS`, `ADDRESS/LENGTH` or `ADDRESS/NETMASK`. A bare address has the full length. */
export function parsePrefix(text: string): IpPrefix | undefined {
  const slash = text.indexOf("/");
  const address = parseIp(slash < 0 ? text : text.slice(0, slash));
  if (!address) return undefined;
  const { version, value } = address;
  if (slash < 0) return { version, value, length: ipBits(version) };
  const suffix = text.slice(slash + 1);
  const mask = parseIp(suffix);
  const digits = /^\d{1,3}$/.test(suffix) ? Number(suffix) : undefined;
  const length = mask?.version === version ? prefixLength(version, mask.value) : digits;
  return length === undefined || length > ipBits(version) ? undefined : { version, value, length };
}

export function formatPrefix(prefix: IpPrefix): string {
  return `${formatIp(prefix)}/${prefix.length}`;
}

/** The prefix with its host bits cleared. */
export function networkOf({ version, value, length }: IpPrefix): IpPrefix {
  return { version, value: value & prefixMask(version, length), length };
}

export function prefixContains(prefix: IpPrefix, address: IpAddress): boolean {
  if (prefix.version !== address.version) return false;
  return (prefix.value ^ address.value) >> BigInt(ipBits(prefix.version) - prefix.length) === 0n;
}

/** The fe80::/64 address that EUI-64 derives from a MAC. */
export function linkLocal(mac: bigint): IpAddress {
  const eui64 = (((mac >> 24n) ^ 0x020000n) << 40n) | (0xfffen << 24n) | (mac & 0xffffffn);
  return { version: 6, value: (0xfe80n << 112n) | eui64 };
}

export function solicitedNode({ value }: IpAddress): IpAddress {
  return { version: 6, value: (0xff02n << 112n) | 0x1_ff00_0000n | (value & 0xffffffn) };
}

/** The Ethernet address that frames for an IP multicast group go to. */
export function multicastMac({ version, value }: IpAddress): bigint {
  return version === 4 ? 0x0100_5e00_0000n | (value & 0x7fffffn) : 0x3333_0000_0000n | (value & 0xffff_ffffn);
}

/** An address with its port, as in `10.0.0.1:80` or `[fd00::1]:80`. */
export function formatSocket(address: IpAddress, port: number): string {
  return address.version === 4 ? `${formatIp(address)}:${port}` : `[${formatIp(address)}]:${port}`;
}
