/** Holds one kind of packet-in to a Controller's rate limit. The controller is real, so the rate is in real time. */

export interface RateLimit {
  /** Packets a second. */
  readonly rate: number;
  /** How many may go at once, and how many more may wait. */
  readonly burst: number;
}

export class PacketInQueue {
  readonly counts = { bypassed: 0, queued: 0, dropped: 0, backlog: 0 };
  private readonly limit: RateLimit;
  /** By input port. Ports take turns, in the order of this map. */
  private readonly queues = new Map<number, (() => void)[]>();
  private tokens: number;
  private filled = performance.now();
  private timer: NodeJS.Timeout | undefined;

  constructor(limit: RateLimit) {
    this.limit = limit;
    this.tokens = limit.burst;
  }

  offer(port: number, send: () => void): void {
    const { counts, queues } = this;
    if (counts.backlog === 0 && this.takeToken()) {
      counts.bypassed++;
      return send();
    }
    if (counts.backlog >= this.limit.burst) {
      const [longest] = [...queues].reduce((most, each) => (each[1].length > most[1].length ? each : most));
      this.takeFrom(longest);
      counts.dropped++;
    }
    if (!queues.get(port)?.push(send)) queues.set(port, [send]);
    counts.queued++;
    counts.backlog++;
    this.awaitToken();
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private takeToken(): boolean {
    const now = performance.now();
    this.tokens = Math.min(this.limit.burst, this.tokens + ((now - this.filled) * this.limit.rate) / 1000);
    this.filled = now;
    if (this.tokens < 1) return false;
    this.tokens--;
    return true;
  }

  /** Takes a port's oldest packet, and sends the port to the back. */
  private takeFrom(port: number): (() => void) | undefined {
    const queue = this.queues.get(port) ?? [];
    const send = queue.shift();
    this.queues.delete(port);
    if (queue.length > 0) this.queues.set(port, queue);
    this.counts.backlog--;
    return send;
  }

  private awaitToken(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      for (const port of this.queues.keys()) {
        if (!this.takeToken()) return this.awaitToken();
        this.takeFrom(port)?.();
      }
    }, 1000 / this.limit.rate);
  }
}
