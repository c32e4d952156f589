import type { Timer } from "../../base/clock.ts";
import { Rule } from "../../classifier/rule.ts";
import type { Flow } from "../../openflow/flow.ts";
import type { Counter } from "../counter.ts";

/** The countdown of a flow that has timeouts. They are in seconds, and 0 is none. */
export interface Expiry {
  idleTimeout: number;
  hardTimeout: number;
  /** When the flow was added, or last modified or learned again. */
  modified: number;
  timer: Timer | undefined;
}

/** A flow as one bridge holds it. Times are on the clock. */
export class FlowEntry extends Rule implements Counter {
  packets = 0;
  bytes = 0;
  used = -1;
  created: number;
  /** Set once it has been deleted, replaced or modified, or has expired. */
  removed = false;
  expiry: Expiry | undefined = undefined;

  constructor(flow: Flow, created: number) {
    super(flow);
    this.created = created;
  }

  /** Starts its timeouts again. */
  refresh(now: number): void {
    if (this.expiry) this.expiry.modified = now;
  }
}

export function total(entries: readonly FlowEntry[], counter: "packets" | "bytes"): number {
  return entries.reduce((sum, entry) => sum + entry[counter], 0);
}
