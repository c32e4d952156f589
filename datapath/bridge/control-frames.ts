import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { HeaderSize } from "../packet/protocols.ts";

/** What follows a frame's Ethernet header and its tag. */
export function payloadOf({ frame, key }: Packet): Uint8Array {
  return frame.subarray(HeaderSize.ethernet + (key[Word.vlanTci] === 0 ? 0 : HeaderSize.vlan));
}

/** `mac` is a 48-bit number. */
export function isAddressedTo({ key }: Packet, mac: number): boolean {
  return key[Word.ethDst] * 2 ** 32 + (key[Word.ethDst + 1] >>> 0) === mac;
}
