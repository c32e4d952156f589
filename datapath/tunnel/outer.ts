/** The Ethernet, IP and UDP headers that carry a tunnel's own. */
import { finish, mix } from "../base/random.ts";
import { fold, halves, pseudoHeaderSum, storeChecksum } from "../packet/checksum.ts";
import { type Key, Word } from "../packet/key.ts";
import { EthType, HeaderSize, IpProto, Ipv4Flag } from "../packet/protocols.ts";
import { UNDERLAY_MAC_PREFIX } from "./underlay.ts";

const SOURCE_PORTS = { min: 32768, count: 28232 };

/** A source port that is the same for all packets of one inner flow, so that an underlay could balance by it. */
export function flowSourcePort(key: Key): number {
  const isIpv6 = key[Word.ethType] === EthType.ipv6;
  let hash = mix(key[Word.ethSrc + 1], key[Word.ethDst + 1]);
  hash = mix(hash, key[isIpv6 ? Word.ipv6Src + 3 : Word.ipSrc]);
  hash = mix(hash, key[isIpv6 ? Word.ipv6Dst + 3 : Word.ipDst]);
  if (key[Word.ipFrag] === 0) hash = mix(hash, (key[Word.tpSrc] << 16) | key[Word.tpDst]);
  return SOURCE_PORTS.min + ((finish(hash) >>> 1) % SOURCE_PORTS.count);
}

/** What goes in front of one packet. It is filled in afresh for each. */
export class Outer {
  isIpv6 = false;
  /** An IPv4 address has only the first word. */
  readonly src: Int32Array = new Int32Array(4);
  readonly dst: Int32Array = new Int32Array(4);
  tos = 0;
  ttl = 0;
  dontFragment = true;
  hasChecksum = false;
  srcPort = 0;
  dstPort = 0;
  keyHigh = 0;
  keyLow = 0;

  /** Of the Ethernet and IP headers together. */
  get size(): number {
    return HeaderSize.ethernet + (this.isIpv6 ? HeaderSize.ipv6 : HeaderSize.ipv4);
  }

  /** Writes the Ethernet and IP headers of a frame that runs from `start` to `end`. */
  writeIp(view: DataView, start: number, end: number, protocol: number): void {
    const { isIpv6, src, dst } = this;
    const l3 = start + HeaderSize.ethernet;
    view.setUint16(start, UNDERLAY_MAC_PREFIX);
    view.setInt32(start + 2, dst[isIpv6 ? 3 : 0]);
    view.setUint16(start + 6, UNDERLAY_MAC_PREFIX);
    view.setInt32(start + 8, src[isIpv6 ? 3 : 0]);
    view.setUint16(start + 12, isIpv6 ? EthType.ipv6 : EthType.ipv4);
    if (isIpv6) {
      view.setInt32(l3, (6 << 28) | (this.tos << 20));
      view.setInt32(l3 + 4, ((end - l3 - HeaderSize.ipv6) << 16) | (protocol << 8) | this.ttl);
      for (let index = 0; index < 4; index++) {
        view.setInt32(l3 + 8 + 4 * index, src[index]);
        view.setInt32(l3 + 24 + 4 * index, dst[index]);
      }
      return;
    }
    const first = (0x45 << 24) | (this.tos << 16) | (end - l3);
    const flags = this.dontFragment ? Ipv4Flag.dontFragment : 0;
    const third = (this.ttl << 8) | protocol;
    const sum = fold(halves(first) + flags + third + halves(src[0]) + halves(dst[0]));
    view.setInt32(l3, first);
    view.setInt32(l3 + 4, flags);
    view.setInt32(l3 + 8, (third << 16) | (sum ^ 0xffff));
    view.setInt32(l3 + 12, src[0]);
    view.setInt32(l3 + 16, dst[0]);
  }

  /** Writes all three headers. What the UDP header carries must be in place already. */
  writeUdp(view: DataView, start: number, end: number): void {
    const l4 = start + this.size;
    this.writeIp(view, start, end, IpProto.udp);
    view.setInt32(l4, (this.srcPort << 16) | this.dstPort);
    view.setInt32(l4 + 4, (end - l4) << 16);
    if (!this.hasChecksum && !this.isIpv6) return;
    this.storeTransportChecksum(view, l4 + 6, start, end, IpProto.udp);
    if (view.getUint16(l4 + 6) === 0) view.setUint16(l4 + 6, 0xffff);
  }

  storeTransportChecksum(view: DataView, at: number, start: number, end: number, protocol: number): void {
    const l4 = start + this.size;
    storeChecksum(
      view,
      at,
      l4,
      end,
      pseudoHeaderSum(view, start + HeaderSize.ethernet, this.isIpv6, protocol, end - l4),
    );
  }
}
