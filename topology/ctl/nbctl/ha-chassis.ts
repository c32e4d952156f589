import type { HaChassis, HaChassisGroup } from "../../ovsdb/schemas/northbound.ts";
import { uuidAndName } from "../listing.ts";
import { deleteRow, getRow, type NbCall, type NbCommands } from "./lookup.ts";
import { readPriority } from "./rules.ts";

function groupOf(call: NbCall): HaChassisGroup {
  return getRow(call, "HA_Chassis_Group", call.args[0]);
}

function findMember(call: NbCall): HaChassis | undefined {
  return groupOf(call).ha_chassis.find((member) => member.chassis_name === call.args[1]);
}

function getMember(call: NbCall): HaChassis {
  const member = findMember(call);
  if (member) return member;
  const known = groupOf(call).ha_chassis.map((other) => other.chassis_name);
  throw call.unknown("chassis in the group", call.args[1], known);
}

function addChassis(call: NbCall): void {
  const member = findMember(call) ?? call.db.insert("HA_Chassis", { chassis_name: call.args[1] });
  call.db.update(member, { priority: readPriority(call, call.args[2]) });
  call.db.add(groupOf(call), "ha_chassis", member);
}

function listGroups(call: NbCall): void {
  for (const group of call.db.rows("HA_Chassis_Group")) {
    call.print(uuidAndName(group));
    for (const { _uuid, chassis_name, priority } of group.ha_chassis) {
      call.print(`    ${_uuid} (${chassis_name})\n    priority ${priority}\n`);
    }
    call.print("");
  }
}

export const haChassisCommands: NbCommands = {
  "ha-chassis-group-add": {
    usage: "GROUP",
    run: (call) => void call.db.insert("HA_Chassis_Group", { name: call.args[0] }),
  },
  "ha-chassis-group-del": { usage: "GROUP", run: (call) => deleteRow(call, "HA_Chassis_Group") },
  "ha-chassis-group-list": { usage: "", run: listGroups },
  "ha-chassis-group-add-chassis": { usage: "GROUP CHASSIS PRIORITY", run: addChassis },
  "ha-chassis-group-remove-chassis": {
    usage: "GROUP CHASSIS",
    run: (call) => call.db.remove(groupOf(call), "ha_chassis", getMember(call)),
  },
  "ha-chassis-group-set-chassis-prio": {
    usage: "GROUP CHASSIS PRIORITY",
    run: (call) => call.db.update(getMember(call), { priority: readPriority(call, call.args[2]) }),
  },
};
