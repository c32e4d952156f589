/** One client's connection. It keeps that client from harming the others, whatever protocol they speak. */
import type { Duplex } from "node:stream";
import { MAX_BACKLOG_BYTES, MAX_TIMER_MILLISECONDS } from "../limits.ts";

/** The peer broke the protocol so badly that the connection must end. */
export class ProtocolError extends Error {}

export type Send = (data: string | Uint8Array) => void;

/** A protocol's side of a connection. */
export interface Session {
  /** Whether it holds a part of a message. */
  readonly isMidMessage: boolean;
  feed(bytes: Buffer): void;
  /** Handles one whole message, if it has one. */
  step(): boolean;
  /** Asks the peer for a sign of life. */
  probe(): void;
  close(): void;
}

interface LinkOptions {
  readonly stallMilliseconds: number;
  /** Silence for this long brings a probe, and for as long again ends the connection. 0 is never. */
  readonly probeMilliseconds: number;
  /** The peer was cut off, for this reason. */
  onCut(reason: string): void;
  onBug(error: unknown): void;
  onClose(error: string | undefined): void;
}

/** How long one client's requests may run before the others get a turn. */
const TURN_MILLISECONDS = 10;
/** Output goes in pieces, so that a slow reader shows its progress. */
const PIECE_BYTES = 64 * 1024;

export class Link<Protocol extends Session = Session> {
  readonly session: Protocol;
  /** Whether a probe awaits its answer. */
  isIdle = false;
  private readonly socket: Duplex;
  private readonly options: LinkOptions;
  private readonly output: Uint8Array[] = [];
  private backlog = 0;
  private hasPeerFinished = false;
  private error: string | undefined;
  private inputTimer: NodeJS.Timeout | undefined;
  private outputTimer: NodeJS.Timeout | undefined;
  private probeTimer: NodeJS.Timeout | undefined;

  constructor(socket: Duplex, open: (send: Send) => Protocol, options: LinkOptions) {
    this.socket = socket;
    this.options = options;
    socket.on("error", (error) => (this.error ??= error.message));
    this.session = open((data) => this.send(data));
    socket.on("data", (bytes: Buffer) => this.receive(bytes));
    socket.on("drain", () => this.drained());
    socket.on("end", () => {
      this.hasPeerFinished = true;
      this.work();
    });
    socket.on("close", () => this.closed());
    this.awaitSilence();
  }

  close(): void {
    this.socket.destroy();
  }

  private cut(reason: string): void {
    if (this.socket.destroyed) return;
    this.error = reason;
    this.socket.destroy();
    this.options.onCut(reason);
  }

  private receive(bytes: Buffer): void {
    this.isIdle = false;
    this.awaitSilence();
    clearTimeout(this.inputTimer);
    this.inputTimer = undefined;
    this.session.feed(bytes);
    this.work();
  }

  /** A client that does not read its answers is asked nothing more until it does. */
  private work(): void {
    const { socket, session } = this;
    socket.pause();
    try {
      for (const end = performance.now() + TURN_MILLISECONDS; !socket.destroyed && !socket.writableNeedDrain;) {
        if (!session.step()) return this.awaitInput();
        if (performance.now() > end) return void setImmediate(() => this.work());
      }
    } catch (error) {
      if (!(error instanceof ProtocolError)) this.options.onBug(error);
      this.cut(error instanceof ProtocolError ? error.message : "its request met a fault in ovnlab");
    }
  }

  private awaitInput(): void {
    if (this.hasPeerFinished) return void this.socket.end();
    if (this.session.isMidMessage) this.inputTimer ??= this.stallTimer("it left a message unfinished");
    this.socket.resume();
  }

  private send(data: string | Uint8Array): void {
    if (!this.socket.writable) return;
    if (this.backlog > MAX_BACKLOG_BYTES) return this.cut("it fell too far behind in reading");
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) this.output.push(bytes.subarray(at, at + PIECE_BYTES));
    this.backlog += bytes.length;
    this.flush();
  }

  private flush(): void {
    const { socket, output } = this;
    let sent = 0;
    for (; sent < output.length && !socket.writableNeedDrain; sent++) {
      this.backlog -= output[sent].length;
      socket.write(output[sent]);
    }
    output.splice(0, sent);
    if (socket.writableNeedDrain) this.outputTimer ??= this.stallTimer("it stopped reading");
  }

  private drained(): void {
    clearTimeout(this.outputTimer);
    this.outputTimer = undefined;
    this.isIdle = false;
    this.awaitSilence();
    this.flush();
    // A write that finishes at once drains on the same tick, which would give no other client a turn.
    setImmediate(() => this.work());
  }

  /** The server may itself have been busy, so the sockets get one more turn before the client is blamed. */
  private stallTimer(reason: string): NodeJS.Timeout {
    const { stallMilliseconds } = this.options;
    const timer = setTimeout(() => {
      setImmediate(() => {
        if (timer === this.inputTimer || timer === this.outputTimer) {
          this.cut(`${reason} for ${stallMilliseconds / 1000} s`);
        }
      });
    }, stallMilliseconds);
    return timer;
  }

  private awaitSilence(): void {
    const { probeMilliseconds } = this.options;
    if (probeMilliseconds <= 0) return;
    clearTimeout(this.probeTimer);
    const delay = Math.min(probeMilliseconds, MAX_TIMER_MILLISECONDS);
    this.probeTimer = setTimeout(() => (this.isIdle ? setImmediate(() => this.giveUp()) : this.probe()), delay);
  }

  private probe(): void {
    this.isIdle = true;
    this.session.probe();
    this.awaitSilence();
  }

  private giveUp(): void {
    if (this.isIdle) this.cut("it did not answer an inactivity probe");
  }

  private closed(): void {
    for (const timer of [this.inputTimer, this.outputTimer, this.probeTimer]) clearTimeout(timer);
    this.output.length = 0;
    this.session.close();
    this.options.onClose(this.error);
  }
}
