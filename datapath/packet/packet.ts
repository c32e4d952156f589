import { viewOf } from "./checksum.ts";
import { extractHeaders } from "./extract.ts";
import { FIRST_HEADER_WORD, type Key, newKey } from "./key.ts";

/** Free bytes before a frame: enough for the largest tunnel header, and some VLAN tags. */
const HEADROOM = 384;

const SMALLEST_BUFFER = 640;
const NO_BYTES: Uint8Array = new Uint8Array(0);
const EMPTY_KEY = newKey();
const NO_HEADERS = EMPTY_KEY.subarray(FIRST_HEADER_WORD);

/** Remembers the last view that was asked of a buffer, since a run of frames is usually of one size. */
class Window {
  private bytes = NO_BYTES;
  private of = NO_BYTES;
  private start = 0;

  onto(data: Uint8Array, start: number, length: number): Uint8Array {
    if (this.of !== data || this.start !== start || this.bytes.length !== length) {
      this.bytes = data.subarray(start, start + length);
      this.of = data;
      this.start = start;
    }
    return this.bytes;
  }
}

/** A frame in a buffer of its own, with its fields and metadata. It can be loaded again and again without allocating. */
export class Packet {
  readonly key: Key = newKey();
  data: Uint8Array = new Uint8Array(SMALLEST_BUFFER);
  /** The same bytes as `data`. */
  view: DataView = viewOf(this.data);
  /** Where the frame starts in `data`. */
  start = HEADROOM;
  length = 0;
  /** Where the IP or ARP header starts in `data`, or -1 if there is no sound one. */
  l3 = -1;
  /** Where the IP payload starts in `data`, after any options or extension headers, or -1. */
  l4 = -1;
  /** Where the IP datagram ends in `data`. Anything after it is padding. */
  end = HEADROOM;
  /** For a reassembled datagram, the size of its largest fragment from the IP header on. Otherwise 0. */
  fragmentSize = 0;
  /** The ID that a reassembled IPv6 datagram's fragments had. */
  fragmentId = 0;
  /** Conntrack has found the checksums right. Rewrites keep them so, which spares later passes the work. */
  hasSoundChecksums = false;
  /** The tuple that conntrack matched on its last pass, or -1. It means something only while the packet is tracked. */
  connection = -1;
  /** Otherwise a second VLAN tag is taken for the Ethertype. */
  readsTwoTags = false;
  private readonly inner = new Window();
  private readonly outer = new Window();

  static from(frame: Uint8Array): Packet {
    const packet = new Packet();
    packet.load(frame);
    return packet;
  }

  /** A view of the frame's bytes, good until the packet next changes. */
  get frame(): Uint8Array {
    return this.inner.onto(this.data, this.start, this.length);
  }

  /** The length of the longest frame that sending this packet makes, without any padding after its datagram. */
  get wireLength(): number {
    return this.fragmentSize > 0 && this.l3 >= 0 ? this.l3 - this.start + this.fragmentSize : this.end - this.start;
  }

  /** A view of the frame together with `size` bytes that the caller has written in front of it. */
  frameWithHeader(size: number): Uint8Array {
    return this.outer.onto(this.data, this.start - size, this.length + size);
  }

  /** Copies `frame` in, clears all metadata and reads the headers. */
  load(frame: Uint8Array): void {
    this.copyIn(frame);
    this.key.set(EMPTY_KEY);
    this.fragmentSize = 0;
    this.connection = -1;
    this.hasSoundChecksums = false;
    extractHeaders(this);
  }

  /** Copies `frame` in and reads its headers, keeping the metadata. */
  replaceFrame(frame: Uint8Array): void {
    this.copyIn(frame);
    this.reparse();
  }

  /** Reads the headers again, after the bytes have been changed directly. */
  reparse(): void {
    this.key.set(NO_HEADERS, FIRST_HEADER_WORD);
    this.connection = -1;
    this.hasSoundChecksums = false;
    extractHeaders(this);
  }

  copyFrom(other: Packet): void {
    const { start, l3, l4, end } = other;
    this.copyIn(other.frame);
    this.key.set(other.key);
    this.fragmentSize = other.fragmentSize;
    this.fragmentId = other.fragmentId;
    this.connection = other.connection;
    this.readsTwoTags = other.readsTwoTags;
    this.hasSoundChecksums = other.hasSoundChecksums;
    this.placeHeaders(l3, l4, end, HEADROOM - start);
  }

  clone(): Packet {
    const copy = new Packet();
    copy.copyFrom(this);
    return copy;
  }

  /** Makes sure that `size` bytes, at most `HEADROOM`, are free before the frame. It may replace `data`. */
  reserveHeadroom(size: number): void {
    if (this.start < size) this.copyFrom(this.clone());
  }

  private placeHeaders(l3: number, l4: number, end: number, shift: number): void {
    this.l3 = l3 < 0 ? -1 : l3 + shift;
    this.l4 = l4 < 0 ? -1 : l4 + shift;
    this.end = end + shift;
  }

  private copyIn(frame: Uint8Array): void {
    if (HEADROOM + frame.length > this.data.length) {
      this.data = new Uint8Array(HEADROOM + 2 * frame.length);
      this.view = viewOf(this.data);
    }
    this.data.set(frame, HEADROOM);
    this.start = HEADROOM;
    this.length = frame.length;
  }
}
