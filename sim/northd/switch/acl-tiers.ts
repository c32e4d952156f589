/**
 * ACL tiers, from OVN 23.06. A stage looks at one tier at a time, the lowest first. If no ACL of that tier matches, or
 * one says `pass`, a counter moves on and the packet enters the stage again. After the last tier, the defaults decide.
 */
import { type Context, derivedOnce } from "../engine/context.ts";
import { actions, always, type Code, match, verbatim } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { jumpTo, type Stage, switchIn } from "../pipeline/stages.ts";

const TIERS = [0, 1, 2, 3];
/** Below every ACL, and above the defaults. */
const NEXT_TIER_PRIORITY = 500;

/** A network without tiers has the flows of 23.03. */
const usesTiers = derivedOnce(
  ({ nb }) => TIERS.some((tier) => tier > 0 && nb.find("ACL", "tier", tier)) || !!nb.find("ACL", "action", "pass"),
);

/** The ingress pipeline has two ACL stages, and each counts for itself. */
function counterOf(stage: Stage): Code {
  return verbatim(stage === switchIn.acl_after_lb ? "reg8[19..21]" : "reg8[16..18]");
}

export function inTier(context: Context, stage: Stage, tier: number, packets: Code): Code {
  if (!usesTiers(context)) return packets;
  return packets === always
    ? match`${counterOf(stage)} == ${tier}`
    : match`${counterOf(stage)} == ${tier} && (${packets})`;
}

export function toNextTier(stage: Stage, tier: number): Code {
  return actions`${counterOf(stage)} = ${tier + 1}; ${jumpTo(stage)}`;
}

export function tierDefaults(context: Context, flows: Flows, stage: Stage): void {
  if (!usesTiers(context)) return;
  for (const tier of TIERS) {
    flows.add(stage, NEXT_TIER_PRIORITY, inTier(context, stage, tier, always), toNextTier(stage, tier));
  }
}
