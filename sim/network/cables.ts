import type { Clock } from "../../datapath/base/clock.ts";
import type { Warn } from "../../datapath/base/errors.ts";
import type { TraceNode } from "../../datapath/bridge/trace.ts";

/** Cables that one frame and all that it causes may cross, and the extra for each cable end in the lab. */
export const MAX_CROSSINGS = 4096;
export const MAX_CROSSINGS_PER_END = 16;

/** Crossings that may nest on the call stack. Later ones wait their turn, at the price of a copy. */
const MAX_NESTING = 32;

export type Receiver = (frame: Uint8Array, trace?: TraceNode) => void;

/** Carries frames between machines, and ends the storm when they go round in a loop. */
export class Cables {
  private readonly clock: Clock;
  private readonly warn: Warn;
  private limit = MAX_CROSSINGS;
  private nesting = 0;
  /** Crossings so far by the descendants of the frame in hand. */
  private crossings = 0;

  constructor(clock: Clock, warn: Warn) {
    this.clock = clock;
    this.warn = warn;
  }

  /** Returns a function that carries frames to `receive`. `name` is where they arrive. */
  to(name: string, receive: Receiver): Receiver {
    this.limit += MAX_CROSSINGS_PER_END;
    return (frame, trace) => {
      if (this.nesting === 0) this.crossings = 0;
      this.cross(name, receive, frame, trace);
    };
  }

  private cross(name: string, receive: Receiver, frame: Uint8Array, trace: TraceNode | undefined): void {
    if (++this.crossings > this.limit) return this.endStorm(name, trace);
    if (this.nesting >= MAX_NESTING) return this.postpone(name, receive, new Uint8Array(frame), trace);
    this.nesting++;
    try {
      receive(frame, trace);
    } finally {
      this.nesting--;
    }
  }

  private postpone(name: string, receive: Receiver, frame: Uint8Array, trace: TraceNode | undefined): void {
    this.clock.defer(() => this.cross(name, receive, frame, trace));
  }

  private endStorm(name: string, trace: TraceNode | undefined): void {
    const text = `one frame was still going round after ${this.limit} crossings, so there is a loop through ${name}`;
    trace?.add({ kind: "drop", reason: { code: "forwarding-loop", text } });
    if (this.crossings === this.limit + 1) this.warn({ message: text });
  }
}
