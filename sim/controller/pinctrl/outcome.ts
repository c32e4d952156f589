import type { TraceNode } from "../../../datapath/bridge/trace.ts";
import type { FrameLayers } from "../../../datapath/packet/layers.ts";

/** The frame that the controller makes of a packet, and what to call it. Or, as a clause, why it makes none. */
export type Outcome = { readonly layers: FrameLayers; readonly name: string } | { readonly refusal: string };

type PinctrlDropCode = "no-reply" | "hold-queue-full" | "hold-expired";

/** Returns the node under which the story goes on. */
export function note(trace: TraceNode | undefined, text: string): TraceNode | undefined {
  return trace?.add({ kind: "note", text });
}

export function giveUp(trace: TraceNode | undefined, code: PinctrlDropCode, text: string): void {
  trace?.add({ kind: "drop", reason: { code, text } });
}
