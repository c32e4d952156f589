import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../base/errors.ts";
import { Classifier } from "../../classifier/classifier.ts";
import { compareRules } from "../../classifier/rule.ts";
import type { Wildcards } from "../../classifier/wildcards.ts";
import type { Action, LearnAction } from "../../openflow/action.ts";
import { DEFAULT_PRIORITY, type Flow } from "../../openflow/flow.ts";
import type { Key } from "../../packet/key.ts";
import type { Bridge } from "../bridge.ts";
import { FlowEntry } from "./flow-entry.ts";
import { allActions, type FlowFilter, passesFilter } from "./flow-filter.ts";
import { LearnedFlows } from "./learned-flows.ts";
import { LimitedTable, type TableLimit } from "./table-limits.ts";
import { Timeouts } from "./timeouts.ts";

interface ModifyOptions {
  readonly cookie?: bigint | undefined;
  readonly resetCounts?: boolean | undefined;
}

function isTwin(a: FlowEntry, b: FlowEntry): boolean {
  return a.flow.table === b.flow.table && a.priority === b.priority && a.flow.match.equals(b.flow.match);
}

/** Shows entries with the same match and priority, best first, as the one flow that a real table would hold. */
function mergeTwins(twins: readonly FlowEntry[]): FlowEntry {
  const [first] = twins;
  if (twins.length === 1 || !first.isClause) return first;
  return new FlowEntry({ ...first.flow, actions: twins.flatMap(({ flow }) => flow.actions) }, first.created);
}

/** A bridge's flow tables. Each is made when it gets its first flow. */
export class FlowTables {
  private readonly bridge: Bridge;
  private readonly tables: (Classifier<FlowEntry> | undefined)[] = [];
  private readonly timeouts: Timeouts;
  private readonly learned = new LearnedFlows();

  /** The tables that have a flow_limit. */
  limited: ReadonlyMap<number, LimitedTable> | undefined = undefined;

  constructor(bridge: Bridge) {
    this.bridge = bridge;
    this.timeouts = new Timeouts(bridge.switch, (entry) => {
      this.remove([entry]);
      bridge.listener?.flowRemoved(entry, true);
    });
  }

  lookup(table: number, key: Key, wildcards?: Wildcards): FlowEntry | undefined {
    return this.tables[table]?.lookup(key, wildcards);
  }

  /** For a pager: adds a flow beside any with the same match and priority, checks nothing and leaves the cache be. */
  install(flow: Flow): FlowEntry {
    const entry = new FlowEntry(flow, this.bridge.switch.clock.now);
    (this.tables[flow.table] ??= new Classifier()).insert(entry);
    this.limited?.get(flow.table)?.add(entry);
    this.timeouts.shorten(entry, flow.idleTimeout ?? 0, flow.hardTimeout ?? 0, entry.created);
    return entry;
  }

  /** For a pager: removes an entry, if it is still there, and leaves the cache be. */
  uninstall(entry: FlowEntry): void {
    if (entry.removed) return;
    entry.removed = true;
    entry.expiry?.timer?.cancel();
    this.tables[entry.flow.table]?.remove(entry);
    this.limited?.get(entry.flow.table)?.remove(entry);
    this.learned.forget(entry);
  }

  /** For a pager: the entries that a table has now, without loading any. */
  installed(table: number): FlowEntry[] {
    return this.tables[table]?.rules() ?? [];
  }

  /** A table that is over its new limit evicts what it can. */
  setLimits(limits: ReadonlyMap<number, TableLimit>): void {
    if (limits.size === 0 && !this.limited) return;
    const tables = [...limits].map(
      ([table, limit]) => [table, new LimitedTable(limit, this.select({ table }))] as const,
    );
    this.limited = new Map(tables);
    for (const table of limits.keys()) this.evict(table, 0);
    this.bridge.switch.invalidate();
  }

  /** Adds a flow, in place of any with the same match and priority. */
  add(flow: Flow): FlowEntry {
    const replaced = this.select({ table: flow.table, match: flow.match, priority: flow.priority, strict: true });
    this.checkReferences(flow.actions);
    const limited = this.limited?.get(flow.table);
    if (limited && !limited.hasRoom && replaced.length === 0) throw limited.refusal(flow.table);
    if (replaced.length === 0) this.evict(flow.table, 1);
    const entry = this.install(flow);
    this.remove(replaced);
    this.bridge.switch.invalidate();
    return entry;
  }

