import type { Clock } from "../base/clock.ts";
import { Assembly, PendingMessages } from "../packet/assembly.ts";
import { concatBytes, read16, read32, write16 } from "../packet/bytes.ts";
import { storeChecksum, sumBytes, viewOf } from "../packet/checksum.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { EthType, HeaderSize, IpProto, Ipv4Flag, ipv6ExtensionSize, MAX_IP_LENGTH } from "../packet/protocols.ts";

/** Positions are in the packet's `data`. */
interface Fragment {
  readonly id: number;
  readonly offset: number;
  readonly more: boolean;
  /** Where the headers that the whole datagram will have end. */
  readonly headersEnd: number;
  readonly bodyStart: number;
  /** For IPv6, the next-header byte that names the Fragment header. */
  readonly link?: number;
}

interface Datagram {
  readonly body: Assembly;
  /** The first fragment's Ethernet and IP headers. */
  headers?: { readonly bytes: Uint8Array; readonly l3: number };
  largestFragment: number;
}

function readFragment({ data, key, l3, l4 }: Packet): Fragment {
  if (key[Word.ethType] === EthType.ipv4) {
    const flags = read16(data, l3 + 6);
    const more = (flags & Ipv4Flag.moreFragments) !== 0;
    return { id: read16(data, l3 + 4), offset: (flags & Ipv4Flag.offsetMask) * 8, more, headersEnd: l4, bodyStart: l4 };
  }
  let link = l3 + 6;
  let at = l3 + HeaderSize.ipv6;
  while (at < l4 && (data[link] !== IpProto.fragment || read16(data, at + 2) === 0)) {
    [link, at] = [at, at + ipv6ExtensionSize(data[link], data[at + 1])];
  }
  const position = read16(data, at + 2);
  const bodyStart = at + HeaderSize.ipv6Fragment;
  return {
    id: read32(data, at + 4),
    offset: position & ~7,
    more: (position & 1) !== 0,
    headersEnd: at,
    bodyStart,
    link,
  };
}

/** Whether a fragment could be part of a legal datagram. */
export function isSoundFragment(packet: Packet): boolean {
  const { offset, more, headersEnd, bodyStart, link } = readFragment(packet);
  const size = packet.end - bodyStart;
  const counted = headersEnd - packet.l3 - (link === undefined ? 0 : HeaderSize.ipv6);
  if (link === undefined && sumBytes(packet.view, packet.l3, packet.l4) !== 0xffff) return false;
  return counted + offset + size <= MAX_IP_LENGTH && (!more || (size > 0 && size % 8 === 0));
}

/** Holds IPv4 and IPv6 fragments until their datagram is whole. */
export class Reassembler {
  private readonly pending: PendingMessages<Datagram>;

  constructor(clock: Clock) {
    this.pending = new PendingMessages(clock, () => ({ body: new Assembly(), largestFragment: 0 }));
  }

  /** Takes a fragment. True if it was the last one missing: the packet is then the whole datagram. Scopes do not mix. */
  add(packet: Packet, scope: number = 0): boolean {
    const fragment = readFragment(packet);
    const name = `${scope} ${fragment.id} ${describeEnds(packet)}`;
    const datagram = this.pending.open(name);
    const piece = packet.data.subarray(fragment.bodyStart, packet.end);
    if (!datagram.body.add(fragment.offset, piece, fragment.more ? undefined : fragment.offset + piece.length)) {
      this.pending.close(name);
      return false;
    }
    if (fragment.offset === 0) datagram.headers ??= copyHeaders(packet, fragment);
    datagram.largestFragment = Math.max(datagram.largestFragment, packet.end - packet.l3);
    const { whole } = datagram.body;
    if (!whole || !datagram.headers) return false;
    this.pending.close(name);
    const frame = concatBytes([datagram.headers.bytes, whole]);
    if (!finishIpHeader(frame.subarray(datagram.headers.l3), fragment.link !== undefined)) return false;
    packet.replaceFrame(frame);
    packet.fragmentSize = datagram.largestFragment;
    packet.fragmentId = fragment.id;
    return true;
  }
}

function describeEnds({ key }: Packet): string {
  if (key[Word.ethType] === EthType.ipv4) return `${key[Word.ipSrc]} ${key[Word.ipDst]} ${key[Word.ipProto]}`;
  return key.subarray(Word.ipv6Src, Word.ipv6Dst + 4).join();
}

function copyHeaders({ data, start, l3 }: Packet, { headersEnd, link }: Fragment): Datagram["headers"] {
  const bytes = data.slice(start, headersEnd);
  if (link !== undefined) bytes[link - start] = data[headersEnd];
  return { bytes, l3: l3 - start };
}

/** Makes the first fragment's header that of the whole. False if the whole is too long to have one. */
function finishIpHeader(datagram: Uint8Array, isIpv6: boolean): boolean {
  const length = datagram.length - (isIpv6 ? HeaderSize.ipv6 : 0);
  write16(datagram, isIpv6 ? 4 : 2, length);
  if (!isIpv6) {
    write16(datagram, 6, read16(datagram, 6) & Ipv4Flag.dontFragment);
    storeChecksum(viewOf(datagram), 10, 0, (datagram[0] & 15) * 4);
  }
  return length <= MAX_IP_LENGTH;
}
