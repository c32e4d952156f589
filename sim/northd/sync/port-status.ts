import type { NorthboundDb } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { SouthboundDb } from "../../../topology/ovsdb/schemas/southbound.ts";

/** Keeps each northbound port's `up` true to its binding. */
export class PortStatus {
  private readonly nb: NorthboundDb;
  private readonly sb: SouthboundDb;
  private readonly doubtful = new Set<string>();

  constructor(nb: NorthboundDb, sb: SouthboundDb) {
    this.nb = nb;
    this.sb = sb;
    for (const { name } of nb.rows("Logical_Switch_Port")) this.doubtful.add(name);
    sb.subscribe((changes) => {
      for (const { table, row } of changes) if (table === "Port_Binding") this.doubtful.add(row.logical_port);
    });
    nb.subscribe((changes) => {
      for (const { table, row } of changes) if (table === "Logical_Switch_Port") this.doubtful.add(row.name);
    });
  }

  /** Returns whether it changed any. */
  report(): boolean {
    const { nb, sb, doubtful } = this;
    if (doubtful.size === 0) return false;
    const { version } = nb;
    nb.transact(() => {
      for (const name of doubtful) {
        const port = nb.find("Logical_Switch_Port", "name", name);
        const binding = sb.find("Port_Binding", "logical_port", name);
        const isBound = binding?.chassis !== undefined && binding.up !== false;
        if (port) nb.update(port, { up: isBound || port.type === "router" });
      }
    });
    doubtful.clear();
    return nb.version !== version;
  }
}
