import { formatIp, formatIpv4 } from "../packet/address.ts";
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
  if (!(kind & IPV6)) return formatIpv4(words[at]);
  const address = Int32Array.from({ length: addressWords(kind) }, (_, index) => words[at + 2 * index]);
  return formatIp({ version: 6, value: readWords(address, 0, address.length) });
}

function formatTuple(words: Int32Array, at: number): string {
  const kind = words[at + Tuple.kind];
  const high = words[at + Tuple.ports] >>> 16;
  const low = words[at + Tuple.ports] & 0xffff;
  const ports = isIcmp(kind) ? `id=${high},type=${low},code=0` : `sport=${high},dport=${low}`;
  return `(src=${formatAddress(words, at + Tuple.src, kind)},dst=${formatAddress(words, at + Tuple.dst, kind)},${ports})`;
}

/** The connection at `row`, as `ovs-appctl dpctl/dump-conntrack` prints it. */
export function formatConnection(words: Int32Array, row: number): string {
  const kind = words[row + Tuple.kind];
  const protocol = protocolOf(kind);
  const mark = words[row + Row.mark] >>> 0;
  const label = row + Row.label;
  const hasLabel = (words[label] | words[label + 1] | words[label + 2] | words[label + 3]) !== 0;
  const state = Math.max(words[row + Row.peers + Peer.state], words[row + Row.peers + Peer.size + Peer.state]);
  let text = `${PROTOCOL_NAMES[protocol] ?? protocol},orig=${formatTuple(words, row)}`;
  text += `,reply=${formatTuple(words, row + Tuple.size)}`;
  if (zoneOf(kind)) text += `,zone=${zoneOf(kind)}`;
  if (mark) text += `,mark=${mark}`;
  if (hasLabel) text += `,labels=0x${readWords(words, label, 4).toString(16)}`;
  return protocol === IpProto.tcp ? `${text},protoinfo=(state=${TCP_STATE_NAMES[state]})` : text;
}
