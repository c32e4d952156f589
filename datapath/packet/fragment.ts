/** Splits IP datagrams into fragments. */
import { concatBytes, read16, write16, write32 } from "./bytes.ts";
import { storeChecksum, viewOf } from "./checksum.ts";
import { Word } from "./key.ts";
import { Packet } from "./packet.ts";
import { EthType, HeaderSize, IpProto, Ipv4Flag, ipv6ExtensionSize } from "./protocols.ts";

const END_OF_OPTIONS = 0;
const NO_OPERATION = 1;
const COPIED_OPTION = 0x80;

/** The frame as fragments of at most `mtu` bytes each from the IP header on. IPv6 fragments are given `id`. */
export function fragmentFrame(frame: Uint8Array, mtu: number, id: number = 0): Uint8Array[] {
  return split(Packet.from(frame), mtu, id);
}

/** A reassembled datagram as fragments again, no larger than those it came in, each with its metadata. */
export function refragment(packet: Packet): Packet[] {
  return split(packet, packet.fragmentSize, packet.fragmentId).map((frame) => {
    const fragment = new Packet();
    fragment.key.set(packet.key);
    fragment.replaceFrame(frame);
    return fragment;
  });
}

function split(packet: Packet, mtu: number, id: number): Uint8Array[] {
  if (packet.l4 < 0 || packet.end - packet.l3 <= mtu) return [packet.frame];
  return packet.key[Word.ethType] === EthType.ipv4 ? splitIpv4(packet, mtu) : splitIpv6(packet, mtu, id);
}

function mapPieces(
  body: Uint8Array,
  room: number,
  build: (piece: Uint8Array, offset: number, more: boolean) => Uint8Array,
): Uint8Array[] {
  const size = Math.max(8, room & ~7);
  return Array.from({ length: Math.max(1, Math.ceil(body.length / size)) }, (_, index) =>
    build(body.subarray(index * size, (index + 1) * size), index * size, (index + 1) * size < body.length),
  );
}

function splitIpv4({ data, start, l3, l4, end }: Packet, mtu: number): Uint8Array[] {
  const ip = l3 - start;
  return mapPieces(data.subarray(l4, end), mtu - (l4 - l3), (piece, offset, more) => {
    const frame = concatBytes([data.subarray(start, l4), piece]);
    if (offset > 0) blankUncopiedOptions(frame.subarray(ip + HeaderSize.ipv4, l4 - start));
    write16(frame, ip + 2, frame.length - ip);
    write16(frame, ip + 6, (read16(data, l3 + 6) + offset / 8) | (more ? Ipv4Flag.moreFragments : 0));
    storeChecksum(viewOf(frame), ip + 10, ip, l4 - start);
    return frame;
  });
}

function blankUncopiedOptions(options: Uint8Array): void {
  for (let at = 0; at + 1 < options.length && options[at] !== END_OF_OPTIONS;) {
    const size = options[at] === NO_OPERATION ? 1 : Math.max(2, options[at + 1]);
    if (!(options[at] & COPIED_OPTION)) options.fill(NO_OPERATION, at, at + size);
    at += size;
  }
}

/** Where the headers that routers read end, and where the next-header byte of the last of them is. */
function unfragmentablePart({ data, l3, l4 }: Packet): { until: number; link: number } {
  let part = { until: l3 + HeaderSize.ipv6, link: l3 + 6 };
  for (let at = part.until, protocol = data[part.link]; at < l4;) {
    const until = at + ipv6ExtensionSize(protocol, data[at + 1]);
    if (protocol === IpProto.hopByHop || protocol === IpProto.routing) part = { until, link: at };
    [at, protocol] = [until, data[at]];
  }
  return part;
}

function splitIpv6(packet: Packet, mtu: number, id: number): Uint8Array[] {
  const { data, start, l3, end } = packet;
  const { until, link } = unfragmentablePart(packet);
  return mapPieces(data.subarray(until, end), mtu - (until - l3) - HeaderSize.ipv6Fragment, (piece, offset, more) => {
    const header = new Uint8Array(HeaderSize.ipv6Fragment);
    header[0] = data[link];
    write16(header, 2, offset | (more ? 1 : 0));
    write32(header, 4, id);
    const frame = concatBytes([data.subarray(start, until), header, piece]);
    frame[link - start] = IpProto.fragment;
    write16(frame, l3 - start + 4, frame.length - (l3 - start) - HeaderSize.ipv6);
    return frame;
  });
}
