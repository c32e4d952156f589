/** ARP and neighbor discovery packets, made from the packet that calls for them. */
import { linkLocal, multicastMac, solicitedNode } from "../../../datapath/packet/address.ts";
import type { DecodedFrame } from "../../../datapath/packet/layers.ts";
import { ArpOp, Icmp6Type } from "../../../datapath/packet/protocols.ts";
import type { Outcome } from "./outcome.ts";

const AdvertisementFlag = { router: 0x8000, solicited: 0x4000, override: 0x2000 } as const;

export function arpRequest({ eth, ip }: DecodedFrame): Outcome {
  if (!eth || ip?.src.version !== 4) return { refusal: "it is not IPv4" };
  const arp = { op: ArpOp.request, sha: eth.src, spa: ip.src, tha: 0n, tpa: ip.dst };
  return { name: "an ARP packet", layers: { eth: { src: eth.src, dst: eth.dst, vlans: eth.vlans }, arp } };
}

export function neighborSolicitation({ eth, ip }: DecodedFrame): Outcome {
  if (!eth || ip?.src.version !== 6) return { refusal: "it is not IPv6" };
  const group = solicitedNode(ip.dst);
  const layers = {
    eth: { src: eth.src, dst: multicastMac(group) },
    ip: { src: linkLocal(eth.src), dst: group, ttl: 255 },
    icmp: { type: Icmp6Type.neighborSolicitation },
    nd: { target: ip.dst, sourceMac: eth.src },
  };
  return { name: "a neighbor solicitation", layers };
}

export function neighborAdvertisement({ eth, ip, nd }: DecodedFrame, isRouter: boolean): Outcome {
  if (!eth || !ip || !nd) return { refusal: "it is not a neighbor solicitation" };
  const flags = AdvertisementFlag.solicited | AdvertisementFlag.override | (isRouter ? AdvertisementFlag.router : 0);
  const layers = {
    eth: { src: eth.dst, dst: eth.src },
    ip: { src: nd.target, dst: ip.src, ttl: 255 },
    icmp: { type: Icmp6Type.neighborAdvertisement, id: flags },
    nd: { target: nd.target, targetMac: eth.dst },
  };
  return { name: "a neighbor advertisement", layers };
}
