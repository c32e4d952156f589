import { InputError } from "../../base/errors.ts";
import type { Group } from "../../openflow/flow.ts";
import type { Bridge } from "../bridge.ts";
import { type Counter, newCounter } from "../counter.ts";

export interface GroupEntry extends Counter {
  readonly group: Group;
  readonly created: number;
  /** One for each bucket, in order. */
  readonly buckets: readonly Counter[];
}

export class GroupTable {
  private readonly bridge: Bridge;
  private readonly entries = new Map<number, GroupEntry>();

  constructor(bridge: Bridge) {
    this.bridge = bridge;
  }

  /** Among the groups installed so far. */
  entry(id: number): GroupEntry | undefined {
    return this.entries.get(id);
  }

  get(id: number): Group | undefined {
    this.bridge.pager?.prepareAll();
    return this.entries.get(id)?.group;
  }

  /** In order of ID, with counters up to date. */
  list(): GroupEntry[] {
    this.bridge.pager?.prepareAll();
    this.bridge.switch.settleCounters();
    return [...this.entries.values()].sort((a, b) => a.group.id - b.group.id);
  }

  /** For a pager: adds or replaces a group, and leaves the cache be. */
  install(group: Group, created: number = this.bridge.switch.clock.now): void {
    this.entries.set(group.id, { ...newCounter(), group, created, buckets: group.buckets.map(newCounter) });
  }

  /** For a pager: removes a group, and leaves the cache and the flows be. */
  uninstall(id: number): void {
    this.entries.delete(id);
  }

  add(group: Group): void {
    if (this.get(group.id)) throw new InputError(`group ${group.id} already exists`, { hint: "Use mod-group." });
    this.install(group);
    this.bridge.switch.invalidate();
  }

  modify(group: Group): void {
    if (!this.get(group.id)) throw new InputError(`there is no group ${group.id}`, { hint: "Use add-group." });
    this.install(group);
    this.bridge.switch.invalidate();
  }

  /** Deletes a group, and every flow that sends packets to it. */
  delete(id: number): void {
    this.bridge.flows.delete({ outGroup: id });
    this.uninstall(id);
    this.bridge.switch.invalidate();
  }
}
