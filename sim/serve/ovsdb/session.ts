/** The methods of RFC 7047, section 4.1, and those that ovsdb-server(7) adds. */
import { ZERO_UUID } from "../../../topology/ovsdb/uuid.ts";
import { booleanOf, LATER, type Method, quoted, RpcError, RpcSession, stringOf, syntaxError } from "../json-rpc.ts";
import { MAX_HOLDINGS, MAX_TIMER_MILLISECONDS } from "../limits.ts";
import type { Send } from "../net/link.ts";
import { shownSchema } from "./columns.ts";
import { ClientLocks, parseIdentifier } from "./locks.ts";
import { Monitor, type Updates } from "./monitor.ts";
import type { ServedDatabase, Watcher } from "./served-database.ts";
import { type OvsdbService, SERVER_SCHEMA } from "./service.ts";
import { Blocked } from "./table-operations.ts";
import { transact } from "./transaction.ts";
import { parseUuid } from "./values.ts";

type Notification = "update" | "update2" | "update3";

interface Subscription extends Watcher {
  readonly served: ServedDatabase;
  readonly monitor: Monitor;
  readonly notification: Notification;
  name: unknown;
}

function exactly(count: number, params: readonly unknown[]): readonly unknown[] {
  if (params.length === count) return params;
  throw syntaxError(`the method takes ${count} parameter(s)`, params);
}

export class OvsdbSession extends RpcSession {
  readonly locks: ClientLocks;
  protected readonly methods: ReadonlyMap<string, Method> = new Map<string, Method>([
    ["list_dbs", () => [...this.service.databases.keys()]],
    ["get_schema", ([name]) => shownSchema(this.database(name).db)],
    ["get_server_id", () => this.service.id],
    ["set_db_change_aware", ([isAware]) => void booleanOf(isAware, "the parameter")],
    ["transact", (params, id) => this.transact(params, id, performance.now())],
    ["cancel", ([id]) => this.cancel(id)],
    ["monitor", (params) => this.subscribe("update", exactly(3, params))],
    ["monitor_cond", (params) => this.subscribe("update2", exactly(3, params))],
    ["monitor_cond_since", (params) => this.subscribe("update3", exactly(4, params))],
    ["monitor_cond_change", (params) => this.changeConditions(exactly(3, params))],
    ["monitor_cancel", ([name]) => this.unsubscribe(this.subscription(name))],
    ["lock", ([name]) => ({ locked: this.locks.claim(parseIdentifier(name), false) })],
    ["steal", ([name]) => ({ locked: this.locks.claim(parseIdentifier(name), true) })],
    ["unlock", ([name]) => this.locks.release(parseIdentifier(name))],
    ["convert", () => this.refuseConversion()],
  ]);
  private readonly service: OvsdbService;
  private readonly isReadOnly: boolean;
  private readonly onClose: () => void;
  /** These two are keyed by the client's names for them, as JSON. */
  private readonly subscriptions = new Map<string, Subscription>();
  private readonly waiting = new Map<string, () => void>();

  constructor(service: OvsdbService, send: Send, isReadOnly: boolean, onClose: () => void) {
    super(send);
    this.service = service;
    this.isReadOnly = isReadOnly;
    this.onClose = onClose;
    this.locks = new ClientLocks(service.locks, (event, name) => this.notify(event, [name]));
  }

  override close(): void {
    for (const subscription of this.subscriptions.values()) this.unsubscribe(subscription);
    for (const stopWaiting of this.waiting.values()) stopWaiting();
    this.locks.releaseAll();
    this.onClose();
  }

  private refuseConversion(): never {
    throw new RpcError("not supported", "the schemas of a lab's databases are fixed");
  }

  private database(name: unknown): ServedDatabase {
    const served = this.service.databases.get(stringOf(name, "a database's name"));
    if (served) return served;
    throw new RpcError("unknown database", `there is no database ${quoted(name)} on this socket`);
  }

