/** Brings saved databases to life in a network: their rows first, and what the deployment had learned last. */
import type { Warn } from "../../datapath/base/errors.ts";
import { rowsIn, textIn } from "../../topology/ovsdb/files/query.ts";
import { restoreDatabase } from "../../topology/ovsdb/files/restore.ts";
import type { Chassis, SouthboundDb } from "../../topology/ovsdb/schemas/southbound.ts";
import { isForeign } from "../../topology/scenario/saved/deployment.ts";
import type { Saved } from "../../topology/scenario/saved/open.ts";
import type { ChassisSpec } from "../../topology/scenario/scenario.ts";
import { unregister } from "../controller/registration.ts";
import type { Network } from "../network/network.ts";

/** Before the machines exist. Beside a northbound database, northd writes the southbound one afresh. */
export function restoreRows(
  saved: Saved,
  chassis: readonly ChassisSpec[],
  { nb, sb }: Pick<Network, "nb" | "sb">,
  warn: Warn,
): void {
  const { northbound, southbound, progress } = saved;
  saved.warnings.forEach(warn);
  if (northbound) restoreDatabase(northbound, nb.untyped, warn, progress);
  else if (southbound) {
    sb.transact(() => {
      restoreDatabase(southbound, sb.untyped, warn, progress);
      forgetMachines(sb, chassis);
    });
  }
}

function isElsewhere(chassis: Chassis | undefined): boolean {
  return chassis !== undefined && isForeign((key) => chassis.other_config.get(key));
}

/** The lab's own controllers register and claim ports, and the scenario may have placed things differently. */
function forgetMachines(sb: SouthboundDb, specs: readonly ChassisSpec[]): void {
  for (const binding of sb.rows("Port_Binding")) {
    // An L2 gateway of the first releases has nothing else to say where it lives.
    if (!binding.chassis || isElsewhere(binding.chassis) || binding.type === "l2gateway") continue;
    sb.update(binding, { chassis: undefined, additional_chassis: [], encap: undefined, up: false });
  }
  const byName = new Map(specs.map((spec) => [spec.name, spec]));
  for (const row of sb.rows("Chassis")) {
    const spec = byName.get(row.name);
    if (!spec && !isElsewhere(row)) unregister(sb, row.name);
    if (!spec) continue;
    const encaps = spec.encaps.map((type) => sb.insert("Encap", { type, ip: spec.ip, chassis_name: row.name }));
    sb.update(row, { encaps });
  }
}

/** Once the machines exist, and before the scenario's commands. */
export function restoreSettings(saved: Saved, { chassis, sb }: Network): void {
  for (const { name, settings } of saved.chassis) {
    const db = chassis.get(name)?.db;
    const root = db?.first("Open_vSwitch");
    if (root) db?.update(root, { external_ids: new Map([...root.external_ids, ...settings]) });
  }
  // northd would have linked a gateway to its chassis when that registered.
  for (const member of sb.rows("HA_Chassis")) {
    const name = member.external_ids.get("chassis-name");
    if (!member.chassis && name !== undefined) sb.update(member, { chassis: sb.find("Chassis", "name", name) });
  }
}

/** Once northd has made its own bindings: the neighbors that routers knew, and the holders of virtual ports. */
export function restoreLearned({ northbound, southbound }: Saved, network: Network): void {
  if (!northbound) return;
  const { sb } = network;
  sb.transact(() => {
    for (const row of rowsIn(southbound, "MAC_Binding")) {
      const [logical_port, ip, mac] = ["logical_port", "ip", "mac"].map((column) => textIn(row, column));
      const datapath = sb.find("Port_Binding", "logical_port", logical_port)?.datapath;
      const isKnown = sb.findAll("MAC_Binding", "ip", ip).some((known) => known.logical_port === logical_port);
      if (datapath && !isKnown) sb.insert("MAC_Binding", { logical_port, ip, mac, datapath });
    }
    for (const row of rowsIn(southbound, "Port_Binding")) {
      const parent = textIn(row, "virtual_parent");
      const binding = parent ? sb.find("Port_Binding", "logical_port", textIn(row, "logical_port")) : undefined;
      if (binding?.type === "virtual") sb.update(binding, { virtual_parent: parent });
    }
  });
  network.settle();
}
