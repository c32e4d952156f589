import { join } from "node:path";
import type { InputError } from "../../datapath/base/errors.ts";
import type { Bridge as BridgeRow } from "../../topology/ovsdb/schemas/vswitch.ts";
import type { Chassis } from "../network/chassis.ts";
import { isFileName } from "./folders.ts";
import type { Host } from "./host.ts";
import { ServedBridge } from "./served-bridge.ts";

/** Keeps a socket in a chassis's folder for each of its bridges. */
export class ServedChassis {
  private readonly host: Host;
  private readonly chassis: Chassis;
  private readonly folder: string;
  private readonly bridges = new Map<BridgeRow, ServedBridge>();

  constructor(host: Host, chassis: Chassis) {
    this.host = host;
    this.chassis = chassis;
    this.folder = join(host.reach.root, chassis.name);
    host.live.follow(chassis.db, ["Bridge", "Controller", "SSL"], () => this.followBridges());
  }

  /** A bridge whose socket cannot be made gets a warning, and the rest of the lab is served. */
  async whenReady(): Promise<void> {
    await Promise.allSettled([...this.bridges.values()].map(({ ready }) => ready));
  }

  close(): void {
    for (const bridge of this.bridges.values()) bridge.close();
  }

  private followBridges(): void {
    const { host, chassis, bridges } = this;
    const { warn } = host.live.reporter;
    for (const [row, bridge] of bridges) {
      if (!row._deleted) continue;
      bridge.close();
      bridges.delete(row);
    }
    for (const row of chassis.db.rows("Bridge")) {
      if (!isFileName(row.name)) {
        const message = `bridge ${JSON.stringify(row.name)} on ${chassis.name} has no socket, as no file can have its name`;
        warn({ message, source: row._source });
        continue;
      }
      if (!bridges.has(row)) {
        const bridge = new ServedBridge(host, chassis, row, this.folder);
        bridge.ready.catch((error: InputError) => warn(error));
        bridges.set(row, bridge);
      }
      bridges.get(row)?.followControllers(chassis.db.first("SSL"));
    }
  }
}
