import type { Chassis, DatapathBinding, PortBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Interface } from "../../topology/ovsdb/schemas/vswitch.ts";
import type { Bindings } from "./bindings.ts";
import type { Settings } from "./settings.ts";
import type { SouthboundIndex } from "./southbound-index.ts";
import type { Zones } from "./zones.ts";

/** Everything about one chassis that its flows depend on. */
export interface ChassisView {
  readonly index: SouthboundIndex;
  readonly self: Chassis;
  readonly settings: Settings;
  readonly bindings: Bindings;
  /** The integration bridge's interfaces that have an iface-id, whether or not a port has that name. */
  readonly interfaces: ReadonlyMap<string, Interface>;
  readonly datapaths: ReadonlySet<DatapathBinding>;
  /**
   * Those, and the ones that have left since the chassis's settings last changed. That makes OVN recompute, and until
   * then it keeps their connections and what their flows have learned.
   */
  readonly remembered: ReadonlySet<DatapathBinding>;
  readonly tunnels: ReadonlyMap<Chassis, Interface>;
  /** The patch port behind each localnet and l2gateway port that is mapped here. */
  readonly patches: ReadonlyMap<PortBinding, Interface>;
  readonly zones: Zones;
}

export function ofportOf(iface: Interface | undefined): number | undefined {
  return iface?.ofport !== undefined && iface.ofport > 0 ? iface.ofport : undefined;
}

/** The OpenFlow port that a logical port's frames use on this chassis. */
export function localOfport(view: ChassisView, binding: PortBinding): number | undefined {
  return ofportOf(view.bindings.attached.get(binding) ?? view.patches.get(binding));
}

export function mappedLocalnet(view: ChassisView, datapath: DatapathBinding): PortBinding | undefined {
  return view.index.portsOf(datapath).localnets.findLast((binding) => view.patches.has(binding));
}

/** The answer to is_chassis_resident. A gateway port goes by this chassis's own election, not by its row. */
export function isResident(self: Chassis | undefined, bindings: Bindings, binding: PortBinding | undefined): boolean {
  if (!binding || !self) return false;
  return binding.type === "chassisredirect" ? bindings.claimed.has(binding) : binding.chassis === self;
}

/** Whether packets can enter or leave a switch by this port here. Flows about other ports are left out. */
export function isRelated(view: ChassisView, binding: PortBinding): boolean {
  const { type } = binding;
  if (type === "localport") return view.bindings.attached.has(binding);
  const isEverywhere = type === "patch" || type === "vtep";
  return isEverywhere || view.bindings.claimed.has(binding) || view.patches.has(binding);
}
