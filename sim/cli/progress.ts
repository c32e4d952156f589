import { harmless } from "../trace/terminal.ts";
import type { Io } from "./io.ts";

const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 100;
/** Short enough not to wrap, because a wrapped line cannot be erased. */
const WIDTH = 70;
const ERASE_LINE = "\r\x1b[K";

/** One line on a terminal that says what a long run is doing. Quick runs never show it. */
export class Progress {
  private readonly io: Io;
  private nextDraw: number;
  private isShown = false;

  constructor(io: Io) {
    this.io = io;
    this.nextDraw = io.stderr.isTerminal && io.env.TERM !== "dumb" ? io.now() + QUIET_MILLISECONDS : Infinity;
  }

  update(text: string): void {
    const now = this.io.now();
    if (now < this.nextDraw) return;
    this.nextDraw = now + REDRAW_MILLISECONDS;
    this.isShown = true;
    this.io.stderr.write(ERASE_LINE + harmless(text).slice(-WIDTH));
  }

  clear(): void {
    if (this.isShown) this.io.stderr.write(ERASE_LINE);
    this.isShown = false;
  }
}
