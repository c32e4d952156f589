import type { Lookup } from "../../datapath/bridge/trace.ts";
import { formatIp, type IpAddress } from "../../datapath/packet/address.ts";
import { Word } from "../../datapath/packet/key.ts";
import { Packet } from "../../datapath/packet/packet.ts";
import { type Branch, lookupsOf } from "./branches.ts";
import { dropAt } from "./endings.ts";
import { missingMapping } from "./misses.ts";
import type { Drop } from "./model.ts";
import { datapathName, isMulticastKey, type Names, portKeyOf } from "./names.ts";

const ROUTES = ["Logical_Router_Static_Route", "Logical_Router_Policy", "Logical_Router_Port"];

/**
 * The drop for an ARP request or neighbor solicitation that went everywhere it could, and that nobody answered.
 * `holder` is the lookup at which a router held a packet in order to ask. Without it, the guest `sender` asked.
 */
export function unanswered(
  target: IpAddress,
  sender: string,
  branches: readonly Branch[],
  holder: Lookup | undefined,
  names: Names,
): Drop {
  const lookups = lookupsOf(branches[0]).filter((lookup) => names.isOvn(lookup));
  const floodedAt = lookups.findIndex(({ key }) => isMulticastKey(portKeyOf(key, "outport")));
  const flooder = floodedAt > 0 ? lookups[floodedAt - 1] : undefined;
  const router = holder && names.datapathOf(holder.key);
  const protocol = target.version === 4 ? "ARP request" : "neighbor solicitation";
  const vlan = commonVlan(branches);
  const nobody = vlan === 0 ? "nobody" : `nobody on VLAN ${vlan}`;
  const question = `${nobody} answers the ${protocol} of ${router ? datapathName(router) : sender} for ${formatIp(target)}`;
  const flooded = flooder && names.datapathOf(flooder.key);
  const missing = flooded && missingMapping(flooder.place.host, flooded, names);
  const reason = missing?.reason ?? { code: "neighbor-unanswered", text: question };
  const lookup = holder ?? flooder;
  if (!lookup) return { stage: "guest", code: reason.code, reason: reason.text };
  const drop = dropAt(lookup, reason, names);
  // A router asks because a route says so.
  const steering = holder ? lookups.slice(0, lookups.indexOf(holder)) : [];
  const route = steering.findLast(({ flow }) => ROUTES.includes(names.cause(flow)?.table ?? ""));
  return { ...drop, source: missing?.source ?? names.cause(route?.flow)?.source ?? drop.source };
}

/** The VLAN on which the question reached every machine that it reached, or 0. */
function commonVlan(branches: readonly Branch[]): number {
  const frames = branches.flat().flatMap(({ event }) => (event.kind === "deliver" ? [event.frame] : []));
  const vlans = new Set(frames.map((frame) => Packet.from(frame).key[Word.vlanTci] & 0xfff));
  return vlans.size === 1 ? [...vlans][0] : 0;
}
