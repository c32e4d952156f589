/**
 * A kernel leaves two jobs to the network card: finishing TCP and UDP checksums, and cutting long TCP segments down to
 * the MTU. Virtual interfaces have no card, so their frames arrive with neither done, and it is done here.
 */

import { concatBytes } from "../../datapath/packet/bytes.ts";
import { pseudoHeaderSum, storeChecksum, viewOf } from "../../datapath/packet/checksum.ts";
import { Word } from "../../datapath/packet/key.ts";
import { Packet } from "../../datapath/packet/packet.ts";
import { EthType, Geneve, HeaderSize, IpProto, TcpFlag, Vxlan } from "../../datapath/packet/protocols.ts";

const CHECKSUM_OFFSET = { tcp: 16, udp: 6 };
/** Congestion window reduced, which belongs on the first piece alone. */
const CWR = 0x80;
const GENEVE_OPTION_WORDS = 0x3f;

interface Layout {
  readonly l3: number;
  readonly l4: number;
  readonly isIpv6: boolean;
  readonly protocol: number;
}

const packet = new Packet();

/** The frames that a card would have put on the wire. A checksum that is simply wrong stays wrong. */
export function finishOffloads(frame: Uint8Array, mtu: number): Uint8Array[] {
  packet.load(frame);
  const { key, start } = packet;
  const protocol = key[Word.ipProto];
  const isTcp = protocol === IpProto.tcp;
  if (packet.l4 < 0 || key[Word.ipFrag] !== 0 || (!isTcp && protocol !== IpProto.udp)) return [frame];
  const [l3, l4, end] = [packet.l3 - start, packet.l4 - start, packet.end - start];
  if (l4 + (isTcp ? HeaderSize.tcp : HeaderSize.udp) > end) return [frame];
  const layout = { l3, l4, isIpv6: key[Word.ethType] === EthType.ipv6, protocol };
  const view = viewOf(frame);
  // An unfinished checksum holds the sum of the pseudo-header.
  const isUnfinished =
    view.getUint16(checksumAt(layout)) === pseudoHeaderSum(view, l3, layout.isIpv6, protocol, end - l4);
  if (!isUnfinished) return [frame];
  const pieces = isTcp && end - l3 > mtu ? cut(frame.subarray(0, end), layout, mtu) : [frame.subarray(0, end)];
  for (const piece of pieces) finishChecksum(piece, layout);
  return pieces;
}

/** Likewise for the frame behind a Geneve or VXLAN header. */
export function finishTunnelled(type: string, payload: Uint8Array, mtu: number): Uint8Array[] {
  const size = type === "geneve" ? Geneve.size + (payload[0] & GENEVE_OPTION_WORDS) * 4 : Vxlan.size;
  return finishOffloads(payload.subarray(size), mtu).map((frame) => concatBytes([payload.subarray(0, size), frame]));
}

function checksumAt({ l4, protocol }: Layout): number {
  return l4 + (protocol === IpProto.tcp ? CHECKSUM_OFFSET.tcp : CHECKSUM_OFFSET.udp);
}

function finishChecksum(frame: Uint8Array, layout: Layout): void {
  const { l3, l4, isIpv6, protocol } = layout;
  const [view, at] = [viewOf(frame), checksumAt(layout)];
  storeChecksum(view, at, l4, frame.length, pseudoHeaderSum(view, l3, isIpv6, protocol, frame.length - l4));
  if (protocol === IpProto.udp && view.getUint16(at) === 0) view.setUint16(at, 0xffff);
}

function cut(frame: Uint8Array, { l3, l4, isIpv6 }: Layout, mtu: number): Uint8Array[] {
  const body = l4 + (frame[l4 + 12] >> 4) * 4;
  const room = mtu - (body - l3);
  if (room <= 0 || body < l4 + HeaderSize.tcp) return [frame];
  const count = Math.ceil((frame.length - body) / room);
  return Array.from({ length: count }, (_, index) => {
    const piece = concatBytes([
      frame.subarray(0, body),
      frame.subarray(body + index * room, body + (index + 1) * room),
    ]);
    const view = viewOf(piece);
    view.setUint32(l4 + 4, view.getUint32(l4 + 4) + index * room);
    if (index > 0) piece[l4 + 13] &= ~CWR;
    if (index < count - 1) piece[l4 + 13] &= ~(TcpFlag.fin | TcpFlag.psh);
    if (isIpv6) view.setUint16(l3 + 4, piece.length - l3 - HeaderSize.ipv6);
    else {
      view.setUint16(l3 + 2, piece.length - l3);
      view.setUint16(l3 + 4, view.getUint16(l3 + 4) + index);
      storeChecksum(view, l3 + 10, l3, l4);
    }
    return piece;
  });
}
