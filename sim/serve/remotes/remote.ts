/** A Controller, Manager or Connection row at work: it listens, or keeps a connection up. Its timers are real ones. */
import type { Socket } from "node:net";
import { InputError } from "../../../datapath/base/errors.ts";
import { MAX_TIMER_MILLISECONDS } from "../limits.ts";
import { describeError, startDialing } from "../net/address.ts";
import type { Link, Session } from "../net/link.ts";
import { Listener } from "../net/listener.ts";
import type { Security } from "./security.ts";
import type { Target } from "./target.ts";

const FIRST_BACKOFF_MILLISECONDS = 1000;

interface RemoteOptions<Protocol extends Session> {
  readonly maxBackoff: number;
  /** How long a connection, with its TLS handshake, may take to open. */
  readonly patience: number;
  /** These two may throw an `InputError`. */
  target(): Target;
  security(): Security;
  link(socket: Socket, onClose: (error: string | undefined) => void): Link<Protocol>;
  /** It cannot work as it is configured. */
  failed(error: InputError): void;
  statusChanged(): void;
}

export class Remote<Protocol extends Session> {
  readonly links: Set<Link<Protocol>> = new Set();
  private readonly options: RemoteOptions<Protocol>;
  private state: "VOID" | "BACKOFF" | "CONNECTING" | "ACTIVE" = "VOID";
  private lastError: string | undefined;
  private connectedAt: number | undefined;
  private disconnectedAt: number | undefined;
  private backoff = FIRST_BACKOFF_MILLISECONDS;
  private timer: NodeJS.Timeout | undefined;
  private listener: Listener | undefined;
  private socket: Socket | undefined;
  private isClosed = false;

  constructor(options: RemoteOptions<Protocol>) {
    this.options = options;
    this.start().catch((error: unknown) => {
      this.lastError = describeError(error);
      options.failed(error instanceof InputError ? error : new InputError(this.lastError));
      options.statusChanged();
    });
  }

  /** The keys of a row's `status`, with ages as of `now`. */
  status(now: number): Record<string, string | number | undefined> {
    const { listener, links, lastError } = this;
    const age = (time: number | undefined): number | undefined => time && Math.max(0, Math.floor((now - time) / 1000));
    if (listener) {
      const { address } = listener;
      const bound = "port" in address ? address.port || undefined : undefined;
      return { bound_port: bound, n_connections: links.size > 1 ? links.size : undefined, last_error: lastError };
    }
    return {
      state: [...links].some(({ isIdle }) => isIdle) ? "IDLE" : this.state,
      last_error: lastError,
      sec_since_connect: age(this.connectedAt),
      sec_since_disconnect: age(this.disconnectedAt),
    };
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.listener?.close();
    this.socket?.destroy();
    for (const link of this.links) link.close();
  }

  private async start(): Promise<void> {
    const { options } = this;
    const target = options.target();
    const security = target.isSecure ? options.security() : undefined;
    if (!target.isPassive) return this.connect(target, security);
    const accept = (socket: Socket): void => this.adopt(socket, () => {});
    const refuse = (error: Error): void => this.note(this.state, describeError(error));
    this.listener = new Listener(target.address, security?.acceptor(accept, refuse, options.patience) ?? accept);
    await this.listener.ready;
    options.statusChanged();
  }

  private connect(target: Target, security: Security | undefined): void {
    const socket = (this.socket = startDialing(target.address));
    const started = performance.now();
    let hasEnded = false;
    const end = (error: string | undefined): void => {
      if (hasEnded || this.isClosed) return;
      hasEnded = true;
      socket.destroy();
      if (this.state === "ACTIVE") this.disconnectedAt = performance.now();
      // A peer that accepts a connection and drops it at once is no reason to try more often.
      if (this.state === "ACTIVE" && performance.now() - started > this.backoff)
        this.backoff = FIRST_BACKOFF_MILLISECONDS;
      this.note("BACKOFF", error ?? "End of file");
      this.after(this.backoff, () => this.reconnect(target, security));
      this.backoff = Math.min(2 * this.backoff, this.options.maxBackoff);
    };
    const open = async (): Promise<void> => {
      const stream = (await security?.secure(socket)) ?? socket;
      if (hasEnded || this.isClosed) return;
      clearTimeout(this.timer);
      this.connectedAt = performance.now();
      this.note("ACTIVE", this.lastError);
      this.adopt(stream, end);
    };
    this.note("CONNECTING", this.lastError);
    this.after(this.options.patience, () => end("Connection timed out"));
    socket.on("error", (error) => end(describeError(error)));
    socket.once("connect", () => void open().catch((error: unknown) => end(describeError(error))));
  }

  /** The folder of a socket may be gone by now. */
  private reconnect(target: Target, security: Security | undefined): void {
    try {
      this.connect(target, security);
    } catch (error) {
      this.note("BACKOFF", describeError(error));
      this.after(this.backoff, () => this.reconnect(target, security));
    }
  }

  private adopt(socket: Socket, onClose: (error: string | undefined) => void): void {
    const link = this.options.link(socket, (error) => {
      this.links.delete(link);
      onClose(error);
      this.options.statusChanged();
    });
    this.links.add(link);
    this.options.statusChanged();
  }

  private note(state: typeof this.state, error: string | undefined): void {
    this.state = state;
    this.lastError = error;
    this.options.statusChanged();
  }

  private after(milliseconds: number, task: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(task, Math.min(milliseconds, MAX_TIMER_MILLISECONDS));
  }
}
