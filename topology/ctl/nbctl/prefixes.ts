import {
  formatIp,
  formatPrefix,
  ipBits,
  type IpPrefix,
  networkOf,
  parsePrefix,
} from "../../../datapath/packet/address.ts";
import type { Reporter } from "../arguments.ts";

export function readPrefix(call: Reporter, word: string): IpPrefix {
  const prefix = parsePrefix(word);
  if (prefix) return prefix;
  throw call.error(`${JSON.stringify(word)} is not an IP address or prefix`, word, "Write it like 10.0.0.0/24.");
}

/** As routes and NAT rules store a prefix: with no host bits, and a single address with no length. */
export function normalPrefix(prefix: IpPrefix): string {
  return prefix.length === ipBits(prefix.version) ? formatIp(prefix) : formatPrefix(networkOf(prefix));
}

/** A stored address or prefix, made fit to compare. Other text stays as it is. */
export function normalText(text: string): string {
  const prefix = parsePrefix(text);
  return prefix ? normalPrefix(prefix) : text;
}
