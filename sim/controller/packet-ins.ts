/**
 * Carries packets to the controllers, and ends a chain in which each answer calls for another. OVN has such chains,
 * and never ends them: two routers will reset each other's TCP resets for ever.
 */
import type { Clock } from "../../datapath/base/clock.ts";
import type { Warn } from "../../datapath/base/errors.ts";
import type { TraceNode } from "../../datapath/bridge/trace.ts";

/** A chain may fan out freely for its first links. All its branches share the rest, so a storm ends early too. */
const FREE_LINKS = 8;
const MAX_LINKS = 32;

export const NEVER_STOPS = "Real OVN would never stop.";

interface Link {
  readonly position: number;
  readonly chain: { linksLeft: number };
}

export class PacketIns {
  private readonly clock: Clock;
  private readonly warn: Warn;
  /** The packet that a controller is handling now. */
  private current: Link | undefined;

  constructor(clock: Clock, warn: Warn) {
    this.clock = clock;
    this.warn = warn;
  }

  /** Runs `handle` once the work in hand is done. */
  queue(chassis: string, trace: TraceNode | undefined, handle: () => void): void {
    const { position = 0, chain = { linksLeft: MAX_LINKS - FREE_LINKS } } = this.current ?? {};
    if (position >= FREE_LINKS && --chain.linksLeft < 0) {
      const text = `there is a loop through the controller on ${chassis}, where each answer calls for another`;
      trace?.add({ kind: "drop", reason: { code: "forwarding-loop", text } });
      if (chain.linksLeft === -1) this.warn({ message: `a frame was dropped: ${text}`, hint: NEVER_STOPS });
      return;
    }
    this.clock.defer(() => {
      this.current = { position: position + 1, chain };
      try {
        handle();
      } finally {
        this.current = undefined;
      }
    });
  }
}
