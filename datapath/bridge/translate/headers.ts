/** The actions on TTL, VLAN tags and length. */
import type { Subfield } from "../../openflow/field.ts";
import { Word } from "../../packet/key.ts";
import { VLAN_PRESENT } from "../../packet/protocols.ts";
import { drops } from "../drops.ts";
import { isIp, writeWords } from "./fields.ts";
import { isLargerThan } from "./length.ts";
import { controller } from "./output.ts";
import { RUN_ACTION_SET, type Translation, type VlanTag } from "./translation.ts";

/** A TTL that runs out ends only this flow's actions. Those of a flow that resubmitted to it go on. */
export function decrementTtl(pass: Translation, controllers: readonly number[] = []): void {
  if (!isIp(pass.working)) return;
  const ttl = pass.working.read(Word.ipTtl);
  if (ttl > 1) return pass.working.write(Word.ipTtl, ttl - 1);
  for (const id of controllers) controller(pass, { type: "controller", reason: "invalid_ttl", id });
  pass.drop(drops.ttlExpired());
  pass.endCall();
}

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

/** `check_pkt_larger`. The rest of its flow is a branch, which works on a copy as a clone does. */
export function checkLength(pass: Translation, length: number, to: Subfield): void {
  const rest = pass.call.steps.slice(pass.call.next);
  pass.endCall();
  pass.openScope("branch");
  writeWords(pass.working, to, [isLargerThan(pass, length) ? 1 : 0]);
  pass.expand(RUN_ACTION_SET);
  pass.expand(rest);
}
