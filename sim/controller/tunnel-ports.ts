import type { Chassis, Encap, SouthboundDb } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Bridge, Interface, Port, VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import { addPort } from "../../topology/ovsdb/vswitch-ports.ts";

const PREFERRED_ENCAPS = ["geneve", "stt", "vxlan"];
const OWNER_KEY = "ovn-chassis-id";
const NO_BFD: ReadonlyMap<string, string> = new Map();

/** NB_Global options that tune BFD, and the Interface keys that they become. */
const BFD_OPTIONS = new Map([
  ["bfd-min-rx", "min_rx"],
  ["bfd-decay-min-rx", "decay_min_rx"],
  ["bfd-min-tx", "min_tx"],
  ["bfd-mult", "mult"],
]);

export function isVtep({ other_config }: Chassis): boolean {
  return other_config.get("is-vtep") === "true";
}

function sharesTransportZone(a: Chassis, b: Chassis): boolean {
  if (a.transport_zones.length + b.transport_zones.length === 0) return true;
  return a.transport_zones.some((zone) => b.transport_zones.includes(zone));
}

/** The best encapsulation of the remote chassis's that this one has too. */
function commonEncap(self: Chassis, remote: Chassis): Encap | undefined {
  if (!sharesTransportZone(self, remote)) return undefined;
  for (const type of PREFERRED_ENCAPS) {
    const encap = remote.encaps.find((row) => row.type === type);
    if (encap && self.encaps.some((row) => row.type === type)) return encap;
  }
  return undefined;
}

function bfdSettings(sb: SouthboundDb): Map<string, string> {
  const settings = new Map([
    ["enable", "true"],
    ["check_tnl_key", "true"],
  ]);
  for (const [option, key] of BFD_OPTIONS) {
    const value = sb.first("SB_Global")?.options.get(option);
    if (value !== undefined) settings.set(key, value);
  }
  return settings;
}

function freeName(db: VswitchDb, chassis: string): string {
  for (let number = 0; ; number++) {
    const name = `ovn-${chassis.slice(0, 6)}-${number.toString(16)}`;
    if (!db.find("Interface", "name", name) && !db.find("Port", "name", name)) return name;
  }
}

function ownedPorts(bridge: Bridge): Map<string, Port> {
  const ports = new Map<string, Port>();
  for (const port of bridge.ports) {
    const id = port.external_ids.get(OWNER_KEY);
    if (id !== undefined) ports.set(id, port);
  }
  return ports;
}

/** Keeps a tunnel port to every other chassis on the integration bridge, and returns their interfaces. */
export function updateTunnelPorts(
  db: VswitchDb,
  bridge: Bridge,
  sb: SouthboundDb,
  self: Chassis,
  bfdPeers: ReadonlySet<string> | undefined,
): Map<Chassis, Interface> {
  const tunnels = new Map<Chassis, Interface>();
  const unused = ownedPorts(bridge);
  const watched = bfdSettings(sb);
  db.transact(() => {
    for (const remote of sb.rows("Chassis")) {
      const encap = remote === self ? undefined : commonEncap(self, remote);
      if (!encap) continue;
      const id = `${remote.name}@${encap.ip}`;
      const options = new Map([
        ["key", "flow"],
        ["remote_ip", encap.ip],
      ]);
      for (const key of ["csum", "dst_port"]) {
        const value = encap.options.get(key);
        if (value !== undefined) options.set(key, value);
      }
      const columns = { type: encap.type, options, bfd: bfdPeers?.has(remote.name) ? watched : NO_BFD };
      const existing = unused.get(id)?.interfaces[0];
      unused.delete(id);
      if (existing) db.update(existing, columns);
      const owner = new Map([[OWNER_KEY, id]]);
      tunnels.set(remote, existing ?? addPort(db, bridge, freeName(db, remote.name), columns, owner));
    }
    for (const port of unused.values()) db.remove(bridge, "ports", port);
  });
  return tunnels;
}

export function removeTunnelPorts(db: VswitchDb, bridge: Bridge): void {
  db.transact(() => {
    for (const port of ownedPorts(bridge).values()) db.remove(bridge, "ports", port);
  });
}

/** The chassis at the far end of each tunnel whose BFD session is up. */
export function reachableChassis(tunnels: ReadonlyMap<Chassis, Interface>): Set<string> {
  const reachable = new Set<string>();
  for (const [chassis, iface] of tunnels) {
    if (iface.bfd.get("enable") === "true" && iface.bfd_status.get("state") === "up") reachable.add(chassis.name);
  }
  return reachable;
}
