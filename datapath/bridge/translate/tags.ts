/** The actions on VLAN tags. */
import { Word } from "../../packet/key.ts";
import { VLAN_PRESENT } from "../../packet/protocols.ts";
import type { Translation, VlanTag } from "./translation.ts";

/** The new tag has VLAN and priority 0, whatever it covers. */
export function pushVlan(pass: Translation, tpid: number): void {
  const { working } = pass;
  const tci = working.read(Word.vlanTci);
  if (tci & VLAN_PRESENT) pass.innerTags = [...pass.innerTags, { tci, tpid: working.read(Word.vlanTpid) }];
  pass.emit({ kind: "push_vlan", tpid });
  working.assume(Word.vlanTpid, tpid);
  working.assume(Word.vlanTci, VLAN_PRESENT);
}

/** The tag beneath the outer one. */
export function secondTag({ innerTags, working, bridge }: Translation): VlanTag | undefined {
  if (innerTags.length > 0 || !bridge.switch.readsTwoTags) return innerTags.at(-1);
  const tag = working.read(Word.innerVlan);
  return tag === 0 ? undefined : { tpid: tag >>> 16, tci: (tag & 0xffff) | VLAN_PRESENT };
}

export function popVlan(pass: Translation): void {
  const uncovered = secondTag(pass);
  if (uncovered && pass.innerTags.length === 0) pass.working.assume(Word.innerVlan, 0);
  pass.innerTags = pass.innerTags.slice(0, -1);
  pass.emit({ kind: "pop_vlan" });
  pass.working.assume(Word.vlanTpid, uncovered?.tpid ?? 0);
  pass.working.assume(Word.vlanTci, uncovered?.tci ?? 0);
}
