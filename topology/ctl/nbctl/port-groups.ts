/** Port groups and forwarding groups. */
import type { ForwardingGroup, LogicalSwitchPort } from "../../ovsdb/schemas/northbound.ts";
import { readIp, readMac } from "../arguments.ts";
import { padded } from "../listing.ts";
import { deleteRow, findRow, getRow, type NbCall, type NbCommands, rowToDelete } from "./lookup.ts";

function portsFrom(call: NbCall, first: number): LogicalSwitchPort[] {
  return call.args.slice(first).map((name) => getRow(call, "Logical_Switch_Port", name));
}

function addForwardingGroup(call: NbCall): void {
  const { db } = call;
  const [name, switchName, vip, vmac] = call.args;
  if (findRow(call, "Forwarding_Group", name)) throw call.error(`"${name}" already exists`, name);
  const owner = getRow(call, "Logical_Switch", switchName);
  if (readIp(call, vip).version !== 4) throw call.error("the address must be IPv4", vip);
  readMac(call, vmac);
  const ports = portsFrom(call, 4);
  const stranger = ports.find((port) => !owner.ports.includes(port));
  if (stranger) throw call.error(`"${stranger.name}" is not on "${owner.name}"`, stranger.name);
  const values = { name, vip, vmac, liveness: call.has("--liveness"), child_port: ports.map((port) => port.name) };
  db.add(owner, "forwarding_groups", db.insert("Forwarding_Group", values));
}

function deleteForwardingGroup(call: NbCall): void {
  const group = rowToDelete(call, "Forwarding_Group");
  if (!group) return;
  for (const owner of call.db.referrers(group, "Logical_Switch", "forwarding_groups")) {
    call.db.remove(owner, "forwarding_groups", group);
  }
  call.db.delete(group);
}

function listForwardingGroups(call: NbCall): void {
  const owners = call.args.length > 0 ? [getRow(call, "Logical_Switch", call.args[0])] : call.db.rows("Logical_Switch");
  const describe = ({ name, vip, vmac, child_port }: ForwardingGroup, owner: string): string =>
    `${padded([-16, -14, -15, -9], [name.slice(0, 16), owner.slice(0, 18), vip, vmac])}      ${child_port.join(" ")}`;
  call.print(padded([-16, -14, -16, -22], ["FWD_GROUP", "LS", "VIP", "VMAC", "CHILD_PORTS"]));
  for (const owner of owners) call.printAll(owner.forwarding_groups.map((group) => describe(group, owner.name)));
}

function addPortGroup(call: NbCall): void {
  call.db.insert("Port_Group", { name: call.args[0], ports: portsFrom(call, 1) });
}

export const portGroupCommands: NbCommands = {
  "pg-add": { usage: "GROUP [PORT]...", run: addPortGroup },
  "pg-set-ports": {
    usage: "GROUP PORT...",
    run: (call) => call.db.update(getRow(call, "Port_Group", call.args[0]), { ports: portsFrom(call, 1) }),
  },
  "pg-del": { usage: "GROUP", run: (call) => deleteRow(call, "Port_Group") },
  "fwd-group-add": { usage: "[--liveness] GROUP SWITCH VIP VMAC PORT...", run: addForwardingGroup },
  "fwd-group-del": { usage: "[--if-exists] GROUP", run: deleteForwardingGroup },
  "fwd-group-list": { usage: "[SWITCH]", run: listForwardingGroups },
};
