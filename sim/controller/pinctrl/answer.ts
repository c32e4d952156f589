/** Puts a DHCP, DNS or router answer in its request's place, with the slips that OVN makes on unusual requests. */
import { pseudoHeaderSum, storeChecksum } from "../../../datapath/packet/checksum.ts";
import { encodeFrame } from "../../../datapath/packet/codec.ts";
import type { FrameLayers } from "../../../datapath/packet/layers.ts";
import type { Packet } from "../../../datapath/packet/packet.ts";
import { HeaderSize } from "../../../datapath/packet/protocols.ts";

const At = { ipv4Checksum: 10, ipv6Length: 4, ipv6NextHeader: 6, udpChecksum: 6, icmpChecksum: 2 } as const;

/** An answer keeps its request's IPv4 options or IPv6 extension headers, but OVN reckons without them. */
export function replaceWithAnswer(packet: Packet, layers: FrameLayers): void {
  packet.replaceFrame(encodeFrame(layers));
  const { view, l3, l4, end } = packet;
  if (layers.ip?.options?.length) storeChecksum(view, l3 + At.ipv4Checksum, l3, l3 + HeaderSize.ipv4);
  if (!layers.ip?.extensions?.length) return;
  view.setUint16(l3 + At.ipv6Length, end - l4);
  const pseudoHeader = pseudoHeaderSum(view, l3, true, view.getUint8(l3 + At.ipv6NextHeader), end - l4);
  storeChecksum(view, l4 + (layers.udp ? At.udpChecksum : At.icmpChecksum), l4, end, pseudoHeader);
  packet.replaceFrame(Uint8Array.from(packet.frame));
}