  /** Gives the chosen flows new actions, and returns how many there were. */
  modify(filter: FlowFilter, actions: readonly Action[], { cookie, resetCounts }: ModifyOptions = {}): number {
    const chosen = this.select(filter);
    this.checkReferences(actions);
    this.bridge.switch.settleCounters();
    for (const old of chosen) {
      const entry = this.install({ ...old.flow, actions, cookie: cookie ?? old.flow.cookie });
      entry.created = old.created;
      if (!resetCounts) Object.assign(entry, { packets: old.packets, bytes: old.bytes, used: old.used });
    }
    this.remove(chosen);
    return chosen.length;
  }

  /** Deletes the chosen flows, and returns how many there were. */
  delete(filter: FlowFilter): number {
    const chosen = this.select(filter);
    this.remove(chosen);
    for (const entry of chosen) this.bridge.listener?.flowRemoved(entry, false);
    return chosen.length;
  }

  /** The chosen flows with their counters up to date, by table and then from the highest priority down. */
  list(filter: FlowFilter = {}): FlowEntry[] {
    const entries = this.select(filter).sort((a, b) => a.flow.table - b.flow.table || compareRules(a, b));
    this.bridge.switch.settleCounters();
    const shown = new Set<FlowEntry>();
    return entries.flatMap((entry) => {
      if (shown.has(entry)) return [];
      const twins = [entry];
      for (let next = entry.next; next && isTwin(entry, next); next = next.next) twins.push(next);
      for (const twin of twins) shown.add(twin);
      return mergeTwins(twins);
    });
  }

  /** Whether the action's limit and the table's leave room for the flow that it has made. */
  mayLearn(flow: Flow, { limit }: LearnAction): boolean {
    const isWithinLimit = !limit || this.learned.count(flow.table, flow.cookie) < limit;
    return (isWithinLimit && (this.limited?.get(flow.table)?.hasRoom ?? true)) || this.twinsOf(flow).length > 0;
  }

  /** Adds a flow that a `learn` action made. If it is there already, only its timeouts start again. */
  learn(flow: Flow): FlowEntry {
    const twins = this.twinsOf(flow);
    const same = twins.find((twin) =>
      isDeepStrictEqual({ ...twin.flow, match: undefined }, { ...flow, match: undefined }),
    );
    same?.refresh(this.bridge.switch.clock.now);
    if (same) return same;
    this.bridge.switch.invalidate();
    if (twins.length === 0) this.evict(flow.table, 1);
    const entry = this.install(flow);
    this.learned.remember(entry);
    this.remove(twins);
    return entry;
  }

  /** The `fin_timeout` action. */
  shortenTimeouts(entry: FlowEntry, idle: number, hard: number): void {
    if (!entry.removed) this.timeouts.shorten(entry, idle, hard, entry.created);
  }

  /** Makes room for this many more flows, as far as the table may evict. */
  private evict(table: number, room: number): void {
    const limited = this.limited?.get(table);
    while (limited && limited.size + room > limited.limit.flows) {
      this.bridge.switch.settleCounters();
      const victim = limited.victim();
      if (!victim) return;
      this.remove([victim]);
    }
  }

  private twinsOf({ table, match, priority }: Flow): FlowEntry[] {
    return this.tables[table]?.findExact(match.terms, priority) ?? [];
  }

  private select(filter: FlowFilter): FlowEntry[] {
    this.bridge.pager?.prepareAll();
    const { table, strict, match, priority = DEFAULT_PRIORITY } = filter;
    return (table === undefined ? this.tables : [this.tables[table]])
      .flatMap(
        (classifier) => (strict ? classifier?.findExact(match?.terms ?? [], priority) : classifier?.rules()) ?? [],
      )
      .filter(({ flow }) => passesFilter(flow, filter));
  }

  private remove(entries: readonly FlowEntry[]): void {
    if (entries.length === 0) return;
    this.bridge.switch.invalidate();
    for (const entry of entries) this.uninstall(entry);
    for (const orphan of this.learned.orphansOf(entries, () => this.select({}))) this.uninstall(orphan);
  }

  private checkReferences(actions: readonly Action[]): void {
    for (const action of allActions(actions)) {
      if (action.type === "group" && !this.bridge.groups.get(action.id)) {
        throw new InputError(`there is no group ${action.id}`, { hint: "Add it first, with add-group." });
      }
      if (action.type === "meter" && !this.bridge.meters.get(action.id)) {
        throw new InputError(`there is no meter ${action.id}`, { hint: "Add it first, with add-meter." });
      }
    }
  }
}
