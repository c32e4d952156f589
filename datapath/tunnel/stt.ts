/**
 * Stateless Transport Tunneling. Its segments look like TCP, so that a NIC will split a large frame, but there is no
 * connection: the sequence number holds the STT frame's length and the segment's offset, and the acknowledgement
 * number names the frame. Only the first segment has the STT header.
 */
import type { Clock } from "../base/clock.ts";
import { Assembly, PendingMessages } from "../packet/assembly.ts";
import { concatBytes } from "../packet/bytes.ts";
import { viewOf } from "../packet/checksum.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { EthType, HeaderSize, IpProto, Stt, TcpFlag, VLAN_PRESENT } from "../packet/protocols.ts";
import { pushVlan } from "../packet/rewrite.ts";
import type { Outer } from "./outer.ts";
import { UNDERLAY_MTU } from "./underlay.ts";

export const MAX_STT_FRAME = 0xffff;

/** Writes the STT header just before the frame. */
export function writeStt({ view, start }: Packet, outer: Outer): void {
  const at = start - Stt.size;
  view.setInt32(at, 0);
  view.setInt32(at + 4, 0);
  view.setInt32(at + Stt.contextOffset, outer.keyHigh);
  view.setInt32(at + Stt.contextOffset + 4, outer.keyLow);
  view.setUint16(start - 2, 0);
}

/** The bytes of an STT frame that one segment can carry. */
export function segmentRoom(outer: Outer): number {
  return UNDERLAY_MTU + HeaderSize.ethernet - outer.size - HeaderSize.tcp;
}

/** Writes the outer headers of a segment that runs from `start` to `end`, and lies at `offset` in frame `id`. */
export function writeSegment(
  view: DataView,
  start: number,
  end: number,
  outer: Outer,
  id: number,
  frameSize: number,
  offset: number,
): void {
  const l4 = start + outer.size;
  const isLast = offset + end - l4 - HeaderSize.tcp === frameSize;
  outer.writeIp(view, start, end, IpProto.tcp);
  view.setInt32(l4, (outer.srcPort << 16) | outer.dstPort);
  view.setInt32(l4 + 4, (frameSize << 16) | offset);
  view.setInt32(l4 + 8, id);
  view.setUint16(l4 + 12, ((HeaderSize.tcp / 4) << 12) | TcpFlag.ack | (isLast ? TcpFlag.psh : 0));
  view.setUint16(l4 + 14, 0xffff);
  view.setUint16(l4 + 18, 0);
  outer.storeTransportChecksum(view, l4 + 16, start, end, IpProto.tcp);
}

/** Underlay frames for an STT frame, header included, that does not fit in one. */
export function splitStt(frame: Uint8Array, outer: Outer, id: number): Uint8Array[] {
  const room = segmentRoom(outer);
  return Array.from({ length: Math.ceil(frame.length / room) }, (_, index) => {
    const piece = frame.subarray(index * room, (index + 1) * room);
    const segment = concatBytes([new Uint8Array(outer.size + HeaderSize.tcp), piece]);
    writeSegment(viewOf(segment), 0, segment.length, outer, id, frame.length, index * room);
    return segment;
  });
}

function bodyOf({ data, l4 }: Packet): number {
  return l4 + Math.max(HeaderSize.tcp, (data[l4 + 12] >> 4) * 4);
}

export class SttReassembler {
  private readonly pending: PendingMessages<Assembly>;

  constructor(clock: Clock) {
    this.pending = new PendingMessages(clock, () => new Assembly());
  }

  /** Takes a segment. True if its frame is whole: the packet then has all of it behind one set of outer headers. */
  add(packet: Packet): boolean {
    const { data, view, key, l4, end } = packet;
    const body = bodyOf(packet);
    const size = view.getUint16(l4 + 4);
    const offset = view.getUint16(l4 + 6);
    if (offset === 0 && size === end - body) return true;
    const sender = key.subarray(Word.ipSrc, Word.ipv6Dst + 4).join();
    const name = `${sender} ${key[Word.tpSrc]} ${view.getInt32(l4 + 8)}`;
    const assembly = this.pending.open(name);
    const isConsistent = assembly.add(offset, data.subarray(body, end), size);
    if (!isConsistent || assembly.whole) this.pending.close(name);
    if (!isConsistent || !assembly.whole) return false;
    packet.replaceFrame(concatBytes([data.subarray(packet.start, body), assembly.whole]));
    packet.end = packet.start + packet.length;
    return true;
  }
}

/** Returns where the inner frame starts, or -1. */
export function readStt(packet: Packet): number {
  const { data, view, key, end } = packet;
  const at = bodyOf(packet);
  if (at + Stt.size > end || data[at] !== 0) return -1;
  key[Word.tunId] = view.getInt32(at + Stt.contextOffset);
  key[Word.tunId + 1] = view.getInt32(at + Stt.contextOffset + 4);
  return at + Stt.size;
}

/** A sender may move the frame's tag into the STT header, which still lies before the decapsulated packet. */
export function restoreSttVlan(packet: Packet): void {
  const tci = packet.view.getUint16(packet.start - Stt.size + Stt.vlanOffset);
  if (!(tci & VLAN_PRESENT)) return;
  pushVlan(packet, EthType.vlan, tci);
  packet.reparse();
}
