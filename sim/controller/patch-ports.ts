import type { PortBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Bridge, Interface, VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import { addPort } from "../../topology/ovsdb/vswitch-ports.ts";
import type { Settings } from "./settings.ts";

const OWNER_KEYS = ["ovn-localnet-port", "ovn-l2gateway-port"];

/** The bridge that reaches a localnet or l2gateway port's network from this chassis. */
function mappedBridge(db: VswitchDb, settings: Settings, binding: PortBinding): Bridge | undefined {
  const name = settings.bridgeMappings.get(binding.options.get("network_name") ?? "");
  return name === undefined ? undefined : db.find("Bridge", "name", name);
}

/**
 * Joins the integration bridge to the mapped bridge of each of these ports with a pair of patch ports, and removes the
 * pairs of any others. Returns the ends that are on the integration bridge.
 */
export function updatePatchPorts(
  db: VswitchDb,
  integration: Bridge,
  settings: Settings,
  bindings: Iterable<PortBinding>,
): Map<PortBinding, Interface> {
  const patches = new Map<PortBinding, Interface>();
  const kept = new Set<Interface>();
  const ensure = (binding: PortBinding, bridge: Bridge, name: string, peer: string): Interface => {
    const existing = db.find("Port", "name", name);
    for (const home of existing ? [...db.referrers(existing, "Bridge", "ports")] : []) {
      if (existing && home !== bridge) {
        db.remove(home, "ports", existing);
        db.add(bridge, "ports", existing);
      }
    }
    const owner = new Map([[`ovn-${binding.type}-port`, binding.logical_port]]);
    const columns = { type: "patch", options: new Map([["peer", peer]]) };
    const iface = existing?.interfaces[0] ?? addPort(db, bridge, name, columns, owner);
    kept.add(iface);
    return iface;
  };
  db.transact(() => {
    for (const binding of bindings) {
      const physical = mappedBridge(db, settings, binding);
      if (!physical) continue;
      const inner = `patch-${integration.name}-to-${binding.logical_port}`;
      const outer = `patch-${binding.logical_port}-to-${integration.name}`;
      patches.set(binding, ensure(binding, integration, inner, outer));
      ensure(binding, physical, outer, inner);
    }
    for (const bridge of db.rows("Bridge")) {
      const owned = bridge.ports.filter((port) => OWNER_KEYS.some((key) => port.external_ids.has(key)));
      for (const port of owned) if (!kept.has(port.interfaces[0])) db.remove(bridge, "ports", port);
    }
  });
  return patches;
}
