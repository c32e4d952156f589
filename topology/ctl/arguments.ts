/** Readers for the kinds of argument that many commands take. Each throws an error that points at the word. */
import { formatIp, type IpAddress, parseIp, parseMac } from "../../datapath/packet/address.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { Call } from "./command.ts";

export type Reporter = Pick<Call<unknown>, "error">;

export function readInteger(call: Reporter, what: string, word: string, min: number, max: number): number {
  const value = /^[+-]?\d+$/.test(word) ? Number(word) : NaN;
  if (value >= min && value <= max) return value;
  throw call.error(`${what} must be a number from ${min} to ${max}, not ${JSON.stringify(word)}`, word);
}

export function readChoice<Choice extends string>(
  call: Reporter,
  what: string,
  word: string,
  choices: readonly Choice[],
  at: string = word,
): Choice {
  if (choices.includes(word as Choice)) return word as Choice;
  const list = choices.map((choice) => choice || '""').join(", ");
  throw call.error(`${what} must be one of ${list}, not ${JSON.stringify(word)}`, at, didYouMean(word, choices));
}

export function readMac(call: Reporter, word: string): bigint {
  const mac = parseMac(word);
  if (mac !== undefined) return mac;
  throw call.error(`${JSON.stringify(word)} is not a MAC address`, word, "Write it like 0a:00:00:00:00:01.");
}

export function readIp(call: Reporter, word: string): IpAddress {
  const address = parseIp(word);
  if (address) return address;
  throw call.error(`${JSON.stringify(word)} is not an IPv4 or IPv6 address`, word);
}

/** An address in its usual spelling. */
export function readIpText(call: Reporter, word: string): string {
  return formatIp(readIp(call, word));
}

/** `KEY=VALUE` words. As in OVN's tools, the first of two equal keys wins, and any other word is skipped. */
export function readPairs(call: Pick<Call<unknown>, "warn">, words: readonly string[]): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const word of words) {
    const equals = word.indexOf("=");
    const key = word.slice(0, equals);
    if (equals < 0) call.warn(`${JSON.stringify(word)} is ignored`, word, "Write KEY=VALUE.");
    else if (pairs.has(key)) call.warn(`${JSON.stringify(word)} is ignored, because ${key} is already given`, word);
    else pairs.set(key, word.slice(equals + 1));
  }
  return pairs;
}

export function refuseTogether(call: Pick<Call<unknown>, "error" | "has">, first: string, second: string): void {
  if (call.has(first) && call.has(second)) throw call.error(`${first} and ${second} exclude each other`, second);
}
