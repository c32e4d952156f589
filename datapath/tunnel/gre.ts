import { storeChecksum } from "../packet/checksum.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { EthType, Gre } from "../packet/protocols.ts";
import type { Outer } from "./outer.ts";

export function greFlags(hasChecksum: boolean, hasKey: boolean): number {
  return (hasChecksum ? Gre.hasChecksum : 0) | (hasKey ? Gre.hasKey : 0);
}

export function greSize(flags: number): number {
  return (
    Gre.size + (flags & Gre.hasChecksum ? 4 : 0) + (flags & Gre.hasKey ? 4 : 0) + (flags & Gre.hasSequence ? 4 : 0)
  );
}

/** Writes the header just before the frame. */
export function writeGre({ view, start, length }: Packet, outer: Outer, flags: number): void {
  const at = start - greSize(flags);
  view.setInt32(at, (flags << 16) | EthType.bridged);
  if (flags & Gre.hasKey) view.setInt32(start - 4, outer.keyLow);
  if (flags & Gre.hasChecksum) {
    view.setInt32(at + Gre.size, 0);
    storeChecksum(view, at + Gre.size, at, start + length);
  }
}

/** Returns where the inner frame starts, or -1. */
export function readGre({ view, key, l4, end }: Packet): number {
  if (l4 + Gre.size > end || view.getUint16(l4 + 2) !== EthType.bridged) return -1;
  const flags = view.getUint16(l4);
  if (flags & ~(Gre.hasChecksum | Gre.hasKey | Gre.hasSequence) || l4 + greSize(flags) > end) return -1;
  if (flags & Gre.hasKey) key[Word.tunId + 1] = view.getInt32(l4 + greSize(flags & Gre.hasChecksum));
  return l4 + greSize(flags);
}
