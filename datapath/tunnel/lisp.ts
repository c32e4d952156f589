/** LISP (RFC 6830) carries IP without Ethernet. Its header takes the place of the frame's last eight header bytes. */
import { concatBytes } from "../packet/bytes.ts";
import { be16 } from "../packet/headers/writer.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { EthType, HeaderSize } from "../packet/protocols.ts";
import type { Outer } from "./outer.ts";

export const LISP_PORT = 4341;
const SIZE = 8;
const HAS_INSTANCE = 0x08;
/** What a packet gets when it comes out: Open vSwitch's choice of a destination, and no source. */
const MADE_UP_MACS = [0x02, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

/** The underlay frame for an IP packet. */
export function wrapInLisp({ data, l3, end }: Packet, outer: Outer): Uint8Array {
  const at = outer.size + HeaderSize.udp;
  const frame = concatBytes([new Uint8Array(at + SIZE), data.subarray(l3, end)]);
  const view = new DataView(frame.buffer);
  view.setUint8(at, HAS_INSTANCE);
  view.setInt32(at + 4, (outer.keyLow << 8) | 1);
  outer.writeUdp(view, 0, frame.length);
  return frame;
}

/** Writes an Ethernet header over the tunnel's own. Returns where that starts, or -1. */
export function readLisp({ data, view, key, l4, end }: Packet): number {
  const at = l4 + HeaderSize.udp;
  const version = at + SIZE < end ? data[at + SIZE] >> 4 : 0;
  if (version !== 4 && version !== 6) return -1;
  if (data[at] & HAS_INSTANCE) key[Word.tunId + 1] = view.getInt32(at + 4) >>> 8;
  const inner = at + SIZE - HeaderSize.ethernet;
  data.set([...MADE_UP_MACS, ...be16(version === 4 ? EthType.ipv4 : EthType.ipv6)], inner);
  return inner;
}
