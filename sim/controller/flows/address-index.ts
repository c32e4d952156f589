/** Finds an address that a logical flow requires, without parsing it. */
import { low32 } from "../../../datapath/openflow/match.ts";
import { parseMac, parsePrefix } from "../../../datapath/packet/address.ts";
import { Word } from "../../../datapath/packet/key.ts";
import type { LogicalFlow } from "../../lflow/logical-flow.ts";

/** A packet can match only if these bits of its key have one of the values. */
interface AddressHint {
  readonly word: number;
  readonly mask: number;
  readonly values: readonly number[];
}

const LONGEST_MATCH = 1000;

/** The language does not mix && with ||, so a term outside parentheses and beside && is required. */
const REQUIRED_TERM =
  /^(?:(?:[^"()|/^]|"[^"\\]*")*&& )?(ip4\.dst|ip4\.src|arp\.tpa|reg0|eth\.dst|ip6\.dst|nd\.target) == (?:([\da-f.:/]+)|\{([\da-f.:, ]+)\})(?: &&|$)/;

const IPV4_WORDS = new Map<string, number>([
  ["ip4.dst", Word.ipDst],
  ["ip4.src", Word.ipSrc],
  ["arp.tpa", Word.ipDst],
  ["reg0", Word.reg0],
]);

const hints = new WeakMap<LogicalFlow, AddressHint | undefined>();

/** Of a wide address, the last word that the constant covers. */
function hintFor(field: string, constant: string): AddressHint | undefined {
  if (field === "eth.dst") {
    const mac = parseMac(constant);
    return mac === undefined ? undefined : { word: Word.ethDst + 1, mask: -1, values: [low32(mac)] };
  }
  const prefix = parsePrefix(constant);
  const ipv4Word = IPV4_WORDS.get(field);
  if (prefix?.version !== (ipv4Word === undefined ? 6 : 4) || prefix.length === 0) return undefined;
  const index = (prefix.length - 1) >> 5;
  const mask = -1 << (32 * (index + 1) - prefix.length);
  if (ipv4Word !== undefined) return { word: ipv4Word, mask, values: [low32(prefix.value) & mask] };
  const first = field === "ip6.dst" ? Word.ipv6Dst : Word.ndTarget;
  return { word: first + index, mask, values: [low32(prefix.value >> BigInt(96 - 32 * index)) & mask] };
}

/** It may miss an address, but never names one that is not required. */
export function requiredAddress(match: string): AddressHint | undefined {
  const found = match.length > LONGEST_MATCH ? null : REQUIRED_TERM.exec(match);
  if (!found) return undefined;
  if (found[2]) return hintFor(found[1], found[2]);
  const members = found[3].split(/[, ]+/).map((constant) => hintFor(found[1], constant));
  const [first] = members;
  return first && members.every(Boolean)
    ? { ...first, values: members.flatMap((each) => each?.values ?? []) }
    : undefined;
}

export function addressRequiredBy(flow: LogicalFlow): AddressHint | undefined {
  if (!hints.has(flow)) hints.set(flow, requiredAddress(flow.match));
  return hints.get(flow);
}
