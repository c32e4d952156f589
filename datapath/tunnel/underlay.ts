/** The underlay is one Ethernet segment on which nobody needs ARP, because MACs follow from IP addresses. */
import type { IpAddress } from "../packet/address.ts";
import { read16, read32, toWords } from "../packet/bytes.ts";
import { EthType, HeaderSize } from "../packet/protocols.ts";

/** The largest IP datagram that STT sends. The other tunnels send whatever they are given. */
export const UNDERLAY_MTU = 1500;

/** A locally administered prefix. The other four bytes of a MAC are the last four of the IP address. */
export const UNDERLAY_MAC_PREFIX = 0x0200;

export function underlayMac({ value }: IpAddress): bigint {
  return (BigInt(UNDERLAY_MAC_PREFIX) << 32n) | (value & 0xffff_ffffn);
}

/** Names an address in a Map. For IPv4 it is a number, so that routing a frame allocates nothing. */
type UnderlayId = number | string;

export function underlayId({ version, value }: IpAddress): UnderlayId {
  return version === 4 ? Number(value) | 0 : toWords(value, 4).join();
}

/** The `underlayId` of the address that a tunnel's frame is for. */
export function underlayDestination(frame: Uint8Array): UnderlayId {
  if (read16(frame, 12) !== EthType.ipv6) return read32(frame, HeaderSize.ethernet + 16);
  return [24, 28, 32, 36].map((offset) => read32(frame, HeaderSize.ethernet + offset)).join();
}
