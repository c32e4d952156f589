/**
 * Carries frames between machines. It ends the storm when they go round in a loop, and knows which frames are still
 * on their way, so that a step can wait for them.
 */
import type { Clock } from "../../datapath/base/clock.ts";
import type { Warn } from "../../datapath/base/errors.ts";
import type { Release, Transit } from "../../datapath/base/transit.ts";
import type { TraceNode } from "../../datapath/bridge/trace.ts";

/** Cables that one frame and all that it causes may cross, and the extra for each cable end in the lab. */
const MAX_CROSSINGS = 4096;
const MAX_CROSSINGS_PER_END = 16;
/** Once a step has met a storm, this takes the place of `MAX_CROSSINGS`, so that a replay does not repeat it in full. */
const CROSSINGS_IN_A_STORM = 64;
/** The longest that a step waits for frames, in milliseconds. */
const LONGEST_DRAIN = 3_600_000;

/** Crossings that may nest on the call stack. Later ones wait their turn, at the price of a copy. */
const MAX_NESTING = 32;
/** The places that a frame remembers having been in. */
const LONGEST_TRAIL = 256;

export type Receiver = (frame: Uint8Array, trace?: TraceNode) => void;

/** What all the descendants of one frame share. It is made when the first of them has to wait. */
interface Journey {
  crossings: number;
}

export class Cables implements Transit {
  private readonly clock: Clock;
  private readonly warn: Warn;
  private allowance = 0;
  private limit = MAX_CROSSINGS;
  /** The loop that lowered the limit. */
  private loop = "";
  private nesting = 0;
  /** Crossings so far by the descendants of the frame in hand. */
  private crossings = 0;
  private journey: Journey | undefined = undefined;
  /** Where the frame in hand has been: the first `depth` entries. */
  private trail: string[] = [];
  private depth = 0;
  /** While a step drains, new frames are answers to its own, so they all count together. */
  private answers: Journey | undefined = undefined;
  private isBackground = false;
  private awaited = 0;

  constructor(clock: Clock, warn: Warn) {
    this.clock = clock;
    this.warn = warn;
  }

  /** Returns a function that carries frames to `receive`. `name` is where they arrive. */
  to(name: string, receive: Receiver): Receiver {
    this.allowance += MAX_CROSSINGS_PER_END;
    return (frame, trace) => {
      if (this.nesting === 0) this.begin();
      if (++this.crossings > this.limit + this.allowance) this.endStorm(name, trace);
      else if (this.nesting < MAX_NESTING) this.cross(name, receive, frame, trace);
      else this.postpone(name, receive, new Uint8Array(frame), trace);
    };
  }

  hold(): Release {
    if (this.nesting === 0) this.begin();
    const { isBackground } = this;
    const journey = (this.journey ??= { crossings: 0 });
    const trail = this.trail.slice(Math.max(0, this.depth - LONGEST_TRAIL), this.depth);
    if (!isBackground) this.awaited++;
    return (task) => {
      if (!isBackground) this.awaited--;
      this.resume(journey, trail, isBackground, task);
    };
  }

  inBackground(task: () => void): void {
    const was = this.isBackground;
    this.isBackground = true;
    try {
      task();
    } finally {
      this.isBackground = was;
    }
  }

  /** Lets time pass until every frame has arrived, but for those of protocols. */
  drain(): void {
    const { clock } = this;
    const end = clock.now + LONGEST_DRAIN;
    this.answers = { crossings: 0 };
    try {
      clock.settle();
      while (this.awaited > 0 && (clock.nextDue ?? Infinity) <= end) clock.advance((clock.nextDue ?? end) - clock.now);
    } finally {
      this.answers = undefined;
      this.limit = MAX_CROSSINGS;
    }
  }

  private begin(): void {
    this.saveJourney();
    this.journey = this.isBackground ? undefined : this.answers;
    this.crossings = this.journey?.crossings ?? 0;
    this.depth = 0;
  }

  private saveJourney(): void {
    if (this.journey) this.journey.crossings = this.crossings;
  }

  private cross(name: string, receive: Receiver, frame: Uint8Array, trace: TraceNode | undefined): void {
    this.trail[this.depth++] = name;
    this.nesting++;
    try {
      receive(frame, trace);
    } finally {
      this.nesting--;
      this.depth--;
    }
  }

  private postpone(name: string, receive: Receiver, frame: Uint8Array, trace: TraceNode | undefined): void {
    const release = this.hold();
    this.clock.defer(() => release(() => this.cross(name, receive, frame, trace)));
  }

  /** A queue may let a frame out while another is in hand, so that one's state is put back afterwards. */
  private resume(journey: Journey, trail: string[], isBackground: boolean, task: () => void): void {
    const outer = { journey: this.journey, trail: this.trail, depth: this.depth, isBackground: this.isBackground };
    const outerCrossings = this.crossings;
    this.saveJourney();
    Object.assign(this, { journey, trail, depth: trail.length, isBackground, crossings: journey.crossings });
    this.nesting++;
    try {
      task();
    } finally {
      this.nesting--;
      this.saveJourney();
      Object.assign(this, outer, { crossings: outer.journey?.crossings ?? outerCrossings });
    }
  }

  private endStorm(name: string, trace: TraceNode | undefined): void {
    const isFirst = this.limit === MAX_CROSSINGS;
    if (isFirst) this.loop = describeLoop([...this.trail.slice(0, this.depth), name]);
    const text = `there is a loop through ${this.loop}`;
    trace?.add({ kind: "drop", reason: { code: "forwarding-loop", text } });
    if (!isFirst) return;
    this.limit = CROSSINGS_IN_A_STORM;
    const message = `a frame was dropped after ${MAX_CROSSINGS + this.allowance} crossings: ${text}`;
    this.warn({ message, hint: "Cut a link, make a bond of parallel links, or turn on STP or RSTP." });
  }
}

/** The last ring in a trail, from the place that sorts first. Failing that, its end. */
function describeLoop(trail: readonly string[]): string {
  const later = new Map<string, number>();
  for (let at = trail.length - 1; at >= 0; at--) {
    const ring = later.has(trail[at]) ? trail.slice(at, later.get(trail[at])) : [];
    const first = ring.indexOf(ring.toSorted()[0]);
    if (ring.length > 0) return [...ring.slice(first), ...ring.slice(0, first + 1)].join(" → ");
    later.set(trail[at], at);
  }
  return trail[trail.length - 1];
}
