import type * as North from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Chassis, DatapathBinding, HaChassisGroup } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { Context } from "../engine/context.ts";
import type { Output } from "../engine/jobs.ts";

/** The southbound group for a northbound one, or for a port's own list of gateway chassis. */
export function putHaGroup(
  { nb, sb }: Context,
  output: Output,
  owner: North.HaChassisGroup | North.LogicalRouterPort,
  members: readonly (North.HaChassis | North.GatewayChassis)[],
): HaChassisGroup {
  const name = nb.get(owner, "name");
  const existing = sb.db.find("HA_Chassis_Group", "name", name);
  const rows = nb.watchAll(members).map(({ chassis_name: chassisName, priority }, index) => {
    const external_ids = new Map([["chassis-name", chassisName]]);
    const values = { chassis: sb.find("Chassis", "name", chassisName), priority, external_ids };
    const row = existing?.ha_chassis.at(index);
    if (row) sb.db.update(row, values);
    return row ?? sb.db.insert("HA_Chassis", values);
  });
  return output.put("HA_Chassis_Group", existing, { name, ha_chassis: rows }, owner);
}

/** The chassis with a switch port that can reach `start` through routers. */
function chassisReaching({ sb: { db } }: Context, start: DatapathBinding, reached: Set<DatapathBinding>): Set<Chassis> {
  const found = new Set<Chassis>();
  for (const datapath of reached.add(start)) {
    const isSwitch = datapath.external_ids.has("logical-switch");
    for (const { chassis, options } of db.referrers(datapath, "Port_Binding", "datapath")) {
      if (chassis && isSwitch) found.add(chassis);
      const name = options.get("peer");
      const peer = name === undefined ? undefined : db.find("Port_Binding", "logical_port", name);
      if (peer) reached.add(peer.datapath);
    }
  }
  return found;
}

/** Lists the chassis that send traffic to each group of gateways, which then watch its members with BFD. */
export function syncReferringChassis(context: Context): void {
  const { sb } = context;
  const groups = sb.rows("HA_Chassis_Group", "ha_chassis");
  if (groups.length > 0) sb.rows("Port_Binding", "chassis", "options", "datapath", "ha_chassis_group");
  const known = new Map<DatapathBinding, Set<Chassis>>();
  for (const group of groups) {
    const senders = sb.db.referrers(group, "Port_Binding", "ha_chassis_group").flatMap(({ type, datapath }) => {
      if (type !== "chassisredirect") return [];
      if (!known.has(datapath)) {
        const reached = new Set<DatapathBinding>();
        const found = chassisReaching(context, datapath, reached);
        for (const each of reached) known.set(each, found);
      }
      return [...(known.get(datapath) ?? [])];
    });
    sb.db.update(group, { ref_chassis: [...new Set(senders)] });
  }
}
