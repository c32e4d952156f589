/** The actions on TTL and length. */
import type { Subfield } from "../../openflow/field.ts";
import { Word } from "../../packet/key.ts";
import { drops } from "../drops.ts";
import { isIp, writeWords } from "./fields.ts";
import { isLargerThan } from "./length.ts";
import { controller } from "./output.ts";
import { RUN_ACTION_SET, type Translation } from "./translation.ts";

/** A TTL that runs out ends only this flow's actions. Those of a flow that resubmitted to it go on. */
export function decrementTtl(pass: Translation, controllers: readonly number[] = []): void {
  if (!isIp(pass.working)) return;
  const ttl = pass.working.read(Word.ipTtl);
  if (ttl > 1) return pass.working.write(Word.ipTtl, ttl - 1);
  for (const id of controllers) controller(pass, { type: "controller", reason: "invalid_ttl", id });
  pass.drop(drops.ttlExpired());
  pass.endCall();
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
