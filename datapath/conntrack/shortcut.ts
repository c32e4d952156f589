/**
 * The commonest pass in one straight run: a whole IPv4 datagram, UDP or TCP without SYN, of a connection that exists.
 * It gives what `Conntrack` would, and leaves every other packet to that.
 */
import { CtState, Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { EthType, IpProto, TcpFlag } from "../packet/protocols.ts";
import { isSound } from "./inspect.ts";
import { updateMarkAndLabel } from "./metadata.ts";
import { NAT_STATES, translate } from "./nat.ts";
import type { CtRequest } from "./request.ts";
import { type ConnectionTable, NOT_FOUND, rowAt } from "./table.ts";
import type { TcpTracker } from "./tcp.ts";
import { swapPorts, Tuple } from "./tuple.ts";

/** Returns the tuple that the packet matched. If that is `NOT_FOUND`, nothing has been done. */
export function takeShortcut(table: ConnectionTable, tcp: TcpTracker, packet: Packet, request: CtRequest): number {
  const { key } = packet;
  const { zone } = request;
  const protocol = key[Word.ipProto];
  const isUsual = protocol === IpProto.udp || (protocol === IpProto.tcp && !(key[Word.tcpFlags] & TcpFlag.syn));
  if (!isUsual || key[Word.ethType] !== EthType.ipv4 || key[Word.ipFrag] !== 0 || packet.l4 < 0) return NOT_FOUND;
  const earlier = key[Word.ctZone] === zone ? key[Word.ctState] : 0;
  if (request.force || (earlier !== 0 && packet.connection !== NOT_FOUND)) return NOT_FOUND;
  const kind = (zone << 16) | protocol;
  if (!(packet.hasSoundChecksums ||= isSound(packet, kind))) return NOT_FOUND;
  const ports = packet.view.getInt32(packet.l4);
  if (ports >>> 16 === 0 || (ports & 0xffff) === 0) return NOT_FOUND;

  // A translated packet is found by its answer.
  const turn = earlier & NAT_STATES ? 1 : 0;
  const match = table.findIpv4(kind, turn ? swapPorts(ports) : ports, key[Word.ipSrc + turn], key[Word.ipDst - turn]);
  if (match === NOT_FOUND) return NOT_FOUND;
  const found = match ^ turn;
  const verdict = protocol === IpProto.tcp ? tcp.update(found, packet) : table.hear(found) ? "established" : "new";
  let state: number = CtState.inv;
  if (verdict === "established") state = (earlier & ~CtState.new) | CtState.est | (found & 1 ? CtState.rpl : 0);
  else if (verdict === "new") state = earlier | CtState.new;

  const { words } = table;
  const row = rowAt(found);
  if (request.nat !== undefined && !(state & NAT_STATES)) state |= translate(packet, words, found, false);
  key[Word.ctState] = state | CtState.trk;
  key[Word.ctZone] = zone;
  key[Word.ctProto] = protocol;
  key[Word.ctSrc] = words[row + Tuple.src];
  key[Word.ctDst] = words[row + Tuple.dst];
  key[Word.ctTpSrc] = words[row + Tuple.ports] >>> 16;
  key[Word.ctTpDst] = words[row + Tuple.ports] & 0xffff;
  updateMarkAndLabel(key, words, row, request);
  packet.connection = request.nat === undefined ? found : NOT_FOUND;
  return found;
}
