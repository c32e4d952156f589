import type { NorthboundDb } from "../ovsdb/schemas/northbound.ts";
import { writeLoadBalancers } from "./rows/load-balancers.ts";
import { writeHaGroups, writeRouters } from "./rows/routers.ts";
import { writeMeters, writePortGroups } from "./rows/rules.ts";
import { writeSwitch } from "./rows/switches.ts";
import { RowWriter } from "./rows/writer.ts";
import type { Scenario } from "./scenario.ts";

/** Writes the rows for a scenario's keys in one transaction, each table before those that refer to it. */
export function writeNorthbound({ network, usesNorthd }: Scenario, nb: NorthboundDb): void {
  if (!usesNorthd) return;
  const { options, addressSets, switches } = network.keys;
  const rows = new RowWriter(nb, network);
  nb.transact(() => {
    for (const global of nb.rows("NB_Global")) nb.update(global, { options: new Map([...global.options, ...options]) });
    for (const { name, addresses, source } of addressSets) rows.insert("Address_Set", source, { name, addresses });
    writeMeters(rows);
    writeHaGroups(rows);
    writeLoadBalancers(rows);
    for (const keys of switches) writeSwitch(rows, keys);
    writePortGroups(rows);
    writeRouters(rows);
  });
}
