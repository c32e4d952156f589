import { pulse } from "../../../datapath/base/pulse.ts";
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { FlowEntry } from "../../../datapath/bridge/tables/flow-entry.ts";
import type { Flow, Group, Meter } from "../../../datapath/openflow/flow.ts";

/** When something happened to be loaded is an accident that dumps must not show, so everything dates from here. */
const THE_START = 0;

export interface FlowSink {
  flow(flow: Flow): void;
}

function identity({ cookie, priority, match }: Flow): string {
  return `${cookie} ${priority} ${match.id}`;
}

/** What a controller has put into its bridge besides flows, and which of its flows somebody else has deleted. */
export class Installer {
  readonly bridge: Bridge;
  readonly deletedByHand: WeakSet<FlowEntry> = new WeakSet();
  /** Grows with each change to the configuration. */
  version = 0;
  /** The version at which each was last asked for. */
  private readonly groups = new Map<number, number>();
  private readonly meters = new Map<number, number>();

  constructor(bridge: Bridge) {
    this.bridge = bridge;
  }

  group(group: Group): void {
    if (!this.groups.has(group.id)) this.bridge.groups.install(group, THE_START);
    this.groups.set(group.id, this.version);
  }

  meter(meter: Meter): void {
    if (!this.meters.has(meter.id)) this.bridge.meters.install(meter, THE_START);
    this.meters.set(meter.id, this.version);
  }

  /** Removes the groups and meters that no flow has asked for since the last change. */
  sweep(): void {
    this.sweepFrom(this.groups, this.bridge.groups);
    this.sweepFrom(this.meters, this.bridge.meters);
  }

  private sweepFrom(lastAsked: Map<number, number>, table: { uninstall(id: number): void }): void {
    for (const [id, version] of lastAsked) {
      if (version === this.version) continue;
      table.uninstall(id);
      lastAsked.delete(id);
    }
  }
}

/** Flows in the bridge that go out of date together. */
export class InstalledFlows implements FlowSink {
  protected readonly installer: Installer;
  private entries: FlowEntry[] | undefined = undefined;
  /** While flows are being replaced, the entries that have not been asked for again. */
  private former: Map<Flow, FlowEntry> | undefined = undefined;
  /** Entries that were hit or deleted by hand before they were replaced. Their successors take after them. */
  private history: Map<string, FlowEntry> | undefined = undefined;

  constructor(installer: Installer) {
    this.installer = installer;
  }

  flow(flow: Flow): void {
    let entry = this.former?.get(flow);
    if (entry) this.former?.delete(flow);
    else entry = this.install(flow);
    if (this.entries) this.entries.push(entry);
    else this.entries = [entry];
  }

  /** Takes every flow out, but for those that `load` asks for again. */
  replace(load?: () => void): void {
    const { entries, installer } = this;
    if (!entries) return load?.();
    this.entries = undefined;
    for (const entry of entries) {
      if (entry.removed) installer.deletedByHand.add(entry);
      if (entry.removed || entry.packets > 0) this.remember(entry);
    }
    const former = (this.former = load && new Map(entries.map((entry) => [entry.flow, entry])));
    load?.();
    this.former = undefined;
    for (const entry of former?.values() ?? entries) installer.bridge.flows.uninstall(entry);
  }

  /** Two rows may call for the same flow, and only one of the twins counts its packets. */
  private remember(entry: FlowEntry): void {
    const history = (this.history ??= new Map<string, FlowEntry>());
    const id = identity(entry.flow);
    if (entry.packets >= (history.get(id)?.packets ?? 0)) history.set(id, entry);
  }

  private install(flow: Flow): FlowEntry {
    pulse();
    const { bridge, deletedByHand } = this.installer;
    const entry = bridge.flows.install(flow);
    entry.created = THE_START;
    const predecessor = this.history?.get(identity(flow));
    if (!predecessor) return entry;
    entry.packets = predecessor.packets;
    entry.bytes = predecessor.bytes;
    entry.used = predecessor.used;
    if (deletedByHand.has(predecessor)) bridge.flows.uninstall(entry);
    return entry;
  }
}
