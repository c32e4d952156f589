import type { DropReason } from "../../datapath/bridge/trace.ts";
import type { LogicalFlow } from "../lflow/logical-flow.ts";

/** northd adds this to an ACL's priority, and keeps the priorities outside this range for itself. */
const ACL_OFFSET = 1000;
const HIGHEST_ACL = 32767;

/** A saved or hand-written flow carries no reason for its drop, but one of northd's stage names tells a good deal. */
export function reasonByStage({ stage, priority, match, actions }: LogicalFlow, datapath: string): DropReason {
  const aclPriority = priority - ACL_OFFSET;
  if (/^ls_(?:in|out)_acl(?:_after_lb)?(?:_eval)?$/.test(stage) && aclPriority >= 0 && aclPriority <= HIGHEST_ACL) {
    const written = /^reg0\[\d+\] == 1 && \((.*)\)$/.exec(match)?.[1] ?? match;
    const text = `an ACL of switch ${datapath} with priority ${aclPriority} drops packets that match: ${written}`;
    return { code: "acl-drop", text };
  }
  if (stage === "lr_in_ip_routing" && priority === 0) {
    return { code: "no-route", text: `router ${datapath} has no route to the destination` };
  }
  if (stage === "ls_in_l2_unknown") {
    return { code: "unknown-mac", text: `no port of switch ${datapath} has the destination MAC` };
  }
  const text = `the logical flow with priority ${priority} does not pass it on: ${match} ⇒ ${actions}`;
  return { code: "logical-flow", text };
}
