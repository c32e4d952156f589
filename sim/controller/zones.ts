import type { DatapathBinding, PortBinding } from "../../topology/ovsdb/schemas/southbound.ts";

const LAST_ZONE = 0xffff;

/** Gives each local port a conntrack zone, and each local datapath one for DNAT and one for SNAT. */
export class Zones {
  private readonly ports = new Map<PortBinding, number>();
  private readonly dnats = new Map<DatapathBinding, number>();
  private readonly snats = new Map<DatapathBinding, number>();
  private readonly free: number[] = [];
  private highest = 0;
  private readonly flush: (zone: number) => void;

  /** `flush` empties a zone whose user has gone, so that the next does not inherit its connections. */
  constructor(flush: (zone: number) => void) {
    this.flush = flush;
  }

  port(binding: PortBinding): number | undefined {
    return this.ports.get(binding);
  }

  dnat(datapath: DatapathBinding): number | undefined {
    return this.dnats.get(datapath);
  }

  snat(datapath: DatapathBinding): number | undefined {
    const requested = Number(datapath.external_ids.get("snat-ct-zone") || NaN);
    return Number.isInteger(requested) && requested >= 0 && requested <= LAST_ZONE
      ? requested
      : this.snats.get(datapath);
  }

  update(ports: ReadonlySet<PortBinding>, datapaths: ReadonlySet<DatapathBinding>): void {
    this.assign(this.ports, ports);
    this.assign(this.dnats, datapaths);
    this.assign(this.snats, datapaths);
  }

  private assign<User>(zones: Map<User, number>, users: ReadonlySet<User>): void {
    for (const [user, zone] of zones) {
      if (users.has(user)) continue;
      zones.delete(user);
      this.flush(zone);
      this.free.push(zone);
    }
    for (const user of users) {
      if (zones.has(user)) continue;
      const zone = this.free.pop() ?? (this.highest < LAST_ZONE ? ++this.highest : undefined);
      if (zone !== undefined) zones.set(user, zone);
    }
  }
}