  private transact(params: readonly unknown[], id: unknown, started: number): unknown {
    const served = this.database(params[0]);
    const { db } = served;
    const { version } = db;
    try {
      return transact(db, params.slice(1), {
        isReadOnly: this.isReadOnly || db.schema === SERVER_SCHEMA,
        elapsed: performance.now() - started,
        holdsLock: (name) => this.locks.holds(name),
      });
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      this.wait(served, id, error.remaining, () => this.answer(id, () => this.transact(params, id, started)));
      return LATER;
    } finally {
      if (db.version !== version) this.service.live.reconfigured();
    }
  }

  private wait(served: ServedDatabase, id: unknown, milliseconds: number, retry: () => void): void {
    const key = JSON.stringify(id);
    if (this.waiting.has(key)) throw new RpcError("duplicate request ID", "a transaction with this ID is waiting");
    if (this.waiting.size >= MAX_HOLDINGS) throw new RpcError("resources exhausted", "too many transactions wait");
    const stopWaiting = (): void => {
      clearTimeout(timer);
      served.watchers.delete(watcher);
      this.waiting.delete(key);
    };
    const wake = (): void => {
      if (this.waiting.get(key) !== stopWaiting) return;
      stopWaiting();
      this.service.live.guard(retry);
    };
    const timer = setTimeout(wake, Math.min(milliseconds, MAX_TIMER_MILLISECONDS));
    const watcher: Watcher = { refresh() {}, changed: () => void setImmediate(wake) };
    served.watchers.add(watcher);
    this.waiting.set(key, stopWaiting);
  }

  private cancel(id: unknown): void {
    const stopWaiting = this.waiting.get(JSON.stringify(id));
    stopWaiting?.();
    if (stopWaiting) this.reply(id, null, "canceled");
  }

  private subscribe(notification: Notification, [database, name, requests, since]: readonly unknown[]): unknown {
    const served = this.database(database);
    const lastSeen = notification === "update3" ? parseUuid(since) : ZERO_UUID;
    this.checkNameIsFree(name);
    if (this.subscriptions.size >= MAX_HOLDINGS) throw new RpcError("resources exhausted", "too many monitors");
    const monitor = new Monitor(served.db, requests, notification !== "update");
    monitor.refresh();
    this.service.live.settle();
    const missed = served.changesSince(lastSeen);
    const updates = missed ? monitor.updates(missed) : monitor.initial();
    const subscription: Subscription = {
      served,
      monitor,
      notification,
      name,
      refresh: () => monitor.refresh(),
      changed: (deltas) => this.update(subscription, monitor.updates(deltas)),
    };
    served.watchers.add(subscription);
    this.subscriptions.set(JSON.stringify(name), subscription);
    return notification === "update3" ? [missed !== undefined, served.transactionId, updates] : updates;
  }

  private checkNameIsFree(name: unknown): void {
    if (this.subscriptions.has(JSON.stringify(name))) throw syntaxError("duplicate monitor ID", name);
  }

  private subscription(name: unknown): Subscription {
    const subscription = this.subscriptions.get(JSON.stringify(name));
    if (subscription) return subscription;
    throw new RpcError("unknown monitor", `there is no monitor ${quoted(name)}`);
  }

  private unsubscribe(subscription: Subscription): void {
    subscription.served.watchers.delete(subscription);
    this.subscriptions.delete(JSON.stringify(subscription.name));
  }

  private changeConditions([name, newName, requests]: readonly unknown[]): void {
    const subscription = this.subscription(name);
    if (JSON.stringify(newName) !== JSON.stringify(name)) this.checkNameIsFree(newName);
    const updates = subscription.monitor.changeConditions(requests);
    this.subscriptions.delete(JSON.stringify(name));
    this.subscriptions.set(JSON.stringify(newName), subscription);
    subscription.name = newName;
    this.update(subscription, updates);
  }

  private update({ notification, name, served }: Subscription, updates: Updates): void {
    if (Object.keys(updates).length === 0) return;
    this.notify(notification, notification === "update3" ? [name, served.transactionId, updates] : [name, updates]);
  }
}
