/** The named locks of RFC 7047, section 4.1.8. They mean only what clients agree that they mean. */
import { RpcError, syntaxError } from "../json-rpc.ts";
import { MAX_HOLDINGS } from "../limits.ts";

export function parseIdentifier(json: unknown): string {
  if (typeof json === "string" && /^[a-z_]\w*$/i.test(json)) return json;
  throw syntaxError("expected a name of letters, digits and underscores", json);
}

interface Claim {
  readonly client: ClientLocks;
  /** A client that stole a lock does not get it back after it is stolen in turn. */
  readonly isTheft: boolean;
}

/** For each lock, its owner and then those who wait. */
export type LockQueues = Map<string, Claim[]>;

/** One client's claims. */
export class ClientLocks {
  readonly notify: (event: "locked" | "stolen", name: string) => void;
  private readonly queues: LockQueues;
  private readonly names = new Set<string>();

  constructor(queues: LockQueues, notify: (event: "locked" | "stolen", name: string) => void) {
    this.queues = queues;
    this.notify = notify;
  }

  /** The names of its locks, by the keys of a Manager's status. */
  get status(): Record<string, string[]> {
    const status = { locks_held: [] as string[], locks_waiting: [] as string[], locks_lost: [] as string[] };
    for (const name of this.names) {
      const place = this.placeIn(name);
      status[place === 0 ? "locks_held" : place > 0 ? "locks_waiting" : "locks_lost"].push(name);
    }
    return status;
  }

  holds(name: string): boolean {
    return this.placeIn(name) === 0;
  }

  /** Returns whether the client now holds the lock. */
  claim(name: string, isTheft: boolean): boolean {
    if (this.names.has(name)) throw syntaxError('"unlock" must come before another "lock" or "steal"', name);
    if (this.names.size >= MAX_HOLDINGS) throw new RpcError("resources exhausted", "this client has too many locks");
    const queue = this.queues.get(name) ?? [];
    const victim = isTheft ? queue.at(0) : undefined;
    if (victim?.isTheft) queue.shift();
    queue.splice(isTheft ? 0 : queue.length, 0, { client: this, isTheft });
    this.queues.set(name, queue);
    this.names.add(name);
    victim?.client.notify("stolen", name);
    return this.holds(name);
  }

  release(name: string): void {
    if (!this.names.delete(name)) throw syntaxError('"unlock" needs an earlier "lock" or "steal"', name);
    const queue = this.queues.get(name) ?? [];
    const place = this.placeIn(name);
    if (place >= 0) queue.splice(place, 1);
    if (queue.length === 0) this.queues.delete(name);
    else if (place === 0) queue[0].client.notify("locked", name);
  }

  releaseAll(): void {
    for (const name of this.names) this.release(name);
  }

  private placeIn(name: string): number {
    return this.queues.get(name)?.findIndex(({ client }) => client === this) ?? -1;
  }
}
