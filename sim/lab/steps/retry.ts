import { formatIp, type IpAddress } from "../../../datapath/packet/address.ts";
import type { NorthboundDb } from "../../../topology/ovsdb/schemas/northbound.ts";
import { readEndpoint } from "../../northd/model/load-balancer.ts";

/**
 * Whether a client that heard nothing should try once more. Guests do not retransmit, because nothing is lost by
 * chance. But OVN uses up a new client's first packet to a VIP with affinity, and a real client would hardly notice.
 */
export function deservesRetry(remote: IpAddress, nb: NorthboundDb): boolean {
  const address = formatIp(remote);
  return nb
    .rows("Load_Balancer")
    .some(
      ({ options, vips }) =>
        options.has("affinity_timeout") && [...vips.keys()].some((vip) => readEndpoint(vip)?.ip.text === address),
    );
}
