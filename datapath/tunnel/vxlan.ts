import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { HeaderSize, Vxlan } from "../packet/protocols.ts";
import type { Outer } from "./outer.ts";

export function writeVxlan({ view, key }: Packet, at: number, outer: Outer, hasGbp: boolean): void {
  const policy = hasGbp ? ((key[Word.tunGbpFlags] & Vxlan.policyFlags) << 16) | key[Word.tunGbpId] : 0;
  view.setInt32(at, ((Vxlan.hasVni | (policy ? Vxlan.hasPolicy : 0)) << 24) | policy);
  view.setInt32(at + 4, outer.keyLow << 8);
}

/** Reads all but the group policy. Returns where the inner frame starts, or -1. */
export function readVxlan({ data, view, key, l4, end }: Packet): number {
  const at = l4 + HeaderSize.udp;
  if (at + Vxlan.size > end || !(data[at] & Vxlan.hasVni) || data[at + 7] !== 0) return -1;
  key[Word.tunId + 1] = view.getInt32(at + 4) >>> 8;
  return at + Vxlan.size;
}

/** False if the header uses bits that are reserved on this port. */
export function readVxlanPolicy({ view, key, l4 }: Packet, hasGbp: boolean): boolean {
  const extra = view.getInt32(l4 + HeaderSize.udp) & ~(Vxlan.hasVni << 24);
  if (!hasGbp || extra >>> 24 !== Vxlan.hasPolicy) return extra === 0;
  key[Word.tunGbpFlags] = (extra >>> 16) & Vxlan.policyFlags;
  key[Word.tunGbpId] = extra & 0xffff;
  return true;
}
