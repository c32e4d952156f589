/** ICMP, ICMPv6 with neighbor discovery, and IGMP. */
import type { IpVersion } from "../address.ts";
import { concatBytes, ipBytes, macBytes } from "../bytes.ts";
import type { Icmp, Igmp, Ip, NeighborDiscovery } from "../layers.ts";
import { HeaderSize, Icmp6Type, IpProto, NdOption } from "../protocols.ts";
import { hex, type Reader } from "./reader.ts";
import { be16, withChecksum } from "./writer.ts";

export function decodeIcmp(reader: Reader, version: IpVersion): void {
  const name = version === 4 ? "ICMP" : "ICMPv6";
  if (!reader.expect(HeaderSize.icmp, name)) return;
  reader.verifyChecksum(name, version === 4 ? undefined : IpProto.icmp6);
  const type = reader.number(`icmp${version}.type`, 1);
  const code = reader.number(`icmp${version}.code`, 1);
  reader.number(`icmp${version}.checksum`, 2, hex);
  const id = reader.number(`icmp${version}.id`, 2);
  reader.layers.icmp = { type, code, id, seq: reader.number(`icmp${version}.seq`, 2) };
  const isNdType = type === Icmp6Type.neighborSolicitation || type === Icmp6Type.neighborAdvertisement;
  if (version === 6 && isNdType && code === 0) decodeNeighborDiscovery(reader);
}

export function encodeIcmp({ type, code = 0, id = 0, seq = 0 }: Icmp, ip: Ip, body: Uint8Array): Uint8Array {
  const message = concatBytes([[type, code, 0, 0], be16(id), be16(seq), body]);
  return ip.src.version === 4 ? withChecksum(message, 2) : withChecksum(message, 2, ip, IpProto.icmp6);
}

/** Options from the first that is not a link-layer address are left as payload. */
function decodeNeighborDiscovery(reader: Reader): void {
  if (!reader.expect(HeaderSize.nd - HeaderSize.icmp, "neighbor discovery")) return;
  const target = reader.ip("nd.target", 6);
  const sourceMac = decodeMacOption(reader, NdOption.sourceMac, "nd.sll");
  const targetMac = decodeMacOption(reader, NdOption.targetMac, "nd.tll");
  reader.layers.nd = { target, sourceMac, targetMac };
}

function decodeMacOption(reader: Reader, type: number, name: string): bigint | undefined {
  const { bytes, at } = reader;
  if (reader.remaining < 8 || bytes[at] !== type || bytes[at + 1] !== 1) return undefined;
  reader.slice("nd.option", 2);
  return reader.mac(name);
}

function encodeMacOption(type: number, mac: bigint | undefined): number[] {
  return mac === undefined ? [] : [type, 1, ...macBytes(mac)];
}

export function encodeNeighborDiscovery(
  { target, sourceMac, targetMac }: NeighborDiscovery,
  rest: Uint8Array,
): Uint8Array {
  const options = [encodeMacOption(NdOption.sourceMac, sourceMac), encodeMacOption(NdOption.targetMac, targetMac)];
  return concatBytes([ipBytes(target), ...options, rest]);
}

export function decodeIgmp(reader: Reader): void {
  if (!reader.expect(8, "IGMP")) return;
  reader.verifyChecksum("IGMP");
  const type = reader.number("igmp.type", 1, hex);
  const maxResponse = reader.number("igmp.max_response", 1);
  reader.number("igmp.checksum", 2, hex);
  reader.layers.igmp = { type, maxResponse, group: reader.ip("igmp.group", 4) };
}

export function encodeIgmp({ type, maxResponse = 0, group }: Igmp, body: Uint8Array): Uint8Array {
  return withChecksum(concatBytes([[type, maxResponse, 0, 0], ipBytes(group), body]), 2);
}
