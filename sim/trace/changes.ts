/** Which headers differ between two moments of a packet, in the names of the logical match language. */
import { formatIp, formatIpv4, formatMacWords } from "../../datapath/packet/address.ts";
import { readWords } from "../../datapath/packet/bytes.ts";
import { type Key, Word } from "../../datapath/packet/key.ts";
import { EthType, IpProto, VLAN_PRESENT } from "../../datapath/packet/protocols.ts";
import type { Change } from "./model.ts";

interface Format {
  readonly words: number;
  readonly show: (key: Key, word: number) => string;
}

interface View extends Format {
  readonly field: string;
  readonly word: number;
}

const DECIMAL: Format = { words: 1, show: (key, word) => `${key[word] >>> 0}` };
const DSCP: Format = { words: 1, show: (key, word) => `${key[word] >>> 2}` };
const VLAN: Format = { words: 1, show: (key, word) => (key[word] & VLAN_PRESENT ? `${key[word] & 0xfff}` : "none") };
const MAC: Format = { words: 2, show: (key, word) => formatMacWords(key[word], key[word + 1]) };
const IP4: Format = { words: 1, show: (key, word) => formatIpv4(key[word]) };
const IP6: Format = { words: 4, show: (key, word) => formatIp({ version: 6, value: readWords(key, word, 4) }) };

function view(field: string, word: number, { words, show }: Format): View {
  return { field, word, words, show };
}

function ports(first: string, second: string): View[] {
  return [view(first, Word.tpSrc, DECIMAL), view(second, Word.tpDst, DECIMAL)];
}

const LINK = [view("eth.src", Word.ethSrc, MAC), view("eth.dst", Word.ethDst, MAC), view("vlan", Word.vlanTci, VLAN)];
const IP = [view("ip.ttl", Word.ipTtl, DECIMAL), view("ip.dscp", Word.ipTos, DSCP)];
const IPV4 = [view("ip4.src", Word.ipSrc, IP4), view("ip4.dst", Word.ipDst, IP4), ...IP];
const IPV6 = [view("ip6.src", Word.ipv6Src, IP6), view("ip6.dst", Word.ipv6Dst, IP6), ...IP];
const ARP = [
  view("arp.op", Word.ipProto, DECIMAL),
  view("arp.sha", Word.arpSha, MAC),
  view("arp.spa", Word.ipSrc, IP4),
  view("arp.tha", Word.arpTha, MAC),
  view("arp.tpa", Word.ipDst, IP4),
];
const ICMP = ports("icmp.type", "icmp.code");
const TCP = ports("tcp.src", "tcp.dst");
const UDP = ports("udp.src", "udp.dst");
const SCTP = ports("sctp.src", "sctp.dst");

function transportViews(protocol: number): View[] {
  if (protocol === IpProto.icmp || protocol === IpProto.icmp6) return ICMP;
  return protocol === IpProto.tcp ? TCP : protocol === IpProto.udp ? UDP : SCTP;
}

export function headerChanges(before: Key, after: Key): Change[] {
  const changes: Change[] = [];
  if (before === after) return changes;
  const type = after[Word.ethType];
  compare(LINK, before, after, changes);
  if (type === EthType.arp) compare(ARP, before, after, changes);
  if (type !== EthType.ipv4 && type !== EthType.ipv6) return changes;
  compare(type === EthType.ipv4 ? IPV4 : IPV6, before, after, changes);
  // A later fragment has no ports to compare those of the reassembled datagram with.
  if (before[Word.ipFrag] === after[Word.ipFrag]) compare(transportViews(after[Word.ipProto]), before, after, changes);
  return changes;
}

function compare(views: readonly View[], from: Key, to: Key, changes: Change[]): void {
  for (const { field, word, words, show } of views) {
    if (!differs(from, to, word, words)) continue;
    const before = show(from, word);
    const after = show(to, word);
    if (before !== after) changes.push({ field, kind: "header", meaning: undefined, before, after });
  }
}

function differs(before: Key, after: Key, word: number, words: number): boolean {
  for (let index = word; index < word + words; index++) if (before[index] !== after[index]) return true;
  return false;
}

/** The net effect of changes made one after another. */
export function netChanges(changes: readonly Change[]): Change[] {
  const net: Change[] = [];
  for (const change of changes) {
    const at = net.findIndex(({ field }) => field === change.field);
    if (at < 0) net.push(change);
    else net[at] = { ...change, before: net[at].before };
  }
  return net.filter(({ before, after }) => before !== after);
}
