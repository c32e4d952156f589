/**
 * A port's queues, as linux-htb and linux-hfsc serve them. A queue that is within its guaranteed rate goes first.
 * What the port's rate leaves over goes to the queues of the best priority, in proportion to their guarantees, as far
 * as their own ceilings allow.
 */
import type { Timer } from "../base/clock.ts";
import type { Release } from "../base/transit.ts";
import { type Counter, credit, newCounter } from "../bridge/counter.ts";
import { drops } from "../bridge/drops.ts";
import type { Egress, Port } from "../bridge/port.ts";
import type { TraceNode } from "../bridge/trace.ts";
import { discard, transmit } from "./transmit.ts";

/** Rates are in bits a second. */
export interface QueueConfig {
  readonly minRate?: number | undefined;
  readonly maxRate?: number | undefined;
  /** In bits. */
  readonly burst?: number | undefined;
  /** The lower, the sooner. */
  readonly priority?: number | undefined;
  readonly dscp?: number | undefined;
}

export interface ShaperConfig {
  readonly maxRate: number;
  /** Queue 0 exists even if it is not given, and takes the packets of any other that is missing. */
  readonly queues: ReadonlyMap<number, QueueConfig>;
}

/** Frames that a queue holds, as in Linux. */
export const QUEUE_LENGTH = 1000;
/** In bits: one full frame. */
const SMALLEST_BURST = 8 * 1514;
/** Rounding may leave a timer this many milliseconds early. */
const TOLERANCE = 1e-6;

/** A token bucket that may go into debt, so that a frame of any size gets through. */
class Allowance {
  private readonly bitsPerMillisecond: number;
  private readonly burstTime: number;
  /** When it is out of debt. */
  readyAt = -Infinity;

  constructor(rate: number, burst: number = 0) {
    this.bitsPerMillisecond = rate / 1000;
    this.burstTime = Math.max(burst, SMALLEST_BURST) / this.bitsPerMillisecond;
  }

  spend(bits: number, now: number): void {
    this.readyAt = Math.max(this.readyAt, now - this.burstTime) + bits / this.bitsPerMillisecond;
  }
}

interface Waiting {
  readonly frame: Uint8Array;
  readonly trace: TraceNode | undefined;
  readonly release: Release;
}

export interface Queue {
  readonly id: number;
  readonly config: QueueConfig;
  readonly sent: Counter;
  dropped: number;
  readonly waiting: Waiting[];
  readonly guarantee: Allowance | undefined;
  readonly ceiling: Allowance;
  /** What it has borrowed, over its share. The least goes next. */
  borrowed: number;
}

export class Shaper implements Egress {
  readonly queues: ReadonlyMap<number, Queue>;
  private readonly port: Port;
  private readonly total: Allowance;
  private readonly defaultQueue: Queue;
  private timer: Timer | undefined = undefined;
  /** The `borrowed` of the queue that borrowed last. One that was idle starts from here. */
  private lent = 0;

  constructor(port: Port, { maxRate, queues }: ShaperConfig) {
    const newQueue = (id: number, config: QueueConfig): Queue => {
      const ceiling = Math.min(config.maxRate ?? maxRate, maxRate);
      const guarantee = config.minRate ? new Allowance(Math.min(config.minRate, ceiling), config.burst) : undefined;
      const rest = { sent: newCounter(), dropped: 0, waiting: [], borrowed: 0 };
      return { id, config, guarantee, ceiling: new Allowance(ceiling, config.burst), ...rest };
    };
    this.port = port;
    this.total = new Allowance(maxRate, Math.max(0, ...[...queues.values()].map(({ burst = 0 }) => burst)));
    this.defaultQueue = newQueue(0, queues.get(0) ?? {});
    const others = [...queues].filter(([id]) => id !== 0).map(([id, config]) => [id, newQueue(id, config)] as const);
    this.queues = new Map([[0, this.defaultQueue], ...others]);
  }

  /** Drops what is waiting. */
  stop(): void {
    this.timer?.cancel();
    for (const { waiting } of this.queues.values()) {
      for (const { release, trace } of waiting.splice(0)) {
        release(() => discard(this.port, drops.qos(`the queues of port ${this.port.name} were removed`), trace));
      }
    }
  }

  dscpOf(queue: number): number | undefined {
    return this.queues.get(queue)?.config.dscp;
  }

  enqueue(frame: Uint8Array, id: number, trace: TraceNode | undefined): void {
    const { port } = this;
    const queue = this.queues.get(id) ?? this.defaultQueue;
    if (queue.waiting.length >= QUEUE_LENGTH) {
      queue.dropped++;
      return discard(port, drops.qos(`queue ${queue.id} of port ${port.name} is full`), trace);
    }
    const ahead = queue.waiting.length > 0 ? `, behind ${queue.waiting.length} more` : "";
    trace?.add({ kind: "note", text: `QoS puts it in queue ${queue.id} of ${port.name}${ahead}.` });
    if (queue.waiting.length === 0) queue.borrowed = Math.max(queue.borrowed, this.lent);
    queue.waiting.push({ frame: frame.slice(), trace, release: port.bridge.switch.transit.hold() });
    if (queue.waiting.length === 1) this.serve();
  }

  private serve(): void {
    const { clock } = this.port.bridge.switch;
    const isReady = (allowance: Allowance | undefined): boolean =>
      allowance !== undefined && allowance.readyAt <= clock.now + TOLERANCE;
    for (;;) {
      const busy = [...this.queues.values()].filter(({ waiting }) => waiting.length > 0);
      const ready = isReady(this.total) ? busy.filter(({ ceiling }) => isReady(ceiling)) : [];
      ready.sort((a, b) => (a.config.priority ?? 0) - (b.config.priority ?? 0) || a.borrowed - b.borrowed);
      const owed = ready.find(({ guarantee }) => isReady(guarantee));
      if (ready.length > 0) this.sendFrom(owed ?? ready[0], owed !== undefined);
      else {
        const due = Math.max(this.total.readyAt, Math.min(...busy.map(({ ceiling }) => ceiling.readyAt)));
        this.timer?.cancel();
        this.timer = busy.length > 0 ? clock.after(due - clock.now, () => this.serve()) : undefined;
        return;
      }
    }
  }

  private sendFrom(queue: Queue, isOwed: boolean): void {
    const { now } = this.port.bridge.switch.clock;
    const [{ frame, trace, release }] = queue.waiting.splice(0, 1);
    const bits = 8 * frame.length;
    for (const allowance of [this.total, queue.ceiling, isOwed ? queue.guarantee : undefined])
      allowance?.spend(bits, now);
    if (!isOwed) {
      this.lent = queue.borrowed;
      queue.borrowed += bits / (queue.config.minRate ?? SMALLEST_BURST);
    }
    credit(queue.sent, 1, frame.length, now);
    release(() => transmit(this.port, frame, trace));
  }
}
