/** What is typed at the prompt to send a packet: `FROM TO [PROTOCOL]`, `FROM dhcp`, or `FROM MICROFLOW`. */
import { InputError } from "../../../datapath/base/errors.ts";
import { parseService } from "../../../topology/scenario/format/values.ts";
import type { Step } from "../../../topology/scenario/scenario.ts";
import type { Network } from "../../network/network.ts";

export const REQUEST_FORMS = "FROM TO [icmp | tcp/PORT | udp/PORT], FROM dhcp, or FROM MICROFLOW";

const PROTOCOLS = ["icmp", "tcp/", "udp/"];
/** A name that is not one plain word is written as a JSON string. */
const WORD = /"(?:[^"\\]|\\.)*"?|\S+/g;

function unquoted(word: string): string {
  if (!word.startsWith('"')) return word;
  try {
    return JSON.parse(word) as string;
  } catch {
    throw new InputError(`${word} has no closing quote, or a bad escape`);
  }
}

function quoted(name: string): string {
  return /[\s"\p{Cc}]|==/u.test(name) ? JSON.stringify(name) : name;
}

export function parseRequest(text: string): Step {
  const words = text.match(WORD) ?? [];
  if (words.length < 2) throw new InputError("a packet needs a sender and a destination");
  const [sender = "", receiver, protocol = "icmp", extra] = words;
  const from = { text: unquoted(sender) };
  if (words.slice(1).some((word) => !word.startsWith('"') && word.includes("=="))) {
    return { kind: "send", from, packet: { text: text.trim().slice(sender.length).trim() } };
  }
  if (words.length === 2 && /^dhcp(?:v6)?$/.test(receiver)) {
    return { kind: "dhcp", from, ipVersion: receiver === "dhcp" ? 4 : 6 };
  }
  if (extra !== undefined) throw new InputError(`${JSON.stringify(extra)} is one word too many`);
  const to = { text: unquoted(receiver) };
  if (protocol === "icmp") return { kind: "ping", from, to };
  const service = parseService(protocol);
  if (service) return { kind: service.protocol, port: service.port, from, to };
  throw new InputError(`${JSON.stringify(protocol)} is not a protocol`, { hint: "Write icmp, tcp/PORT or udp/PORT." });
}

export interface Completions {
  /** Where the word that they replace begins. */
  readonly start: number;
  readonly words: readonly string[];
}

export function completeRequest(text: string, network: Network): Completions {
  const matches = [...text.matchAll(WORD)];
  const last = matches.at(-1);
  const partial = last && last.index + last[0].length === text.length ? last[0] : "";
  const position = matches.length - (partial === "" ? 0 : 1);
  const choices = position < 2 ? portNames(network).map(quoted) : position === 2 ? PROTOCOLS : [];
  const fits = (word: string): boolean => word.startsWith(partial) || word.startsWith(`"${partial}`);
  const isOther = (word: string): boolean => position === 0 || word !== matches[0][0];
  return { start: text.length - partial.length, words: choices.filter((word) => fits(word) && isOther(word)) };
}

function portNames({ endpoints, sb }: Network): string[] {
  const vifs = sb.rows("Port_Binding").flatMap(({ type, logical_port }) => (type === "" ? logical_port : []));
  return [...new Set([...endpoints.keys(), ...vifs])].sort();
}
