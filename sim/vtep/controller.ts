/** ovn-controller-vtep: shows a hardware_vtep switch to OVN as a chassis, and tells the switch where OVN's MACs are. */
import { InputError, type Warn } from "../../datapath/base/errors.ts";
import type { Chassis, DatapathBinding, PortBinding, SouthboundDb } from "../../topology/ovsdb/schemas/southbound.ts";
import type { PhysicalSwitch, VtepDb } from "../../topology/ovsdb/schemas/vtep.ts";
import { reportProgress, unregister } from "../controller/registration.ts";
import { writeRemoteMacs } from "./remote-macs.ts";

function boundSwitchNames({ ports }: PhysicalSwitch): string[] {
  return [...new Set(ports.flatMap(({ vlan_bindings }) => [...vlan_bindings.values()].map(({ name }) => name)))];
}

export class VtepController {
  private readonly db: VtepDb;
  private readonly sb: SouthboundDb;
  private readonly warn: Warn;
  private readonly registered = new Set<string>();
  private seen = "";

  constructor(db: VtepDb, sb: SouthboundDb, warn: Warn) {
    this.db = db;
    this.sb = sb;
    this.warn = warn;
  }

  /** Returns whether either database had changed. */
  update(now: number): boolean {
    if (this.seen === this.versions()) return false;
    this.tryToReconcile(this.db.rows("Physical_Switch"));
    for (const name of this.registered) reportProgress(this.sb, name, now);
    this.seen = this.versions();
    return true;
  }

  /** Takes back everything that it has written to both databases. */
  stop(): void {
    this.tryToReconcile([]);
    this.seen = "";
  }

  private versions(): string {
    return `${this.db.version} ${this.sb.version}`;
  }

  /** As with a real daemon, a transaction that a database refuses is logged, and tried again after the next change. */
  private tryToReconcile(switches: readonly PhysicalSwitch[]): void {
    try {
      this.reconcile(switches);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const hint = "Each physical switch needs a tunnel address of its own.";
      this.warn({ message: `a VTEP gateway is left as it was: ${error.message}`, hint });
    }
  }

  private reconcile(switches: readonly PhysicalSwitch[]): void {
    const { db, sb } = this;
    const datapaths = sb.transact(() => {
      const gateways = new Map(switches.map((row) => [row.name, this.register(row)]));
      const bound = this.bind(gateways);
      for (const name of this.registered) if (!gateways.has(name) && this.registered.delete(name)) unregister(sb, name);
      return bound;
    });
    db.transact(() => {
      for (const row of db.rows("Logical_Switch")) {
        const datapath = datapaths.get(row.name);
        // OVN never passes on what a VTEP sends, so the VTEP must make the copies of a broadcast itself.
        if (datapath) db.update(row, { tunnel_key: datapath.tunnel_key, replication_mode: "source_node" });
        else if (row.tunnel_key) db.update(row, { tunnel_key: 0 });
        writeRemoteMacs(db, row, sb, datapath, this.warn);
      }
    });
  }

  private register(row: PhysicalSwitch): Chassis {
    const { sb } = this;
    const { name } = row;
    const ip = row.tunnel_ips[0] ?? "";
    const existing = sb.find("Chassis", "name", name);
    const encap =
      existing?.encaps.find((old) => old.type === "vxlan" && old.ip === ip) ??
      sb.insert("Encap", { type: "vxlan", ip, chassis_name: name, options: new Map([["csum", "false"]]) });
    const other_config = new Map([["is-vtep", "true"]]);
    const columns = { name, encaps: [encap], vtep_logical_switches: boundSwitchNames(row), other_config };
    if (existing) sb.update(existing, columns);
    const chassis = existing ?? sb.insert("Chassis", columns);
    if (!sb.find("Chassis_Private", "name", name)) sb.insert("Chassis_Private", { name, chassis });
    this.registered.add(name);
    return chassis;
  }

  /** Claims the vtep ports of these gateways, and returns the datapath that each VTEP logical switch joins. */
  private bind(gateways: ReadonlyMap<string, Chassis>): Map<string, DatapathBinding> {
    const datapaths = new Map<string, DatapathBinding>();
    const taken = new Set<string>();
    for (const binding of this.sb.findAll("Port_Binding", "type", "vtep")) {
      const name = binding.options.get("vtep-logical-switch") ?? "";
      const gateway = gateways.get(binding.options.get("vtep-physical-switch") ?? "");
      const { datapath } = binding;
      const pair = JSON.stringify([gateway?.name, name]);
      const conflicts = taken.has(pair) || (datapaths.get(name) ?? datapath) !== datapath;
      if (gateway?.vtep_logical_switches.includes(name) && datapath && !conflicts) {
        taken.add(pair);
        datapaths.set(name, datapath);
        this.sb.update(binding, { chassis: gateway, up: true });
        continue;
      }
      if (gateway && conflicts) this.warnOfConflict(binding, name);
      if (this.registered.has(binding.chassis?.name ?? "")) this.sb.update(binding, { chassis: undefined, up: false });
    }
    return datapaths;
  }

  private warnOfConflict({ logical_port, _source }: PortBinding, name: string): void {
    const message = `${logical_port} is not bound, because another port has already joined the VTEP's ${name} to OVN`;
    this.warn({ message, hint: "A VTEP logical switch can be part of only one logical switch.", source: _source });
  }
}
