/**
 * Bridges as ovs-vsctl sees them. A fake bridge is a Port row with `fake_bridge` set: it stands for the ports of its
 * parent that have its tag. Rows that a line has orphaned linger until it commits, so look-ups go through references.
 */
import type { Bridge, Interface, OpenVswitch, Port, VswitchDb } from "../../ovsdb/schemas/vswitch.ts";
import type { Call } from "../command.ts";

export type VsctlCall = Call<VswitchDb>;

export interface BridgeView {
  readonly name: string;
  /** For a fake bridge, its parent. */
  readonly row: Bridge;
  readonly fake?: Port | undefined;
}

export function rootOf(db: VswitchDb): OpenVswitch {
  return db.first("Open_vSwitch") ?? db.insert("Open_vSwitch", {});
}

function isFakeBridge(port: Port): boolean {
  return port.fake_bridge && port.tag !== undefined;
}

export function fakeBridges(db: VswitchDb, row: Bridge): BridgeView[] {
  const ports = db
    .findAll("Port", "fake_bridge", true)
    .filter((port) => isFakeBridge(port) && parentOf(db, port) === row);
  return ports.map((fake) => ({ name: fake.name, row, fake }));
}

export function allBridges(db: VswitchDb): BridgeView[] {
  return rootOf(db).bridges.flatMap((row) => [{ name: row.name, row }, ...fakeBridges(db, row)]);
}

export function findBridge(db: VswitchDb, name: string): BridgeView | undefined {
  return allBridges(db).find((bridge) => bridge.name === name);
}

export function getBridge(call: VsctlCall, name: string = call.args[0]): BridgeView {
  const bridge = findBridge(call.db, name);
  if (bridge) return bridge;
  throw call.unknown(
    "bridge",
    name,
    allBridges(call.db).map((known) => known.name),
  );
}

function parentOf(db: VswitchDb, port: Port): Bridge | undefined {
  return db.referrers(port, "Bridge", "ports").find((row) => rootOf(db).bridges.includes(row));
}

export function bridgeOf(db: VswitchDb, port: Port): BridgeView | undefined {
  const row = parentOf(db, port);
  return row && (fakeBridges(db, row).find(({ fake }) => fake?.tag === port.tag) ?? { name: row.name, row });
}

/** With the one that has the bridge's own name. */
export function portsOf(db: VswitchDb, { row, name }: BridgeView): Port[] {
  return row.ports.filter((port) => bridgeOf(db, port)?.name === name);
}

export function findPort(db: VswitchDb, name: string): Port | undefined {
  return db.findAll("Port", "name", name).find((port) => parentOf(db, port));
}

export function portOf(db: VswitchDb, iface: Interface): Port | undefined {
  return db.referrers(iface, "Port", "interfaces").find((port) => parentOf(db, port));
}

export function findInterface(db: VswitchDb, name: string): Interface | undefined {
  return db.findAll("Interface", "name", name).find((iface) => portOf(db, iface));
}

export function unknownRow(call: VsctlCall, table: "Port" | "Interface", name: string): Error {
  return call.unknown(
    table.toLowerCase(),
    name,
    call.db.rows(table).map((row) => row.name),
  );
}

/** Bridges, ports and interfaces share one set of names. */
export function checkNameIsFree(call: VsctlCall, name: string): void {
  const { db } = call;
  if (name === "") throw call.error("a name cannot be empty", name);
  if (findBridge(db, name)) throw call.error(`a bridge named ${name} already exists`, name, "--may-exist allows that.");
  const iface = findInterface(db, name);
  const port = findPort(db, name) ?? (iface && portOf(db, iface));
  if (!port) return;
  const what = port.name === name ? "a port" : "an interface";
  throw call.error(`${what} named ${name} already exists on bridge ${bridgeOf(db, port)?.name}`, name);
}

/** Deleting the rows at once frees their names for the rest of the line. */
export function removePort(db: VswitchDb, bridge: Bridge, port: Port): void {
  db.remove(bridge, "ports", port);
  for (const iface of port.interfaces) db.delete(iface);
  db.delete(port);
}
