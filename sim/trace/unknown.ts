/** Traffic that met something which was not understood when a deployment was loaded. Nobody can say what befalls it. */
import type { DropReason, Lookup } from "../../datapath/bridge/trace.ts";
import type { Flow } from "../../datapath/openflow/flow.ts";
import type { Branch } from "./branches.ts";

export const UNKNOWN = "unknown";

export function unknownReason(flow: Flow | undefined): DropReason | undefined {
  const what = flow?.origin?.unknown;
  if (what === undefined) return undefined;
  return { code: UNKNOWN, text: `what happens next is unknown, because this flow has ${what}, which is not simulated` };
}

/** The first such flow on any copy's way. It outweighs every drop, since that copy might have got through. */
export function firstUnknown<Packet extends { readonly copies: readonly { readonly branch: Branch }[] }>(
  packets: readonly Packet[],
): { packet: Packet; branch: Branch; lookup: Lookup; reason: DropReason } | undefined {
  for (const packet of packets) {
    for (const { branch } of packet.copies) {
      for (const { event } of branch) {
        const reason = event.kind === "lookup" ? unknownReason(event.flow) : undefined;
        if (reason) return { packet, branch, lookup: event as Lookup, reason };
      }
    }
  }
  return undefined;
}
