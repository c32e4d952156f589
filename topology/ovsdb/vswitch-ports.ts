import type { Bridge, Interface, VswitchDb } from "./schemas/vswitch.ts";

type InterfaceColumns = Partial<Pick<Interface, "type" | "options" | "external_ids" | "bfd">>;

/** Adds a port with one interface of the same name. Call it inside a transaction. */
export function addPort(
  db: VswitchDb,
  bridge: Bridge,
  name: string,
  columns: InterfaceColumns = {},
  portIds?: ReadonlyMap<string, string>,
): Interface {
  const iface = db.insert("Interface", { name, ...columns });
  const interfaces = [iface];
  db.add(
    bridge,
    "ports",
    db.insert("Port", portIds ? { name, interfaces, external_ids: portIds } : { name, interfaces }),
  );
  return iface;
}

/** Finds a bridge, or adds it with its internal port. */
export function ensureBridge(db: VswitchDb, name: string, columns: Partial<Pick<Bridge, "fail_mode">> = {}): Bridge {
  return (
    db.find("Bridge", "name", name) ??
    db.transact(() => {
      const bridge = db.insert("Bridge", { name, ...columns });
      addPort(db, bridge, name, { type: "internal" });
      db.add(db.first("Open_vSwitch") ?? db.insert("Open_vSwitch", {}), "bridges", bridge);
      return bridge;
    })
  );
}
