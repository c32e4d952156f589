import type { Chassis, DatapathBinding, PortBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Bindings } from "./bindings.ts";
import { byPreference } from "./high-availability.ts";
import type { SouthboundIndex } from "./southbound-index.ts";

export function isSwitch({ external_ids }: DatapathBinding): boolean {
  return !external_ids.has("logical-router");
}

/** Whether a packet on this chassis can cross the link without going to a gateway first. */
function crossesHere(index: SouthboundIndex, link: PortBinding, self: Chassis, bindings: Bindings): boolean {
  if (link.type !== "patch") return bindings.claimed.has(link);
  const redirect = index.port(link.options.get("chassis-redirect-port"));
  return redirect?.options.get("always-redirect") !== "true" || byPreference(redirect.ha_chassis_group).includes(self);
}

/** The datapaths that a packet can reach from this chassis's own ports. No others are programmed. */
export function findLocalDatapaths(index: SouthboundIndex, self: Chassis, bindings: Bindings): Set<DatapathBinding> {
  const local = new Set(bindings.datapaths);
  // A set's iterator also visits what is added on the way.
  for (const datapath of local) {
    for (const link of index.portsOf(datapath).links) {
      const peer = index.peerOf(link);
      if (peer?.datapath && crossesHere(index, link, self, bindings)) local.add(peer.datapath);
    }
  }
  return local;
}
