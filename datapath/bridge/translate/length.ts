import { Word } from "../../packet/key.ts";
import { HeaderSize, VLAN_PRESENT } from "../../packet/protocols.ts";
import type { Translation } from "./translation.ts";

/** Measures the frame with the tags that it has by now. The decision then holds only for lengths that answer alike. */
export function isLargerThan(pass: Translation, length: number): boolean {
  const { working, decision } = pass;
  const tagsBefore = working.readOriginal(Word.vlanTci, VLAN_PRESENT) ? 1 : 0;
  const tagsNow = pass.innerTags.length + (working.read(Word.vlanTci, VLAN_PRESENT) ? 1 : 0);
  const isInnerTagGone = working.readOriginal(Word.innerVlan, -1) !== working.read(Word.innerVlan);
  const limit = length - HeaderSize.vlan * (tagsNow - tagsBefore - (isInnerTagGone ? 1 : 0));
  const isLarger = pass.packet.wireLength > limit;
  if (isLarger) decision.shortest = Math.max(decision.shortest, limit + 1);
  else decision.longest = Math.min(decision.longest, limit);
  return isLarger;
}

/** An MTU leaves out the Ethernet header and one tag. */
export function exceedsMtu(pass: Translation, mtu: number): boolean {
  const tag = pass.working.read(Word.vlanTci, VLAN_PRESENT) ? HeaderSize.vlan : 0;
  return isLargerThan(pass, mtu + HeaderSize.ethernet + tag);
}
