/** Where the flows of a later northd mean something else by the same words. It says so in SB_Global's options. */
import type { Action } from "../../datapath/openflow/action.ts";
import { type ComposeRequest, requestOf } from "./requests.ts";

export interface Dialect {
  /** What follows `arp { ... }` or `nd_ns { ... }` runs only once the next hop has answered. */
  readonly resumesHeldPackets: boolean;
  /** `chk_lb_aff` leaves a backend in reg4 or xxreg1, and its port in reg2. */
  readonly hasConsolidatedRegisters: boolean;
}

export function dialectOf(options: ReadonlyMap<string, string> | undefined): Dialect {
  return {
    resumesHeldPackets: options?.get("arp_ns_explicit_output") === "true",
    hasConsolidatedRegisters: options?.get("register_consolidation") === "true",
  };
}

/** Hands the actions after a request for a next hop's MAC to the controller, which holds the packet. */
export function deferRest(actions: readonly Action[]): readonly Action[] {
  for (const [index, action] of actions.entries()) {
    if (action.type !== "controller") continue;
    const asked = requestOf(action);
    if (asked?.kind !== "arp" && asked?.kind !== "nd_ns") continue;
    const request: ComposeRequest = { ...asked, resume: actions.slice(index + 1) };
    return [...actions.slice(0, index), { ...action, request }];
  }
  return actions;
}
