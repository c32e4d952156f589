import { text, texts } from "../../ovsdb/schema.ts";
import type { PhysicalPort, VtepDb } from "../../ovsdb/schemas/vtep.ts";
import { readChoice, readInteger } from "../arguments.ts";
import type { Commands, Tool } from "../command.ts";
import type { CommandContext } from "../context.ts";
import { formatDatum } from "../generic/format-value.ts";
import { sortedBy } from "../listing.ts";
import { globalRow, remoteCommands } from "../remotes.ts";
import { runTool } from "../tool.ts";
import { getPort, getRow, type NamedTable, namesIn, type VtepCall } from "./lookup.ts";
import { macCommands } from "./macs.ts";

function refuseRepeat(call: VtepCall, name: string): void {
  if (!call.has("--may-exist")) throw call.error(`"${name}" already exists`, name);
}

function addRow(call: VtepCall, table: NamedTable): void {
  const db = call.db.untyped;
  const [name] = call.args;
  if (db.find(table, "name", name)) return refuseRepeat(call, name);
  const row = db.insert(table, { name });
  if (table === "Physical_Switch") db.add(globalRow(call, "Global"), "switches", row);
}

function deleteRow(call: VtepCall, table: NamedTable): void {
  const db = call.db.untyped;
  const [name] = call.args;
  if (call.has("--if-exists") && !db.find(table, "name", name)) return;
  const row = getRow(call, table, name);
  if (table === "Physical_Switch") db.remove(globalRow(call, "Global"), "switches", row);
  db.delete(row);
}

function commandsFor(suffix: string, table: NamedTable): Commands<VtepDb> {
  return {
    [`add-${suffix}`]: { usage: "[--may-exist] NAME", run: (call) => addRow(call, table) },
    [`del-${suffix}`]: { usage: "[--if-exists] NAME", run: (call) => deleteRow(call, table) },
    [`list-${suffix}`]: { usage: "", run: (call) => call.printAll(namesIn(call, table).sort()) },
    [`${suffix}-exists`]: { usage: "NAME", run: (call) => void getRow(call, table, call.args[0]) },
  };
}

function portNames(call: VtepCall): string[] {
  return getRow(call, "Physical_Switch", call.args[0]).ports.map((port) => port.name);
}

function addPort(call: VtepCall): void {
  const [switchName, name] = call.args;
  if (portNames(call).includes(name)) return refuseRepeat(call, name);
  call.db.add(getRow(call, "Physical_Switch", switchName), "ports", call.db.insert("Physical_Port", { name }));
}

function deletePort(call: VtepCall): void {
  const [switchName, name] = call.args;
  if (call.has("--if-exists") && !portNames(call).includes(name)) return;
  call.db.remove(getRow(call, "Physical_Switch", switchName), "ports", getPort(call));
}

function bindVlan(call: VtepCall): void {
  const [, , vlan, name] = call.args;
  const target = name === undefined ? undefined : getRow(call, "Logical_Switch", name);
  call.db.setKey(getPort(call), "vlan_bindings", readInteger(call, "the VLAN", vlan, 0, 4095), target);
}

function bindingsOf(port: PhysicalPort): [vlan: number, name: string][] {
  return sortedBy(port.vlan_bindings, ([vlan]) => vlan).map(([vlan, { name }]) => [vlan, name]);
}

function listBindings(call: VtepCall): void {
  call.printAll(bindingsOf(getPort(call)).map(([vlan, name]) => `${String(vlan).padStart(4, "0")} ${name}`));
}

function setReplicationMode(call: VtepCall): void {
  const replication_mode = readChoice(call, "the mode", call.args[1], ["service_node", "source_node"]);
  call.db.update(getRow(call, "Logical_Switch", call.args[0]), { replication_mode });
}

function getReplicationMode(call: VtepCall): void {
  call.print(getRow(call, "Logical_Switch", call.args[0]).replication_mode ?? "(null)");
}

function show(call: VtepCall): void {
  const quoted = (name: string): string => formatDatum(name, text);
  call.print(globalRow(call, "Global")._uuid);
  call.printAll(call.db.rows("Manager").map(({ target }) => `    Manager ${quoted(target)}`));
  for (const row of call.db.rows("Physical_Switch")) {
    call.print(`    Physical_Switch ${quoted(row.name)}`);
    for (const column of ["management_ips", "tunnel_ips"] as const) {
      if (row[column].length > 0) call.print(`        ${column}: ${formatDatum(row[column], texts)}`);
    }
    for (const port of row.ports) {
      call.print(`        Physical_Port ${quoted(port.name)}\n            vlan_bindings:`);
      call.printAll(bindingsOf(port).map(([vlan, name]) => `                ${vlan}=${quoted(name)}`));
    }
  }
}

const switchCommands: Commands<VtepDb> = {
  show: { usage: "", run: show },
  ...commandsFor("ps", "Physical_Switch"),
  ...commandsFor("ls", "Logical_Switch"),
  ...commandsFor("lr", "Logical_Router"),
  "list-ports": { usage: "PSWITCH", run: (call) => call.printAll(portNames(call).sort()) },
  "add-port": { usage: "[--may-exist] PSWITCH PORT", run: addPort },
  "del-port": { usage: "[--if-exists] PSWITCH PORT", run: deletePort },
  "bind-ls": { usage: "PSWITCH PORT VLAN LSWITCH", run: bindVlan },
  "unbind-ls": { usage: "PSWITCH PORT VLAN", run: bindVlan },
  "list-bindings": { usage: "PSWITCH PORT", run: listBindings },
  "set-replication-mode": { usage: "LSWITCH MODE", run: setReplicationMode },
  "get-replication-mode": { usage: "LSWITCH", run: getReplicationMode },
};

const vtepctl: Tool<VtepDb> = {
  name: "vtepctl",
  commands: [switchCommands, macCommands, remoteCommands({ global: "Global", column: "managers", table: "Manager" })],
};

/** Runs one line of vtep-ctl(8), and returns what it prints. */
export function runVtepctl(db: VtepDb, words: readonly string[], context: CommandContext): string {
  return runTool(vtepctl, db, words, context);
}
