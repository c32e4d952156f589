/** Puts pieces of messages back together, for IP fragments and STT segments alike. */
import type { Clock } from "../base/clock.ts";

/** Incomplete messages that one table keeps. Past this, the oldest is forgotten. */
export const MAX_PENDING_MESSAGES = 1024;
/** Milliseconds from a message's first piece until it is forgotten. */
export const REASSEMBLY_TIMEOUT = 15_000;

/** One message. Pieces come in any order, and where they overlap the bytes that came first stay. */
export class Assembly {
  private bytes: Uint8Array = new Uint8Array(0);
  private isFilled: Uint8Array = new Uint8Array(0);
  private filled = 0;
  private reach = 0;
  private length: number | undefined;

  /** `length` is that of the whole message, if this piece tells it. False if the piece contradicts those before. */
  add(offset: number, piece: Uint8Array, length: number | undefined): boolean {
    const reach = Math.max(this.reach, offset + piece.length);
    const known = this.length ?? length;
    if (known !== undefined && (reach > known || (length ?? known) !== known)) return false;
    if (reach > this.bytes.length) {
      this.bytes = grown(this.bytes, reach);
      this.isFilled = grown(this.isFilled, reach);
    }
    for (let at = offset; at < offset + piece.length; at++) {
      if (this.isFilled[at]) continue;
      this.bytes[at] = piece[at - offset];
      this.isFilled[at] = 1;
      this.filled++;
    }
    this.reach = reach;
    this.length = known;
    return true;
  }

  /** The message, once it is complete. */
  get whole(): Uint8Array | undefined {
    return this.filled === this.length ? this.bytes.subarray(0, this.length) : undefined;
  }
}

function grown(bytes: Uint8Array, size: number): Uint8Array {
  const larger = new Uint8Array(Math.max(size, 2 * bytes.length));
  larger.set(bytes);
  return larger;
}

/** Incomplete messages by name, oldest first. They expire when the table is next used, so they need no timers. */
export class PendingMessages<Message> {
  private readonly messages = new Map<string, { readonly expires: number; readonly message: Message }>();
  private readonly clock: Clock;
  private readonly create: () => Message;

  constructor(clock: Clock, create: () => Message) {
    this.clock = clock;
    this.create = create;
  }

  /** The message of this name, which is begun if there is none. */
  open(name: string): Message {
    const { messages, clock } = this;
    const room = MAX_PENDING_MESSAGES - (messages.has(name) ? 0 : 1);
    for (const [oldest, { expires }] of messages) {
      if (expires > clock.now && messages.size <= room) break;
      messages.delete(oldest);
    }
    const entry = messages.get(name) ?? { expires: clock.now + REASSEMBLY_TIMEOUT, message: this.create() };
    messages.set(name, entry);
    return entry.message;
  }

  close(name: string): void {
    this.messages.delete(name);
  }
}
