import { listenToPulse } from "../../datapath/base/pulse.ts";
import { harmless } from "../trace/terminal.ts";
import type { Io, Output } from "./io.ts";

const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 100;
/** Short enough not to wrap, because a wrapped line cannot be erased. */
const WIDTH = 70;
const ERASE_LINE = "\r\x1b[K";

/** The terminals that have a progress line on them. Whoever prints next erases it, whichever work drew it. */
const marked = new WeakSet<Output>();
/** The latest line on each terminal. Work that follows it at once is the same wait, and gets no quiet start. */
const latest = new WeakMap<Output, { readonly start: number; readonly drawn: number }>();

function startOfWait(io: Io): number {
  if (!io.stderr.isTerminal || io.env.TERM === "dumb") return Infinity;
  const now = io.now();
  const line = latest.get(io.stderr);
  return line && now - line.drawn < QUIET_MILLISECONDS ? line.start : now;
}

/** One line on a terminal that says what a long run is doing. Quick runs never show it. */
export class Progress {
  private readonly io: Io;
  private readonly start: number;
  private nextDraw: number;
  private text = "";
  private share: number | undefined = undefined;

  constructor(io: Io) {
    this.io = io;
    this.start = startOfWait(io);
    this.nextDraw = this.start + QUIET_MILLISECONDS;
  }

  update(text: string): void {
    this.text = text;
    this.share = undefined;
    this.draw();
  }

  /** Keeps the line current in the middle of long work, until the result is called. */
  follow(): () => void {
    if (this.start === Infinity) return () => undefined;
    const stop = listenToPulse((share) => {
      this.share = share ?? this.share;
      this.draw();
    });
    return () => {
      stop();
      this.clear();
    };
  }

  clear(): void {
    if (marked.delete(this.io.stderr)) this.io.stderr.write(ERASE_LINE);
  }

  private draw(): void {
    const { io, share } = this;
    const now = io.now();
    if (now < this.nextDraw) return;
    this.nextDraw = now + REDRAW_MILLISECONDS;
    marked.add(io.stderr);
    latest.set(io.stderr, { start: this.start, drawn: now });
    const percent = share === undefined ? "" : `, ${Math.floor(100 * share)}%`;
    const line = `${harmless(this.text)}${percent} (${Math.floor((now - this.start) / 1000)} s)`;
    io.stderr.write(ERASE_LINE + line.slice(-WIDTH));
  }
}

/** Shows `text` while `work` runs, if that takes long. */
export function withProgress<Result>(io: Io, text: string, work: (progress: Progress) => Result): Result {
  const progress = new Progress(io);
  const end = progress.follow();
  try {
    progress.update(text);
    return work(progress);
  } finally {
    end();
  }
}
