import type { DropReason } from "../bridge/trace.ts";
import { type Key, Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { EthType, Geneve, HeaderSize } from "../packet/protocols.ts";
import { TunnelDrop } from "./drops.ts";
import type { Outer } from "./outer.ts";
import { presenceWord, type TlvMap, type TlvSlot } from "./tlv-map.ts";

/** The one bit of a key's `tunFlags`. */
export const OAM_FLAG = 1;
/** The header has six bits for their length in words. */
export const MAX_GENEVE_OPTIONS_SIZE = 252;
const OPTION_HEADER_SIZE = 4;

function isPresent(key: Key, { index }: TlvSlot): boolean {
  return (key[presenceWord(index)] & (1 << (index & 31))) !== 0;
}

export function geneveOptionsSize(key: Key, tlvMap: TlvMap): number {
  const slots = tlvMap.entries();
  let size = 0;
  for (let at = 0; at < slots.length; at++)
    if (isPresent(key, slots[at])) size += OPTION_HEADER_SIZE + slots[at].length;
  return size;
}

/** Writes the header from `at` up to the start of the frame. */
export function writeGeneve({ view, key, start }: Packet, at: number, outer: Outer, tlvMap: TlvMap): void {
  let flags = key[Word.tunFlags] & OAM_FLAG ? Geneve.oam : 0;
  let option = at + Geneve.size;
  const slots = tlvMap.entries();
  for (let n = 0; n < slots.length; n++) {
    const slot = slots[n];
    if (!isPresent(key, slot)) continue;
    if (slot.type & Geneve.criticalType) flags |= Geneve.critical;
    view.setInt32(option, (slot.optionClass << 16) | (slot.type << 8) | slot.words);
    for (let index = 0; index < slot.words; index++) view.setInt32(option + 4 + 4 * index, key[slot.word + index]);
    option += OPTION_HEADER_SIZE + slot.length;
  }
  view.setInt32(at, (((start - at - Geneve.size) >> 2) << 24) | (flags << 16) | EthType.bridged);
  view.setInt32(at + 4, outer.keyLow << 8);
}

/** Reads all but the options. Returns where the inner frame starts, or -1. */
export function readGeneve({ data, view, key, l4, end }: Packet): number {
  const at = l4 + HeaderSize.udp;
  if (at + Geneve.size > end || data[at] >> 6 !== 0 || view.getUint16(at + 2) !== EthType.bridged) return -1;
  key[Word.tunFlags] = data[at + 1] & Geneve.oam ? OAM_FLAG : 0;
  key[Word.tunId + 1] = view.getInt32(at + 4) >>> 8;
  return at + Geneve.size + 4 * data[at];
}

/** Comes after the search for the port, because the TLV map is that of the port's bridge. */
export function readGeneveOptions(
  { data, view, key, l4 }: Packet,
  end: number,
  tlvMap: TlvMap,
): DropReason | undefined {
  for (let at = l4 + HeaderSize.udp + Geneve.size; at < end;) {
    const words = data[at + 3] & 0x1f;
    const next = at + OPTION_HEADER_SIZE + 4 * words;
    if (next > end) return TunnelDrop.malformed;
    const slot = tlvMap.slotForOption(view.getUint16(at), data[at + 2]);
    if (slot) {
      if (slot.words !== words) return TunnelDrop.optionLength;
      key[presenceWord(slot.index)] |= 1 << (slot.index & 31);
      for (let index = 0; index < words; index++) key[slot.word + index] = view.getInt32(at + 4 + 4 * index);
    } else if (data[at + 2] & Geneve.criticalType) return TunnelDrop.unknownOption;
    at = next;
  }
  return undefined;
}
