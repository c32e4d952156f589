import type { Chassis, DatapathBinding, PortBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Interface } from "../../topology/ovsdb/schemas/vswitch.ts";
import { isActive } from "./high-availability.ts";
import type { SouthboundIndex } from "./southbound-index.ts";

/** The logical ports that live on one chassis. */
export interface Bindings {
  /** The interface behind each VIF, container and localport. A container has one even if it may not be claimed. */
  readonly attached: ReadonlyMap<PortBinding, Interface>;
  /** The ports whose southbound row should name this chassis. */
  readonly claimed: ReadonlySet<PortBinding>;
  /** The datapaths that those ports are on, and those of gateways that this chassis stands by for. */
  readonly datapaths: ReadonlySet<DatapathBinding>;
}

export const NO_BINDINGS: Bindings = { attached: new Map(), claimed: new Set(), datapaths: new Set() };

/** Where the chassis stands in options:requested-chassis: 0 for the main one, more for an extra, -1 if left out. */
export function requestedRank(binding: PortBinding, self: Chassis): number {
  const requested = binding.options.get("requested-chassis");
  return requested ? requested.split(",").findIndex((name) => name === self.name || name === self.hostname) : 0;
}

function isRightVersion(binding: PortBinding, iface: Interface): boolean {
  const version = binding.options.get("iface-id-ver");
  return version === undefined || version === iface.external_ids.get("iface-id-ver");
}

/** Works out which ports belong here, from the interfaces by iface-id and the chassis that BFD can reach. */
export function findBindings(
  index: SouthboundIndex,
  self: Chassis,
  interfaces: ReadonlyMap<string, Interface>,
  reachable: ReadonlySet<string>,
): Bindings {
  const attached = new Map<PortBinding, Interface>();
  const claimed = new Set<PortBinding>();
  const datapaths = new Set<DatapathBinding>();
  const host = (binding: PortBinding, claim: boolean, iface?: Interface): void => {
    if (binding.datapath) datapaths.add(binding.datapath);
    if (claim) claimed.add(binding);
    if (iface) attached.set(binding, iface);
  };
  for (const [name, iface] of interfaces) {
    const binding = index.port(name);
    // A localport works only where something else brings its switch.
    if (binding?.type === "localport" && requestedRank(binding, self) >= 0) attached.set(binding, iface);
    if (binding?.type !== "" || binding.parent_port || !isRightVersion(binding, iface)) continue;
    if (requestedRank(binding, self) >= 0) host(binding, true, iface);
    // A parent's requested-chassis does not bind its containers.
    for (const container of index.sb.findAll("Port_Binding", "parent_port", name)) {
      if (requestedRank(container, self) >= 0) host(container, true, iface);
      else attached.set(container, iface);
    }
  }
  for (const parent of attached.keys()) {
    if (!claimed.has(parent)) continue;
    for (const virtual of index.sb.findAll("Port_Binding", "virtual_parent", parent.logical_port)) {
      if (virtual.type === "virtual") host(virtual, true);
    }
  }
  for (const binding of index.gatewaysOf(self.name)) {
    const elected = binding.type === "chassisredirect" || binding.type === "external";
    host(binding, !elected || isActive(binding.ha_chassis_group, self, reachable));
  }
  return { attached, claimed, datapaths };
}

function release(index: SouthboundIndex, binding: PortBinding, self: Chassis): void {
  if (binding.additional_chassis.includes(self)) index.sb.remove(binding, "additional_chassis", self);
  if (binding.chassis !== self) return;
  index.sb.update(binding, { chassis: undefined, up: false, virtual_parent: undefined });
}

/** Writes the difference between two sets of claims to the southbound database. */
export function writeClaims(index: SouthboundIndex, self: Chassis, before: Bindings, after: Bindings): void {
  const { sb } = index;
  sb.transact(() => {
    for (const binding of before.claimed) {
      if (!after.claimed.has(binding) && !binding._deleted) release(index, binding, self);
    }
    for (const binding of after.claimed) {
      if (binding.type === "" && requestedRank(binding, self) > 0) {
        if (binding.chassis === self) release(index, binding, self);
        sb.add(binding, "additional_chassis", self);
        continue;
      }
      // Two chassis that both want a port would take it from each other for ever. Here the newcomer keeps it.
      if (binding.chassis && binding.chassis !== self && before.claimed.has(binding)) continue;
      if (binding.additional_chassis.includes(self)) sb.remove(binding, "additional_chassis", self);
      if (binding.chassis !== self || !binding.up) sb.update(binding, { chassis: self, up: true });
    }
  });
}
