import { formatIp } from "../packet/address.ts";
import { readWords } from "../packet/bytes.ts";
import { IpProto } from "../packet/protocols.ts";
import { Peer, Row } from "./table.ts";
import { TCP_STATE_NAMES } from "./tcp.ts";
import { addressWords, IPV6, isIcmp, protocolOf, Tuple, zoneOf } from "./tuple.ts";

const PROTOCOL_NAMES: Readonly<Record<number, string | undefined>> = {
  [IpProto.icmp]: "icmp",
  [IpProto.igmp]: "igmp",
  [IpProto.tcp]: "tcp",
  [IpProto.udp]: "udp",
  [IpProto.icmp6]: "icmpv6",
  [IpProto.sctp]: "sctp",
};

function formatAddress(words: Int32Array, at: number, kind: number): string {
  const address = Int32Array.from({ length: addressWords(kind) }, (_, index) => words[at + 2 * index]);
  return formatIp({ version: kind & IPV6 ? 6 : 4, value: readWords(address, 0, address.length) });
}

function formatTuple(words: Int32Array, at: number): string {
  const kind = words[at + Tuple.kind];
  const [high, low] = [words[at + Tuple.ports] >>> 16, words[at + Tuple.ports] & 0xffff];
  const ports = isIcmp(kind) ? `id=${high},type=${low},code=0` : `sport=${high},dport=${low}`;
  return `(src=${formatAddress(words, at + Tuple.src, kind)},dst=${formatAddress(words, at + Tuple.dst, kind)},${ports})`;
}

/** The connection at `row`, as `ovs-appctl dpctl/dump-conntrack` prints it. */
export function formatConnection(words: Int32Array, row: number): string {
  const kind = words[row + Tuple.kind];
  const protocol = protocolOf(kind);
  const mark = words[row + Row.mark] >>> 0;
  const label = readWords(words, row + Row.label, 4);
  const state = Math.max(words[row + Row.peers + Peer.state], words[row + Row.peers + Peer.size + Peer.state]);
  return [
    PROTOCOL_NAMES[protocol] ?? protocol,
    `orig=${formatTuple(words, row)}`,
    `reply=${formatTuple(words, row + Tuple.size)}`,
    ...(zoneOf(kind) ? [`zone=${zoneOf(kind)}`] : []),
    ...(mark ? [`mark=${mark}`] : []),
    ...(label ? [`labels=0x${label.toString(16)}`] : []),
    ...(protocol === IpProto.tcp ? [`protoinfo=(state=${TCP_STATE_NAMES[state]})`] : []),
  ].join(",");
}
