/** What differs between two moments of a packet, in the names of the logical match language. */
import { formatIp, formatMac } from "../../datapath/packet/address.ts";
import { readWords } from "../../datapath/packet/bytes.ts";
import { type Key, Word } from "../../datapath/packet/key.ts";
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
  const link = [
    view("eth.src", Word.ethSrc, 2, formatMac),
    view("eth.dst", Word.ethDst, 2, formatMac),
    view("vlan", Word.vlanTci, 1, vlan),
  ];
  // A later fragment has no ports to compare those of the reassembled datagram with.
  const views = networkViews(after).filter(
    ({ word }) => before[Word.ipFrag] === after[Word.ipFrag] || (word !== Word.tpSrc && word !== Word.tpDst),
  );
  return compare([...link, ...views], before, after, "header");
}

/** Without `names`, registers are only numbers. */
export function registerChanges(before: Key, after: Key, names: Names | undefined): Change[] {
  const known = new Map((names ? ovnViews(after, names) : []).map((known) => [known.field, known]));
  const plain = [
    view("metadata", Word.metadata, 2, hex),
    ...Array.from({ length: 16 }, (_, index) => view(`reg${index}`, Word.reg0 + index, 1, hex)),
    view("pkt_mark", Word.pktMark, 1, hex),
  ];
  const views = plain.map((register) => known.get(register.field) ?? register);
  return compare(views, before, after, "register");
}

function ovnViews(after: Key, names: Names): View[] {
  const register = (index: number, show: View["show"], meaning: string): View =>
    view(`reg${index}`, Word.reg0 + index, 1, show, meaning);
  const port: View["show"] = (value, key) => names.port(names.datapathOf(key), Number(value)) ?? hex(value);
  const datapath: View["show"] = (value) => {
    const row = names.datapath(Number(value));
    return row ? datapathName(row) : hex(value);
  };
  const routed: View["show"] = (value, key) => (portKeyOf(key, "outport") === 0 ? hex(value) : ip4(value));
  const current = names.datapathOf(after);
  // The two registers hold other things until a route has been chosen.
  const isRouted = current && datapathKind(current) === "router" && portKeyOf(after, "outport") !== 0;
  const isRoutingIpv4 = isRouted && after[Word.ethType] === EthType.ipv4 && after[Word.reg0] !== 0;
  return [
    view("metadata", Word.metadata, 2, datapath, "datapath"),
    ...(isRoutingIpv4 ? [register(0, routed, "next hop"), register(1, routed, "router address")] : []),
    register(Register.flags, flagNames, "flags"),
    register(Register.dnatZone, decimal, "DNAT zone"),
    register(Register.snatZone, decimal, "SNAT zone"),
    register(Register.portZone, decimal, "port zone"),
    register(Register.inport, port, "inport"),
    register(Register.outport, port, "outport"),
  ];
}

function flagNames(value: bigint): string {
  const set = Object.entries(Flag).filter(([, bit]) => (value >> BigInt(bit)) & 1n);
  return set.map(([name]) => name).join("|") || "0";
}

function compare(views: readonly View[], before: Key, after: Key, kind: Change["kind"]): Change[] {
  // A port's key means another port once the datapath has changed.
  const hasMoved = kind === "register" && before[Word.metadata + 1] !== after[Word.metadata + 1];
  return views.flatMap(({ field, word, words, show, meaning }) => {
    if (!hasMoved && !differs(before, after, word, words)) return [];
    const [was, is] = [before, after].map((key) => show(readWords(key, word, words), key));
    return was === is ? [] : { field, kind, meaning, before: was, after: is };
  });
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
