import type { TraceNode } from "../../datapath/bridge/trace.ts";
import { describeFrame } from "../../datapath/packet/codec.ts";
import type { Lab } from "../lab/lab.ts";
import { isUnicast } from "../lab/wires.ts";
import type { Drop } from "../trace/model.ts";
import { Recording } from "../trace/trace.ts";

/** Node's timers overflow past 24 days. */
const LONGEST_SLEEP_MILLISECONDS = 60_000;

export type FrameSink = (frame: Uint8Array) => void;

interface LiveOptions {
  readonly onLog: (text: string) => void;
  /** With it, every frame is traced. */
  readonly onDrop: ((drop: Drop, summary: string) => void) | undefined;
}

/** A lab whose clock follows real time, and whose frames come from outside. */
export class LiveLab {
  readonly lab: Lab;
  private readonly options: LiveOptions;
  private readonly sinks = new Map<string, FrameSink>();
  /** The real time at which the virtual clock read zero. */
  private readonly epoch: number;
  private alarm: { readonly due: number; readonly timer: NodeJS.Timeout } | undefined;
  private ending: { readonly error: unknown } | undefined;
  private onEnd = (): void => {};

  constructor(lab: Lab, options: LiveOptions) {
    this.lab = lab;
    this.options = options;
    this.epoch = performance.now() - lab.network.clock.now;
    lab.network.log.length = 0;
    const { wires, guests } = lab.context;
    wires.listen((endpoint, frame, trace) => {
      const sink = this.sinks.get(endpoint.name);
      if (sink) sink(frame);
      else guests.listener(endpoint, frame, trace);
    });
  }

  /** Gives what arrives at an endpoint to `sink`, which borrows it, instead of to its guest. Returns the way in. */
  takeOver(endpoint: string, sink: FrameSink): FrameSink {
    this.sinks.set(endpoint, sink);
    return (frame) => this.receive(endpoint, frame, (trace) => this.lab.context.wires.sendFrom(endpoint, frame, trace));
  }

  /** Lets `inject` put a frame into the network, at the present time. */
  receive(from: string, frame: Uint8Array, inject: (trace?: TraceNode) => void): void {
    const { network, context } = this.lab;
    const { onDrop } = this.options;
    this.act(() => {
      // Machines chatter to groups that nobody has joined, and those drops are no news.
      const root = onDrop && isUnicast(frame) ? context.wires.startTrace(from, frame) : undefined;
      inject(root);
      network.settle();
      if (!root || wasDelivered(root)) return;
      const drop = new Recording([{ from, frame, role: "request", root }], network).explain();
      if (drop) onDrop?.(drop, `${from} sends ${describeFrame(frame)}`);
    });
  }

  /** Keeps the timers running until `stop`. It fails if the network does. */
  async run(): Promise<void> {
    this.act(() => {});
    if (!this.ending) await new Promise<void>((resolve) => (this.onEnd = resolve));
    if (this.ending?.error) throw this.ending.error;
  }

  stop(error?: unknown): void {
    this.ending ??= { error };
    clearTimeout(this.alarm?.timer);
    this.onEnd();
  }

  private act(work: () => void): void {
    if (this.ending) return;
    const { network } = this.lab;
    try {
      network.wait(Math.max(0, Math.floor(performance.now() - this.epoch) - network.clock.now));
      work();
      for (const { chassis, text } of network.log.splice(0)) this.options.onLog(`${chassis}: ${text}`);
      this.setAlarm();
    } catch (error) {
      this.stop(error);
    }
  }

  private setAlarm(): void {
    const { now, nextDue = Infinity } = this.lab.network.clock;
    const due = Math.min(nextDue, now + LONGEST_SLEEP_MILLISECONDS);
    if (this.alarm && this.alarm.due <= due) return;
    clearTimeout(this.alarm?.timer);
    const ring = (): void => {
      this.alarm = undefined;
      this.act(() => {});
    };
    this.alarm = { due, timer: setTimeout(ring, due - now) };
  }
}

function wasDelivered({ event, children }: TraceNode): boolean {
  return event.kind === "deliver" ? children.length === 0 : children.some(wasDelivered);
}
