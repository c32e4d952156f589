import { formatIp, type IpAddress } from "../../datapath/packet/address.ts";
import { type Branch, type Lookup, lookupsOf } from "./branches.ts";
import { dropAt } from "./endings.ts";
import { type Explanation, missingMapping } from "./misses.ts";
import type { Drop } from "./model.ts";
import { datapathName, fileAndLine, isMulticastKey, type Names, portKeyOf } from "./names.ts";

const CODE = "neighbor-unanswered";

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
  const question = `nobody answers the ${protocol} of ${router ? datapathName(router) : sender} for ${formatIp(target)}`;
  const flooded = flooder && names.datapathOf(flooder.key);
  const { reason, source }: Explanation = virtualAddress(target, question, names) ??
    (flooded && missingMapping(flooder.place.host, flooded, names)) ?? { reason: { code: CODE, text: question } };
  const lookup = holder ?? flooder;
  if (!lookup) return { stage: "guest", code: reason.code, reason: reason.text, source };
  return { ...dropAt(lookup, reason, names), source };
}

function virtualAddress(target: IpAddress, question: string, names: Names): Explanation | undefined {
  const address = formatIp(target);
  const isVip = (vip: string): boolean =>
    vip === address || vip.startsWith(target.version === 4 ? `${address}:` : `[${address}]`);
  const balancer = names.network.nb.rows("Load_Balancer").find(({ vips }) => [...vips.keys()].some(isVip));
  if (!balancer) return undefined;
  const text = `${question}: it is a VIP of ${balancer.name || "a load balancer"}, and only a router answers for a VIP`;
  return { reason: { code: CODE, text }, source: fileAndLine(balancer._source) };
}
