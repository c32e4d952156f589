import type { IpAddress, IpVersion } from "./address.ts";
import { readWords } from "./bytes.ts";
import { encodeFrame } from "./encode.ts";
import { isNeighborDiscovery } from "./extract.ts";
import { type Key, Word } from "./key.ts";
import type { DatagramLayers, Ip } from "./layers.ts";
import { EthType, Frag, IpProto, VLAN_PRESENT } from "./protocols.ts";

/** A key does not say where a later fragment lies, so any offset will do. */
const LATER_FRAGMENT_OFFSET = 800;

/** A frame that has the header fields of `key`, with right lengths and checksums. */
export function composeFrame(key: Key, payload: Uint8Array = new Uint8Array(0)): Uint8Array {
  const tci = key[Word.vlanTci];
  const tag = { id: tci & 0xfff, priority: tci >> 13, tpid: key[Word.vlanTpid] || EthType.vlan };
  const eth = {
    src: readWords(key, Word.ethSrc, 2),
    dst: readWords(key, Word.ethDst, 2),
    vlans: tci & VLAN_PRESENT ? [tag] : [],
    type: key[Word.ethType] === EthType.none ? payload.length : key[Word.ethType],
  };
  return encodeFrame({ eth, ...networkLayers(key), payload });
}

function address(key: Key, word: number, version: IpVersion): IpAddress {
  return { version, value: readWords(key, word, version === 4 ? 1 : 4) };
}

function networkLayers(key: Key): DatagramLayers {
  const type = key[Word.ethType];
  if (type === EthType.ipv4) return { ip: ipLayer(key, 4), ...transportLayers(key, 4) };
  if (type === EthType.ipv6) return { ip: ipLayer(key, 6), ...transportLayers(key, 6) };
  if (type !== EthType.arp && type !== EthType.rarp) return {};
  return {
    arp: {
      op: key[Word.ipProto],
      sha: readWords(key, Word.arpSha, 2),
      spa: address(key, Word.ipSrc, 4),
      tha: readWords(key, Word.arpTha, 2),
      tpa: address(key, Word.ipDst, 4),
    },
  };
}

function ipLayer(key: Key, version: IpVersion): Ip {
  const frag = key[Word.ipFrag];
  return {
    src: address(key, version === 4 ? Word.ipSrc : Word.ipv6Src, version),
    dst: address(key, version === 4 ? Word.ipDst : Word.ipv6Dst, version),
    protocol: key[Word.ipProto],
    ttl: key[Word.ipTtl],
    tos: key[Word.ipTos],
    label: key[Word.ipv6Label],
    fragment: frag ? { offset: frag & Frag.later ? LATER_FRAGMENT_OFFSET : 0, more: true } : undefined,
  };
}

function transportLayers(key: Key, version: IpVersion): DatagramLayers {
  if (key[Word.ipFrag] & Frag.later) return {};
  const protocol = key[Word.ipProto];
  const src = key[Word.tpSrc];
  const dst = key[Word.tpDst];
  if (protocol === IpProto.tcp) return { tcp: { src, dst, flags: key[Word.tcpFlags] } };
  if (protocol === IpProto.udp) return { udp: { src, dst } };
  if (protocol === IpProto.sctp) return { sctp: { src, dst } };
  if (protocol === IpProto.igmp) return { igmp: { type: src, maxResponse: dst, group: { version: 4, value: 0n } } };
  if (protocol !== (version === 4 ? IpProto.icmp : IpProto.icmp6)) return {};
  const icmp = { type: src, code: dst };
  if (!isNeighborDiscovery(key)) return { icmp };
  const sourceMac = readWords(key, Word.arpSha, 2) || undefined;
  const targetMac = readWords(key, Word.arpTha, 2) || undefined;
  return { icmp, nd: { target: address(key, Word.ndTarget, 6), sourceMac, targetMac } };
}
