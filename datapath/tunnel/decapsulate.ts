/** The steps of taking a packet out of a tunnel. At first its header fields are those of the outer headers. */
import type { DropReason } from "../bridge/trace.ts";
import { pseudoHeaderSum, sumBytes, sumIpv4Header } from "../packet/checksum.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { Ecn, EthType, Gre, HeaderSize, IpProto } from "../packet/protocols.ts";
import { setHeaderWord } from "../packet/rewrite.ts";
import type { TunnelType } from "./config.ts";
import { TunnelDrop } from "./drops.ts";
import { readGeneve, readGeneveOptions } from "./geneve.ts";
import { readGre } from "./gre.ts";
import { readLisp } from "./lisp.ts";
import { readStt, restoreSttVlan } from "./stt.ts";
import type { Tunnel } from "./tunnel.ts";
import { readVxlan, readVxlanPolicy } from "./vxlan.ts";

export function hasRightChecksums({ view, key, l3, l4, end }: Packet, isIpv6: boolean): boolean {
  if (!isIpv6 && sumIpv4Header(view, l3, l4) !== 0xffff) return false;
  const protocol = key[Word.ipProto];
  if (protocol === IpProto.gre) {
    return l4 + Gre.size > end || !(view.getUint16(l4) & Gre.hasChecksum) || sumBytes(view, l4, end) === 0xffff;
  }
  if (protocol === IpProto.udp && view.getUint16(l4 + 6) === 0) return true;
  return sumBytes(view, l4, end, pseudoHeaderSum(view, l3, isIpv6, protocol, end - l4)) === 0xffff;
}

/** Sets the tunnel fields that choose a port. Returns where the inner frame starts, or -1 if there is none. */
export function readTunnelFields(packet: Packet, type: TunnelType, isIpv6: boolean): number {
  const { key } = packet;
  key[Word.tunTos] = key[Word.ipTos];
  key[Word.tunTtl] = key[Word.ipTtl];
  key[Word.tunSrc] = key[Word.ipSrc];
  key[Word.tunDst] = key[Word.ipDst];
  if (isIpv6) key.copyWithin(Word.tunIpv6Src, Word.ipv6Src, Word.ipv6Dst + 4);
  const inner = readHeader(packet, type);
  return inner + HeaderSize.ethernet <= packet.end ? inner : -1;
}

function readHeader(packet: Packet, type: TunnelType): number {
  switch (type) {
    case "geneve":
      return readGeneve(packet);
    case "vxlan":
      return readVxlan(packet);
    case "gre":
      return readGre(packet);
    case "lisp":
      return readLisp(packet);
    case "stt":
      return readStt(packet);
  }
}

/** Reads the fields that depend on the port, and leaves only the frame that starts at `inner`. */
export function unwrap(packet: Packet, inner: number, { type, config, tlvMap }: Tunnel): DropReason | undefined {
  if (type === "vxlan" && !readVxlanPolicy(packet, config.gbp ?? false)) return TunnelDrop.malformed;
  const failure = type === "geneve" ? readGeneveOptions(packet, inner, tlvMap) : undefined;
  if (failure) return failure;
  packet.length = packet.end - inner;
  packet.start = inner;
  packet.reparse();
  if (type === "stt") restoreSttVlan(packet);
  return passOnCongestion(packet);
}

/** RFC 6040: a congestion mark moves to the inner header, and a packet that cannot take one is dropped. */
function passOnCongestion(packet: Packet): DropReason | undefined {
  const { key } = packet;
  const isIp = key[Word.ethType] === EthType.ipv4 || key[Word.ethType] === EthType.ipv6;
  if (!isIp || (key[Word.tunTos] & Ecn.mask) !== Ecn.congested) return undefined;
  if ((key[Word.ipTos] & Ecn.mask) === 0) return TunnelDrop.congestion;
  setHeaderWord(packet, Word.ipTos, key[Word.ipTos] | Ecn.congested);
  return undefined;
}
