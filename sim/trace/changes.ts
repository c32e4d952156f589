/** What differs between two moments of a packet, in the names of the logical match language. */
import { formatIp, formatMac } from "../../datapath/packet/address.ts";
import { readWords } from "../../datapath/packet/bytes.ts";
import { FIRST_HEADER_WORD, type Key, KEY_WORDS, Word } from "../../datapath/packet/key.ts";
import { EthType, IpProto, VLAN_PRESENT } from "../../datapath/packet/protocols.ts";
import { Flag, Register } from "../lflow/layout.ts";
import type { Change } from "./model.ts";
import { datapathKind, datapathName, type Names, portKeyOf } from "./names.ts";

interface View {
  readonly field: string;
  readonly word: number;
  readonly words: number;
  readonly show: (value: bigint, key: Key) => string;
  readonly meaning?: string | undefined;
}

const decimal = (value: bigint): string => value.toString();
const hex = (value: bigint): string => (value === 0n ? "0" : `0x${value.toString(16)}`);
const ip4 = (value: bigint): string => formatIp({ version: 4, value });
const ip6 = (value: bigint): string => formatIp({ version: 6, value });
const vlan = (tci: bigint): string => (Number(tci) & VLAN_PRESENT ? String(tci & 0xfffn) : "none");

const routedAddress: View["show"] = (value, key) => (portKeyOf(key, "outport") === 0 ? hex(value) : ip4(value));

function view(field: string, word: number, words: number, show: View["show"], meaning?: string): View {
  return { field, word, words, show, meaning };
}

function transportViews(protocol: number): View[] {
  const isIcmp = protocol === IpProto.icmp || protocol === IpProto.icmp6;
  const name = protocol === IpProto.tcp ? "tcp" : protocol === IpProto.udp ? "udp" : "sctp";
  const [first, second] = isIcmp ? ["icmp.type", "icmp.code"] : [`${name}.src`, `${name}.dst`];
  return [view(first, Word.tpSrc, 1, decimal), view(second, Word.tpDst, 1, decimal)];
}

function networkViews(key: Key): View[] {
  const ip = (): View[] => [
    view("ip.ttl", Word.ipTtl, 1, decimal),
    view("ip.dscp", Word.ipTos, 1, (tos) => decimal(tos >> 2n)),
    ...transportViews(key[Word.ipProto]),
  ];
  switch (key[Word.ethType]) {
    case EthType.ipv4:
      return [view("ip4.src", Word.ipSrc, 1, ip4), view("ip4.dst", Word.ipDst, 1, ip4), ...ip()];
    case EthType.ipv6:
      return [view("ip6.src", Word.ipv6Src, 4, ip6), view("ip6.dst", Word.ipv6Dst, 4, ip6), ...ip()];
    case EthType.arp:
      return [
        view("arp.op", Word.ipProto, 1, decimal),
        view("arp.sha", Word.arpSha, 2, formatMac),
        view("arp.spa", Word.ipSrc, 1, ip4),
        view("arp.tha", Word.arpTha, 2, formatMac),
        view("arp.tpa", Word.ipDst, 1, ip4),
      ];
    default:
      return [];
  }
}

export function headerChanges(before: Key, after: Key): Change[] {
  if (!differs(before, after, FIRST_HEADER_WORD, KEY_WORDS - FIRST_HEADER_WORD)) return [];
  const link = [
    view("eth.src", Word.ethSrc, 2, formatMac),
    view("eth.dst", Word.ethDst, 2, formatMac),
    view("vlan", Word.vlanTci, 1, vlan),
  ];
  // A later fragment has no ports to compare those of the reassembled datagram with.
  const views = networkViews(after).filter(
    ({ word }) => before[Word.ipFrag] === after[Word.ipFrag] || (word !== Word.tpSrc && word !== Word.tpDst),
  );
  const changed = [...link, ...views].filter(({ word, words }) => differs(before, after, word, words));
  return changed.flatMap((each) => changeIn(each, before, after, "header") ?? []);
}

const FLAGS = Object.entries(Flag);
const REGISTERS = [
  view("metadata", Word.metadata, 2, hex),
  ...Array.from({ length: 16 }, (_, index) => view(`reg${index}`, Word.reg0 + index, 1, hex)),
  view("pkt_mark", Word.pktMark, 1, hex),
];

/** Without `names`, registers are only numbers. */
export function registerChanges(before: Key, after: Key, names: Names | undefined): Change[] {
  // A port's key means another port once the datapath has changed.
  const hasMoved = before[Word.metadata + 1] !== after[Word.metadata + 1];
  const changes: Change[] = [];
  for (const plain of REGISTERS) {
    const isPort = plain.word === Word.reg0 + Register.inport || plain.word === Word.reg0 + Register.outport;
    if (!(hasMoved && isPort) && !differs(before, after, plain.word, plain.words)) continue;
    const change = changeIn((names && ovnView(plain, after, names)) ?? plain, before, after, "register");
    if (change) changes.push(change);
  }
  return changes;
}

function ovnView({ field, word, words }: View, after: Key, names: Names): View | undefined {
  const as = (show: View["show"], meaning: string): View => view(field, word, words, show, meaning);
  const port: View["show"] = (value, key) => names.port(names.datapathOf(key), Number(value)) ?? hex(value);
  const datapath: View["show"] = (value) => {
    const row = names.datapath(Number(value));
    return row ? datapathName(row) : hex(value);
  };
  if (word === Word.metadata) return as(datapath, "datapath");
  // prettier-ignore
  switch (word - Word.reg0) {
    case 0:                 return holdsIpv4Route(after, names) ? as(routedAddress, "next hop") : undefined;
    case 1:                 return holdsIpv4Route(after, names) ? as(routedAddress, "router address") : undefined;
    case Register.flags:    return as(flagNames, "flags");
    case Register.dnatZone: return as(decimal, "DNAT zone");
    case Register.snatZone: return as(decimal, "SNAT zone");
    case Register.portZone: return as(decimal, "port zone");
    case Register.inport:   return as(port, "inport");
    case Register.outport:  return as(port, "outport");
    default:                return undefined;
  }
}

/** reg0 and reg1 hold other things until a route has been chosen. */
function holdsIpv4Route(key: Key, names: Names): boolean {
  const datapath = names.datapathOf(key);
  const isRouted = datapath !== undefined && datapathKind(datapath) === "router" && portKeyOf(key, "outport") !== 0;
  return isRouted && key[Word.ethType] === EthType.ipv4 && key[Word.reg0] !== 0;
}

function flagNames(value: bigint): string {
  const bits = Number(value);
  const set = FLAGS.filter(([, bit]) => (bits >>> bit) & 1);
  return set.map(([name]) => name).join("|") || "0";
}

function changeIn(
  { field, word, words, show, meaning }: View,
  before: Key,
  after: Key,
  kind: Change["kind"],
): Change | undefined {
  const was = show(readWords(before, word, words), before);
  const is = show(readWords(after, word, words), after);
  return was === is ? undefined : { field, kind, meaning, before: was, after: is };
}

function differs(before: Key, after: Key, word: number, words: number): boolean {
  for (let index = word; index < word + words; index++) if (before[index] !== after[index]) return true;
  return false;
}

/** The net effect of changes made one after another. */
export function netChanges(changes: readonly Change[]): Change[] {
  const net = new Map<string, Change>();
  for (const change of changes) net.set(change.field, { ...change, before: (net.get(change.field) ?? change).before });
  return [...net.values()].filter(({ before, after }) => before !== after);
}
