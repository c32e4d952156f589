/**
 * Keeps a switch as its database describes it. Change notices only mark rows as stale. `run` then looks at those rows as
 * they now are, and removes before it adds, so that a name or a number can pass from one port to another in one turn.
 */
import type { Switch } from "../../datapath/bridge/switch.ts";
import type { RowChange } from "../../topology/ovsdb/row.ts";
import type {
  Bridge as BridgeRow,
  Interface,
  Port as PortRow,
  VswitchDb,
  VswitchTables,
} from "../../topology/ovsdb/schemas/vswitch.ts";
import { configureBridge, configureSwitch } from "./bridge-config.ts";
import { Interfaces, type Placement, type VswitchdHooks } from "./interfaces.ts";

/** Columns that the switch writes or does not read. */
const PASSIVE_COLUMNS = new Set([
  "ofport",
  "admin_state",
  "link_state",
  "error",
  "bfd_status",
  "cur_cfg",
  "external_ids",
]);

/** The members that only one of two sets has. Sets mostly grow at the end, so their common start is skipped first. */
function difference<T>(before: readonly T[], after: readonly T[]): T[] {
  let start = 0;
  while (start < before.length && before[start] === after[start]) start++;
  const changed = new Set(before.slice(start));
  for (const member of after.slice(start)) if (!changed.delete(member)) changed.add(member);
  return [...changed];
}

export class Vswitchd {
  private readonly db: VswitchDb;
  private readonly target: Switch;
  private readonly hooks: VswitchdHooks;
  private readonly interfaces: Interfaces;
  private readonly bridges = new Map<string, BridgeRow>();
  private readonly staleBridges: Set<BridgeRow>;
  private readonly staleInterfaces = new Set<Interface>();
  private isRootStale = true;

  constructor(db: VswitchDb, target: Switch, hooks: VswitchdHooks) {
    this.db = db;
    this.target = target;
    this.hooks = hooks;
    this.interfaces = new Interfaces(db, hooks);
    this.staleBridges = new Set(db.rows("Bridge"));
    db.subscribe((changes) => {
      for (const change of changes) this.note(change);
    });
  }

  /** Returns whether there was anything to do. */
  run(): boolean {
    if (!this.isRootStale && this.staleBridges.size === 0 && this.staleInterfaces.size === 0) return false;
    this.db.transact(() => {
      const placements = this.updateBridges();
      this.updateInterfaces(placements);
      if (this.isRootStale) this.updateRoot();
    });
    return true;
  }

  private note(change: RowChange<VswitchTables>): void {
    if (change.kind === "update" && Object.keys(change.old).every((column) => PASSIVE_COLUMNS.has(column))) return;
    if (change.table === "Open_vSwitch") this.isRootStale = true;
    else if (change.table === "Interface") this.staleInterfaces.add(change.row);
    else if (change.table === "Port") this.notePort(change.row, change.old.interfaces);
    else if (change.table === "Flow_Table") {
      for (const bridge of this.db.referrers(change.row, "Bridge", "flow_tables")) this.staleBridges.add(bridge);
    } else if (change.table === "Bridge") {
      const { row, old, kind } = change;
      this.staleBridges.add(row);
      for (const port of kind === "update" ? difference(old.ports ?? row.ports, row.ports) : row.ports)
        this.notePort(port);
    }
  }

  private notePort({ interfaces }: PortRow, former: readonly Interface[] = []): void {
    for (const iface of [...former, ...interfaces]) this.staleInterfaces.add(iface);
  }

  /** Returns the interfaces of new bridges. Walking down to them spares the database an index for walking up. */
  private updateBridges(): Map<Interface, Placement> {
    const placements = new Map<Interface, Placement>();
    const stale = [...this.staleBridges];
    this.staleBridges.clear();
    for (const row of stale) if (row._deleted && this.bridges.get(row.name) === row) this.removeBridge(row);
    for (const row of stale) {
      if (row._deleted) continue;
      const bridge = this.target.bridges.get(row.name) ?? this.target.addBridge(row.name);
      configureBridge(bridge, row, this.hooks.warn);
      if (this.bridges.has(row.name)) continue;
      this.bridges.set(row.name, row);
      for (const port of row.ports)
        for (const iface of port.interfaces) placements.set(iface, { iface, row: port, bridge });
    }
    return placements;
  }

  private removeBridge({ name }: BridgeRow): void {
    const bridge = this.target.bridges.get(name);
    if (bridge) this.interfaces.releaseAll(bridge);
    this.target.removeBridge(name);
    this.bridges.delete(name);
  }

  private updateInterfaces(placements: Map<Interface, Placement>): void {
    const { interfaces, staleInterfaces } = this;
    const stale = staleInterfaces.size > 0 ? new Set([...staleInterfaces, ...interfaces.failed]) : [];
    staleInterfaces.clear();
    for (const iface of stale) {
      const placement = placements.get(iface) ?? this.findPlacement(iface);
      interfaces.release(iface, placement);
      if (placement) placements.set(iface, placement);
    }
    // Those that ask for a number choose first.
    for (const placement of placements.values()) if (placement.iface.ofport_request) interfaces.apply(placement);
    for (const placement of placements.values()) if (!placement.iface.ofport_request) interfaces.apply(placement);
  }

  private findPlacement(iface: Interface): Placement | undefined {
    const [row] = iface._deleted ? [] : this.db.referrers(iface, "Port", "interfaces");
    const [owner] = row ? this.db.referrers(row, "Bridge", "ports") : [];
    const bridge = owner && this.target.bridges.get(owner.name);
    return bridge && { iface, row, bridge };
  }

  private updateRoot(): void {
    const root = this.db.first("Open_vSwitch");
    this.isRootStale = false;
    if (!root) return;
    configureSwitch(this.target, root, this.hooks.warn);
    this.db.update(root, { cur_cfg: root.next_cfg });
  }
}
