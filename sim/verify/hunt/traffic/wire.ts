import { type IpAddress, parseIp, parseMac } from "../../../../datapath/packet/address.ts";
import type { DatagramLayers, FrameLayers } from "../../../../datapath/packet/layers.ts";
import type { Station } from "../network/cloud.ts";

/** A frame that a station is about to send. */
export interface Outgoing {
  readonly from: Station;
  readonly layers: FrameLayers;
}

export function ip(text: string): IpAddress {
  return parseIp(text) as IpAddress;
}

export function mac(text: string): bigint {
  return parseMac(text) as bigint;
}

export function framed(from: Station, dst: bigint, datagram: DatagramLayers): Outgoing {
  const vlans = from.vlan === undefined ? [] : [{ id: from.vlan }];
  return { from, layers: { ...datagram, eth: { src: mac(from.mac), dst, vlans } } };
}
