import type { Meter } from "../../../datapath/openflow/flow.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { DatapathBinding, SouthboundDb } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { MeterRate } from "../../lflow/scope.ts";
import { Identifiers } from "./identifiers.ts";

const HIGHEST_METER_ID = 0xffffff;

/** What logical flows refer to by name. Each answer is the very same object until its row changes. */
export class NamedObjects {
  private readonly sb: SouthboundDb;
  private readonly snapshots = new WeakMap<AnyRow, readonly string[]>();
  private readonly memberSets = new WeakMap<readonly string[], ReadonlySet<string>>();
  private readonly meters = new Map<string, Meter>();
  private readonly meterIds = new Identifiers(HIGHEST_METER_ID);

  constructor(sb: SouthboundDb) {
    this.sb = sb;
    sb.subscribe((changes) => {
      for (const { kind, row } of changes) if (kind === "update") this.snapshots.delete(row);
    });
  }

  addressSet(name: string): readonly string[] | undefined {
    const row = this.sb.find("Address_Set", "name", name);
    return row && this.snapshot(row, row.addresses);
  }

  /** northd gives each datapath its own part of a group. A group that is written by hand need not be split. */
  portGroup(datapath: DatapathBinding, name: string): readonly string[] | undefined {
    const { sb } = this;
    const row = sb.find("Port_Group", "name", `${datapath.tunnel_key}_${name}`) ?? sb.find("Port_Group", "name", name);
    return row && this.snapshot(row, row.ports);
  }

  isInPortGroup(datapath: DatapathBinding, group: string, port: string): boolean {
    const ports = this.portGroup(datapath, group);
    if (!ports) return false;
    let members = this.memberSets.get(ports);
    if (!members) this.memberSets.set(ports, (members = new Set(ports)));
    return members.has(port);
  }

  templateVariable(chassis: string, name: string): string | undefined {
    return this.sb.find("Chassis_Template_Var", "chassis", chassis)?.variables.get(name);
  }

  /** A meter by name is shared by all who name it. One by rate belongs to `owner`. */
  meter(wanted: string | MeterRate, owner: string): Meter | undefined {
    if (typeof wanted !== "string") return this.meterFor(owner, "kbps", [wanted]);
    const row = this.sb.find("Meter", "name", wanted);
    const bands = row?.bands.map(({ rate, burst_size }) => ({ rate, burst: burst_size }));
    return bands && this.meterFor(wanted, row?.unit === "kbps" ? "kbps" : "pktps", bands);
  }

  private meterFor(owner: string, unit: Meter["unit"], rates: readonly MeterRate[]): Meter {
    const description = JSON.stringify([owner, unit, rates]);
    let meter = this.meters.get(description);
    if (!meter) {
      const bands = rates.map(({ rate, burst }) => (burst > 0 ? { rate, burst } : { rate }));
      this.meters.set(description, (meter = { id: this.meterIds.of(description), unit, bands }));
    }
    return meter;
  }

  /** The database may change a set in place, so readers get a copy. */
  private snapshot(row: AnyRow, members: readonly string[]): readonly string[] {
    let copy = this.snapshots.get(row);
    if (!copy) this.snapshots.set(row, (copy = [...members]));
    return copy;
  }
}
