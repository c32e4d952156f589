import type { Port, VswitchDb } from "../../ovsdb/schemas/vswitch.ts";
import type { Commands } from "../command.ts";
import type { GenericCall } from "../generic/names.ts";
import { setColumns } from "../generic/write.ts";
import {
  bridgeOf,
  checkNameIsFree,
  findBridge,
  findInterface,
  findPort,
  getBridge,
  portOf,
  portsOf,
  removePort,
  unknownRow,
  type VsctlCall,
} from "./bridge-view.ts";

function createPort(call: VsctlCall, interfaceNames: readonly string[], settings: readonly string[]): void {
  const { db } = call;
  const [bridgeName, name] = call.args;
  const existing = call.has("--may-exist") ? findPort(db, name) : undefined;
  if (existing) return checkSamePort(call, existing, interfaceNames);
  const { row, fake } = getBridge(call, bridgeName);
  for (const taken of new Set([name, ...interfaceNames])) checkNameIsFree(call, taken);
  const interfaces = interfaceNames.map((ifaceName) => db.insert("Interface", { name: ifaceName }));
  const port = db.insert("Port", { name, interfaces, tag: fake?.tag, bond_fake_iface: call.has("--fake-iface") });
  setColumns(call as unknown as GenericCall, port, settings);
  db.add(row, "ports", port);
}

function checkSamePort(call: VsctlCall, port: Port, interfaceNames: readonly string[]): void {
  const owner = bridgeOf(call.db, port)?.name;
  if (owner !== call.args[0]) throw call.error(`${port.name} exists, but on bridge ${owner}`, port.name);
  const actual = port.interfaces
    .map(({ name }) => name)
    .sort()
    .join(", ");
  if (actual !== interfaceNames.toSorted().join(", "))
    throw call.error(`${port.name} exists, but has the interfaces ${actual}`, port.name);
}

function addBond(call: VsctlCall): void {
  const rest = call.args.slice(2);
  const firstSetting = rest.findIndex((word) => word.includes("="));
  const count = firstSetting < 0 ? rest.length : firstSetting;
  if (count < 2) throw call.error("a bond needs at least 2 interfaces");
  createPort(call, rest.slice(0, count), rest.slice(count));
}

function getPort(call: VsctlCall, name: string): Port {
  const port = findPort(call.db, name);
  if (!port) throw unknownRow(call, "Port", name);
  return port;
}

function portWithInterface(db: VswitchDb, name: string): Port | undefined {
  const iface = findInterface(db, name);
  return iface && portOf(db, iface);
}

function deletePort(call: VsctlCall): void {
  const { db, args } = call;
  const name = args[args.length - 1];
  if (findBridge(db, name)) {
    if (call.has("--if-exists")) return;
    throw call.error(`${name} is a bridge's own port`, name, "Delete the bridge, with del-br.");
  }
  const port = findPort(db, name) ?? (call.has("--with-iface") ? portWithInterface(db, name) : undefined);
  const owner = port && bridgeOf(db, port);
  if (!port || !owner) {
    if (call.has("--if-exists")) return;
    throw unknownRow(call, "Port", name);
  }
  if (args.length === 2 && getBridge(call).name !== owner.name)
    throw call.error(`${name} is on bridge ${owner.name}`, name);
  removePort(db, owner.row, port);
}

function addBondInterface(call: VsctlCall): void {
  const [bondName, name] = call.args;
  const bond = getPort(call, bondName);
  if (call.has("--may-exist") && portWithInterface(call.db, name) === bond) return;
  checkNameIsFree(call, name);
  call.db.add(bond, "interfaces", call.db.insert("Interface", { name }));
}

function deleteBondInterface(call: VsctlCall): void {
  const { db, args } = call;
  const name = args[args.length - 1];
  const iface = findInterface(db, name);
  const bond = iface && portOf(db, iface);
  if (!iface || !bond) {
    if (call.has("--if-exists")) return;
    throw unknownRow(call, "Interface", name);
  }
  if (args.length === 2 && getPort(call, args[0]) !== bond)
    throw call.error(`${name} belongs to port ${bond.name}`, name);
  if (bond.interfaces.length === 1)
    throw call.error(`${name} is the last interface of its port`, name, "Use del-port.");
  db.remove(bond, "interfaces", iface);
}

/** The bridge's own port and interface are not listed. */
function listNames(call: VsctlCall, rowsOf: (port: Port) => readonly { readonly name: string }[]): void {
  const bridge = getBridge(call);
  const names = portsOf(call.db, bridge)
    .flatMap(rowsOf)
    .map(({ name }) => name);
  call.printAll(names.filter((name) => name !== bridge.name).sort());
}

function printBridge(call: VsctlCall, table: "Port" | "Interface", port: Port | undefined): void {
  const owner = port && bridgeOf(call.db, port);
  if (!owner || owner.name === call.args[0]) throw unknownRow(call, table, call.args[0]);
  call.print(owner.name);
}

export const portCommands: Commands<VswitchDb> = {
  "add-port": {
    usage: "[--may-exist] BRIDGE PORT [COLUMN=VALUE]...",
    run: (call) => createPort(call, [call.args[1]], call.args.slice(2)),
  },
  "add-bond": { usage: "[--may-exist] [--fake-iface] BRIDGE PORT IFACE... [COLUMN=VALUE]...", run: addBond },
  "del-port": { usage: "[--if-exists] [--with-iface] BRIDGE|PORT [PORT]", run: deletePort },
  "add-bond-iface": { usage: "[--may-exist] BOND IFACE", run: addBondInterface },
  "del-bond-iface": { usage: "[--if-exists] BOND|IFACE [IFACE]", run: deleteBondInterface },
  "list-ports": { usage: "BRIDGE", run: (call) => listNames(call, (port) => [port]) },
  "list-ifaces": { usage: "BRIDGE", run: (call) => listNames(call, (port) => port.interfaces) },
  "port-to-br": { usage: "PORT", run: (call) => printBridge(call, "Port", findPort(call.db, call.args[0])) },
  "iface-to-br": {
    usage: "IFACE",
    run: (call) => printBridge(call, "Interface", portWithInterface(call.db, call.args[0])),
  },
};
