/** Which kinds of packet a match can accept, found without parsing it. An IPv4 lab need not compile flows for IPv6. */
import { type Key, Word } from "../../datapath/packet/key.ts";
import { EthType, IpProto } from "../../datapath/packet/protocols.ts";
import { memoize } from "./memo.ts";
import { symbols } from "./syntax/symbols.ts";

/** A set of kinds of packet, with a bit for each. */
export type Protocols = number;

const [TCP4, UDP4, OTHER4, TCP6, UDP6, OTHER6, ARP, NEITHER] = [1, 2, 4, 8, 16, 32, 64, 128];
const IP4 = TCP4 | UDP4 | OTHER4;
const IP6 = TCP6 | UDP6 | OTHER6;
export const ALL_PROTOCOLS: Protocols = IP4 | IP6 | ARP | NEITHER;

/** By the part of a field's or a predicate's name before any dot or underscore. */
// prettier-ignore
const FAMILIES: ReadonlyMap<string, Protocols> = new Map(Object.entries({
  arp: ARP, rarp: NEITHER, ip: IP4 | IP6, ip4: IP4, ip6: IP6, tcp: TCP4 | TCP6, udp: UDP4 | UDP6, sctp: OTHER4 | OTHER6,
  icmp: OTHER4 | OTHER6, icmp4: OTHER4, igmp: OTHER4, icmp6: OTHER6, nd: OTHER6, mldv1: OTHER6, mldv2: OTHER6,
}));

const STRUCTURE = /"(?:[^"\\]|\\.)*"|&&|\|\||[()]|$/g;
const CONDITION = /^\s*(([a-z\d]+)[\w.]*)\s*(==|$)/;
const COMMENT_OR_TEMPLATE = /\/[/*]|\^/;

export function protocolOf(key: Key): Protocols {
  const type = key[Word.ethType];
  if (type !== EthType.ipv4 && type !== EthType.ipv6) return type === EthType.arp ? ARP : NEITHER;
  const protocol = key[Word.ipProto];
  const kind = protocol === IpProto.tcp ? TCP4 : protocol === IpProto.udp ? UDP4 : OTHER4;
  return type === EthType.ipv4 ? kind : kind * TCP6;
}

/** Whether it takes more than its Ethernet type to tell that a packet of this kind is not among `others`. */
export function needsIpProtocol(kind: Protocols, others: Protocols): boolean {
  return (others & (kind & IP4 ? IP4 : kind & IP6 ? IP6 : 0)) !== 0;
}

function ofCondition(text: string): Protocols {
  const found = CONDITION.exec(text);
  const family = found ? FAMILIES.get(found[2]) : undefined;
  if (!found || family === undefined) return ALL_PROTOCOLS;
  const symbol = symbols().get(found[1]);
  // A comparison may turn a predicate into its opposite.
  return !symbol || (symbol.kind === "predicate" && found[3] !== "") ? ALL_PROTOCOLS : family;
}

/** What lies within one pair of parentheses. */
class Level {
  all = ALL_PROTOCOLS;
  any = 0;
  hasAlternatives = false;
  readonly outer: Level | undefined;
  /** Set if something stands before the parenthesis, such as a `!`. */
  readonly isOpaque: boolean;

  constructor(outer: Level | undefined, isOpaque: boolean) {
    this.outer = outer;
    this.isOpaque = isOpaque;
  }
}

function scan(match: string): Protocols {
  if (COMMENT_OR_TEMPLATE.test(match)) return ALL_PROTOCOLS;
  let level = new Level(undefined, false);
  let closed: Protocols | undefined;
  STRUCTURE.lastIndex = 0;
  for (let start = 0, found = STRUCTURE.exec(match); found; found = STRUCTURE.exec(match)) {
    const token = found[0];
    if (token[0] === '"') continue;
    const text = match.slice(start, found.index);
    start = STRUCTURE.lastIndex;
    if (token === "(") {
      level = new Level(level, text.trim() !== "");
      continue;
    }
    const operand = closed ?? ofCondition(text);
    closed = undefined;
    level.all &= operand;
    level.any |= operand;
    if (token === "||") level.hasAlternatives = true;
    if (token === "||" || token === "&&") continue;
    closed = level.isOpaque ? ALL_PROTOCOLS : level.hasAlternatives ? level.any : level.all;
    // A match that accepts nothing is left for the compiler, which says why if it is a mistake.
    if (token === "" || !level.outer) return (token === "" && !level.outer && closed) || ALL_PROTOCOLS;
    level = level.outer;
  }
  return ALL_PROTOCOLS;
}

/** It may name too many, but never too few. */
export const acceptedProtocols: (match: string) => Protocols = memoize(scan);
