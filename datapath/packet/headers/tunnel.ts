/** Geneve, VXLAN, GRE and STT headers. One that carries neither Ethernet nor, in Geneve, IP is left unread. */
import { concatBytes, read16, writeBig } from "../bytes.ts";
import type { GeneveOption, TunnelHeader } from "../layers.ts";
import { EthType, Geneve, Gre, Stt, Vxlan } from "../protocols.ts";
import { hex, type Reader } from "./reader.ts";
import { be16, be32, padded, withChecksum } from "./writer.ts";

export function decodeGeneve(reader: Reader): void {
  const { bytes, at } = reader;
  const protocol = read16(bytes, at + 2);
  const isIp = protocol === EthType.ipv4 || protocol === EthType.ipv6;
  if (reader.remaining < Geneve.size || bytes[at] >> 6 !== 0 || (protocol !== EthType.bridged && !isIp)) return;
  const size = Geneve.size + bytes[at] * 4;
  if (!reader.expect(size, "Geneve")) return;
  reader.number("geneve.length", 1);
  const oam = (reader.number("geneve.flags", 1, hex) & Geneve.oam) !== 0;
  reader.number("geneve.proto", 2, hex);
  const key = BigInt(reader.number("geneve.vni", 3));
  reader.number("geneve.reserved", 1);
  const options = decodeGeneveOptions(reader, at + size);
  reader.layers.tunnel = { type: "geneve", key, oam, options, ...(isIp ? { protocol } : {}) };
}

function decodeGeneveOptions(reader: Reader, end: number): GeneveOption[] {
  const options: GeneveOption[] = [];
  while (reader.at < end) {
    const size = (reader.bytes[reader.at + 3] & 0x1f) * 4;
    if (!reader.check(reader.at + 4 + size <= end, "bad Geneve option length")) break;
    const optionClass = reader.number("geneve.option.class", 2, hex);
    const type = reader.number("geneve.option.type", 1, hex);
    reader.number("geneve.option.length", 1);
    options.push({ optionClass, type, data: reader.slice("geneve.option.data", size) });
  }
  reader.slice("geneve.options", end - reader.at);
  return options;
}

export function decodeVxlan(reader: Reader): void {
  if (reader.remaining < Vxlan.size || !(reader.bytes[reader.at] & Vxlan.hasVni)) return;
  const hasPolicy = reader.number("vxlan.flags", 1, hex) & Vxlan.hasPolicy;
  const gbp = { flags: reader.number("vxlan.gbp_flags", 1, hex), id: reader.number("vxlan.gbp_id", 2) };
  reader.layers.tunnel = { type: "vxlan", key: BigInt(reader.number("vxlan.vni", 3)), ...(hasPolicy ? { gbp } : {}) };
  reader.number("vxlan.reserved", 1);
}

export function decodeGre(reader: Reader): void {
  const { bytes, at } = reader;
  if (reader.remaining < Gre.size || read16(bytes, at + 2) !== EthType.bridged) return;
  const flags = read16(bytes, at);
  const words = [Gre.hasChecksum, Gre.hasKey, Gre.hasSequence].filter((flag) => flags & flag).length;
  if (!reader.expect(Gre.size + 4 * words, "GRE")) return;
  const checksum = (flags & Gre.hasChecksum) !== 0;
  if (checksum) reader.verifyChecksum("GRE");
  reader.number("gre.flags", 2, hex);
  reader.number("gre.proto", 2, hex);
  if (checksum) reader.number("gre.checksum", 4, (word) => hex(word >>> 16));
  const key = flags & Gre.hasKey ? BigInt(reader.number("gre.key", 4)) : undefined;
  if (flags & Gre.hasSequence) reader.number("gre.seq", 4);
  reader.layers.tunnel = { type: "gre", key, checksum };
}

/** `sequence` is that of the TCP-like header. Only an STT frame's first segment has a header. */
export function decodeStt(reader: Reader, sequence: number): void {
  const frameSize = sequence >>> 16;
  if ((sequence & 0xffff) !== 0 || reader.remaining < Stt.size || frameSize < reader.remaining) return;
  if (reader.bytes[reader.at] !== 0) return;
  reader.number("stt.version", 1);
  reader.number("stt.flags", 1, hex);
  reader.slice("stt.offload", 4);
  reader.number("stt.vlan", 2, hex);
  reader.layers.tunnel = { type: "stt", key: reader.wide("stt.context", 8) };
  reader.number("stt.padding", 2);
}

function encodeGeneve({ key = 0n, oam, options = [], protocol = EthType.bridged }: TunnelHeader): Uint8Array {
  const encoded = concatBytes(
    options.map(({ optionClass, type, data }) =>
      concatBytes([be16(optionClass), [type, Math.ceil(data.length / 4)], padded(data, 4)]),
    ),
  );
  const isCritical = options.some(({ type }) => type & Geneve.criticalType);
  const flags = (oam ? Geneve.oam : 0) | (isCritical ? Geneve.critical : 0);
  return concatBytes([[encoded.length / 4, flags], be16(protocol), be32(Number(key & 0xffffffn) << 8), encoded]);
}

function encodeVxlan({ key = 0n, gbp }: TunnelHeader): Uint8Array {
  const flags = [Vxlan.hasVni | (gbp ? Vxlan.hasPolicy : 0), gbp?.flags ?? 0];
  return concatBytes([flags, be16(gbp?.id ?? 0), be32(Number(key & 0xffffffn) << 8)]);
}

function encodeGre({ key, checksum }: TunnelHeader, frame: Uint8Array): Uint8Array {
  const packet = concatBytes([
    be16((checksum ? Gre.hasChecksum : 0) | (key === undefined ? 0 : Gre.hasKey)),
    be16(EthType.bridged),
    checksum ? be32(0) : [],
    key === undefined ? [] : be32(Number(key & 0xffff_ffffn)),
    frame,
  ]);
  return checksum ? withChecksum(packet, Gre.size) : packet;
}

function encodeStt({ key = 0n }: TunnelHeader): Uint8Array {
  const header = new Uint8Array(Stt.size);
  writeBig(header, Stt.contextOffset, 8, key);
  return header;
}

export function encodeTunnel(tunnel: TunnelHeader, frame: Uint8Array): Uint8Array {
  if (tunnel.type === "gre") return encodeGre(tunnel, frame);
  const encode = { geneve: encodeGeneve, vxlan: encodeVxlan, stt: encodeStt }[tunnel.type];
  return concatBytes([encode(tunnel), frame]);
}
