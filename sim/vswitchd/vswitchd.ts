/**
 * Keeps a switch as its database describes it. Change notices only mark rows as stale. `run` then looks at those rows as
 * they now are, and removes before it adds, so that a name or a number can pass from one port to another in one turn.
 */
import type { Switch } from "../../datapath/bridge/switch.ts";
import { difference } from "../../topology/ovsdb/datum.ts";
import type { RowChange } from "../../topology/ovsdb/row.ts";
import type {
  Bridge as BridgeRow,
  Interface,
  Port as PortRow,
  Qos,
  VswitchDb,
  VswitchTables,
} from "../../topology/ovsdb/schemas/vswitch.ts";
import { Aggregate, isAggregate } from "./aggregate.ts";
import { bridgeMac, configureBridge, configureSwitch } from "./bridge-config.ts";
import { BridgeServices, needsBridgeServices } from "./bridge-services.ts";
import { Interfaces, type Placement, type VswitchdHooks } from "./interfaces.ts";
import { warnOfXenServer } from "./settings.ts";

/** Columns that the switch writes or does not read. */
// prettier-ignore
const PASSIVE_COLUMNS = new Set([
  "ofport", "admin_state", "link_state", "link_resets", "link_speed", "duplex", "mtu", "ifindex", "mac_in_use", "error",
  "status", "statistics", "rstp_status", "rstp_statistics", "bfd_status", "bond_active_slave", "lacp_current",
  "cfm_fault", "cfm_fault_status", "cfm_flap_count", "cfm_health", "cfm_remote_mpids", "cfm_remote_opstate",
  "datapath_id", "datapath_version", "ovs_version", "db_version", "datapath_types", "iface_types", "cur_cfg",
  "is_connected", "role", "external_ids",
]);

export class Vswitchd {
  readonly db: VswitchDb;
  readonly target: Switch;
  readonly interfaces: Interfaces;
  /** These are few, so each turn that has work looks at all of them. */
  readonly aggregates: Map<PortRow, Aggregate> = new Map();
  readonly services: Map<BridgeRow, BridgeServices> = new Map();
  /** The ports that have been given a MAC, which their bridge may take as its own. */
  private readonly addressed = new Set<PortRow>();
  private readonly hooks: VswitchdHooks;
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
    target.linkChanged = (port) => target.clock.defer(() => this.interfaces.writeLinkState(port));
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
      this.chooseMacs(placements);
      this.updateServices(placements);
      if (this.isRootStale) this.updateRoot();
    });
    return true;
  }

  /** Does what a new daemon would: it has no flows but a controller's, and has learned nothing. */
  restart(): void {
    for (const bridge of this.target.bridges.values()) {
      if (!bridge.pager) bridge.resetTables();
      bridge.macTable.flush();
      bridge.snooping?.flush();
    }
    this.target.awaitsFlows = this.isRootStale = true;
    this.run();
  }

  private note(change: RowChange<VswitchTables>): void {
    if (change.kind !== "delete" && "external_ids" in change.row) warnOfXenServer(change.row, this.hooks.warn);
    if (change.kind === "update" && Object.keys(change.old).every((column) => PASSIVE_COLUMNS.has(column))) return;
    if (change.table === "Open_vSwitch") this.isRootStale = true;
    else if (change.table === "Interface") this.staleInterfaces.add(change.row);
    else if (change.table === "Port") this.notePort(change.row, change.old.interfaces);
    else if (change.table === "Bridge") {
      const { row, old, kind } = change;
      this.staleBridges.add(row);
      for (const port of kind === "update" ? difference(old.ports ?? row.ports, row.ports) : row.ports)
        this.notePort(port);
      if (kind === "update" && "auto_attach" in old) this.noteLldp();
    } else if (change.table === "QoS") this.noteQos(change.row);
    else if (change.table === "Queue")
      for (const qos of this.db.referrers(change.row, "QoS", "queues")) this.noteQos(qos);
    else if (change.table === "AutoAttach") this.noteLldp();
    else for (const row of this.bridges.values()) this.staleBridges.add(row);
  }

  private noteQos(qos: Qos): void {
    for (const port of this.db.referrers(qos, "Port", "qos")) this.notePort(port);
  }

  private noteLldp(): void {
    for (const iface of this.db.rows("Interface")) if (iface.lldp.size > 0) this.staleInterfaces.add(iface);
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

  private removeBridge(row: BridgeRow): void {
    const { name } = row;
    this.services.get(row)?.stop();
    this.services.delete(row);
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

  private chooseMacs(placements: ReadonlyMap<Interface, Placement>): void {
    const { db, addressed } = this;
    for (const { row, iface } of placements.values()) if (row.mac ?? iface.mac) addressed.add(row);
    for (const row of addressed) if (row._deleted) addressed.delete(row);
    for (const [name, row] of this.bridges) {
      const bridge = this.target.bridges.get(name);
      const ports = [...addressed].filter((port) => db.referrers(port, "Bridge", "ports").includes(row));
      if (bridge) bridge.ownMac = bridgeMac(row, ports, this.hooks.warn);
    }
  }

  private updateServices(placements: ReadonlyMap<Interface, Placement>): void {
    const { db, aggregates, services, target } = this;
    const { warn } = this.hooks;
    for (const { row } of placements.values()) {
      if (isAggregate(row) && !aggregates.has(row)) aggregates.set(row, new Aggregate(row));
    }
    for (const [row, aggregate] of aggregates) {
      aggregate.configure(target, warn);
      if (!isAggregate(row)) aggregates.delete(row);
    }
    const collectorSets = db.rows("Flow_Sample_Collector_Set");
    for (const [name, row] of this.bridges) {
      const bridge = target.bridges.get(name);
      const own = collectorSets.filter((set) => set.bridge === row);
      if (bridge && !services.has(row) && (needsBridgeServices(row) || own.length > 0)) {
        services.set(row, new BridgeServices(bridge, row));
      }
      services.get(row)?.configure(own, warn);
    }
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
