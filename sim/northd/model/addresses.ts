/** Addresses as the northbound database spells them, parsed and with their canonical text. */
import {
  formatIp,
  formatMac,
  formatPrefix,
  type IpAddress,
  ipBits,
  type IpPrefix,
  networkOf,
  parseMac,
  parsePrefix,
} from "../../../datapath/packet/address.ts";
import { memoize } from "../../lflow/memo.ts";
import { type Code, verbatim } from "../pipeline/code.ts";
import { type Family, ipv4, ipv6 } from "../pipeline/registers.ts";

/** An address and the length of its network. In a template it stands for the address alone. */
export interface Address extends IpPrefix {
  readonly family: Family;
  readonly text: Code;
}

/** One entry of a port's addresses: a MAC and the IP addresses behind it. */
export interface HostAddresses {
  readonly mac: Code;
  readonly ips: readonly Address[];
}

export function toAddress({ version, value }: IpAddress, length: number = ipBits(version)): Address {
  return { version, value, length, family: version === 4 ? ipv4 : ipv6, text: verbatim(formatIp({ version, value })) };
}

/** Reads an address, with or without a prefix length. */
export function readNetwork(text: string): Address | undefined {
  const prefix = parsePrefix(text);
  return prefix && toAddress(prefix, prefix.length);
}

/** Reads the address of a single host. */
export function readAddress(text: string): Address | undefined {
  const address = readNetwork(text);
  return address && isHost(address) ? address : undefined;
}

export function isHost({ version, length }: IpPrefix): boolean {
  return length === ipBits(version);
}

export function readMac(text: string | undefined): Code | undefined {
  if (text === undefined) return undefined;
  if (/^[\da-f]{2}(?::[\da-f]{2}){5}$/.test(text)) return verbatim(text);
  const mac = parseMac(text);
  return mac === undefined ? undefined : verbatim(formatMac(mac));
}

export function words(text: string | undefined): string[] {
  return text?.match(/\S+/g) ?? [];
}

/** Reads addresses up to the first word that is not one. */
export function readNetworks(texts: readonly string[]): Address[] {
  const addresses: Address[] = [];
  for (const text of texts) {
    const address = readNetwork(text);
    if (!address) break;
    addresses.push(address);
  }
  return addresses;
}

/** Reads `MAC IP...`. A port's entry is asked for by its switch, its router and each of its groups. */
export const readHost: (entry: string) => HostAddresses | undefined = memoize((entry) => {
  const parts = words(entry);
  const mac = readMac(parts.shift());
  return mac && { mac, ips: readNetworks(parts) };
});

/** The network that holds the address, as `ADDRESS/LENGTH`. */
export function subnet(address: IpPrefix): Code {
  return verbatim(formatPrefix(networkOf(address)));
}

export function inFamily(addresses: readonly Address[], family: Family): Address[] {
  return addresses.filter((address) => address.family === family);
}

export function isLinkLocal({ version, value }: IpAddress): boolean {
  return version === 6 && value >> 64n === 0xfe80n << 48n;
}
