import { concatBytes, ipBytes, macBytes } from "../bytes.ts";
import type { Arp } from "../layers.ts";
import { HeaderSize } from "../protocols.ts";
import type { Reader } from "./reader.ts";
import { be16 } from "./writer.ts";

const IPV4_OVER_ETHERNET = [0, 1, 8, 0, 6, 4];

export function decodeArp(reader: Reader): void {
  if (!reader.expect(HeaderSize.arp, "ARP")) return;
  const isKnown = IPV4_OVER_ETHERNET.every((byte, index) => reader.bytes[reader.at + index] === byte);
  if (!reader.check(isKnown, "ARP is not for IPv4 over Ethernet")) return;
  reader.slice("arp.format", IPV4_OVER_ETHERNET.length);
  reader.layers.arp = {
    op: reader.number("arp.op", 2),
    sha: reader.mac("arp.sha"),
    spa: reader.ip("arp.spa", 4),
    tha: reader.mac("arp.tha"),
    tpa: reader.ip("arp.tpa", 4),
  };
  reader.end = reader.at;
}

export function encodeArp({ op, sha, spa, tha, tpa }: Arp): Uint8Array {
  return concatBytes([IPV4_OVER_ETHERNET, be16(op), macBytes(sha), ipBytes(spa), macBytes(tha), ipBytes(tpa)]);
}
