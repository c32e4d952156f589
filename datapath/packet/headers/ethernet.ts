import { concatBytes, macBytes, read16 } from "../bytes.ts";
import { SMALLEST_ETHERTYPE, snapType } from "../extract.ts";
import type { Ethernet, VlanTag } from "../layers.ts";
import { EthType, HeaderSize, isVlanType } from "../protocols.ts";
import { hex, type Reader } from "./reader.ts";
import { be16 } from "./writer.ts";

const LLC_AND_NULL_OUI = [0xaa, 0xaa, 0x03, 0, 0, 0];

function formatTci(tci: number): string {
  return `${tci & 0xfff}${tci >> 13 ? `, priority ${tci >> 13}` : ""}${tci & 0x1000 ? ", drop eligible" : ""}`;
}

export function decodeEthernet(reader: Reader): void {
  if (!reader.expect(HeaderSize.ethernet, "Ethernet")) return;
  const dst = reader.mac("eth.dst");
  const src = reader.mac("eth.src");
  const vlans: VlanTag[] = [];
  while (isVlanType(read16(reader.bytes, reader.at)) && reader.expect(HeaderSize.vlan + 2, "VLAN")) {
    const tpid = reader.number("vlan.tpid", 2, hex);
    const tci = reader.number("vlan.tci", 2, formatTci);
    vlans.push({ id: tci & 0xfff, priority: tci >> 13, dropEligible: (tci & 0x1000) !== 0, tpid });
  }
  const snap = snapType(reader.view, reader.at + 2, reader.end) !== EthType.none;
  if (snap && read16(reader.bytes, reader.at) < SMALLEST_ETHERTYPE) {
    reader.number("eth.length", 2);
    reader.slice("eth.snap", LLC_AND_NULL_OUI.length);
    reader.layers.eth = { src, dst, vlans, snap, type: reader.number("eth.type", 2, hex) };
  } else reader.layers.eth = { src, dst, vlans, type: reader.number("eth.type", 2, hex) };
}

function encodeTag({ id, priority = 0, dropEligible, tpid = EthType.vlan }: VlanTag): number[] {
  return [...be16(tpid), ...be16((priority << 13) | (dropEligible ? 0x1000 : 0) | id)];
}

export function encodeEthernet({ src, dst, vlans = [], snap }: Ethernet, type: number, body: Uint8Array): Uint8Array {
  const framing = snap ? [...be16(body.length + 8), ...LLC_AND_NULL_OUI] : [];
  return concatBytes([macBytes(dst), macBytes(src), vlans.flatMap(encodeTag), framing, be16(type), body]);
}
