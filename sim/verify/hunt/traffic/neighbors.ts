/** ARP and neighbour discovery. */
import { BROADCAST_MAC, type IpAddress, multicastMac, solicitedNode } from "../../../../datapath/packet/address.ts";
import { Icmp6Type } from "../../../../datapath/packet/protocols.ts";
import type { Station } from "../network/cloud.ts";
import { framed, ip, mac, type Outgoing } from "./wire.ts";

const ALL_NODES = ip("ff02::1");
const AdvertisementFlag = { solicited: 0x4000, override: 0x2000 };

export function solicitation(from: Station, target: IpAddress): Outgoing {
  const [sha, src] = [mac(from.mac), ip(from.ips[target.version])];
  if (target.version === 4) return framed(from, BROADCAST_MAC, { arp: { op: 1, sha, spa: src, tha: 0n, tpa: target } });
  const dst = solicitedNode(target);
  const icmp = { type: Icmp6Type.neighborSolicitation };
  return framed(from, multicastMac(dst), { ip: { src, dst, ttl: 255 }, icmp, nd: { target, sourceMac: sha } });
}

/** With no asker, it goes to everybody. */
export function advertisement(from: Station, own: IpAddress, asker?: { mac: bigint; ip: IpAddress }): Outgoing {
  const sha = mac(from.mac);
  if (own.version === 4) {
    const tha = asker?.mac ?? BROADCAST_MAC;
    return framed(from, tha, { arp: { op: 2, sha, spa: own, tha, tpa: asker?.ip ?? own } });
  }
  const flags = AdvertisementFlag.override | (asker ? AdvertisementFlag.solicited : 0);
  return framed(from, asker?.mac ?? multicastMac(ALL_NODES), {
    ip: { src: own, dst: asker?.ip ?? ALL_NODES, ttl: 255 },
    icmp: { type: Icmp6Type.neighborAdvertisement, id: flags },
    nd: { target: own, targetMac: sha },
  });
}
