import { InputError, type Warn } from "../base/errors.ts";
import { concatBytes, read16 } from "../packet/bytes.ts";
import { type CaptureRecord, LinkType, type TimedFrame } from "./format.ts";
import { readPcap } from "./pcap.ts";
import { readPcapng } from "./pcapng.ts";

export interface CapturedFrame extends TimedFrame {
  /** The packet's place in the file, from 1, as Wireshark numbers it. */
  readonly number: number;
  /** Bytes at the frame's end that the capture did not keep. */
  readonly missing: number;
  /** From a Linux cooked capture, which keeps no destination MAC. It reads as broadcast or as zero. */
  readonly isCooked: boolean;
}

/** The size of each cooked header, and where its fields are. `direction` and `addressLength` are their low bytes. */
const COOKED_HEADERS = new Map<number, Record<"size" | "direction" | "addressLength" | "address" | "type", number>>([
  [LinkType.linuxCooked, { size: 16, direction: 1, addressLength: 5, address: 6, type: 14 }],
  [LinkType.linuxCooked2, { size: 20, direction: 10, addressLength: 11, address: 12, type: 0 }],
]);
const COOKED_BROADCAST = 1;

function toEthernet({ linkType, bytes }: CaptureRecord): Uint8Array | undefined {
  if (linkType === LinkType.ethernet) return bytes;
  const header = COOKED_HEADERS.get(linkType);
  if (!header || bytes.length < header.size) return undefined;
  const dst = new Uint8Array(6).fill(bytes[header.direction] === COOKED_BROADCAST ? 0xff : 0);
  const src =
    bytes[header.addressLength] === 6 ? bytes.subarray(header.address, header.address + 6) : new Uint8Array(6);
  return concatBytes([dst, src, bytes.subarray(header.type, header.type + 2), bytes.subarray(header.size)]);
}

function packets(count: number): string {
  return count === 1 ? "1 packet" : `${count} packets`;
}

/** The Ethernet frames of a pcap or pcapng file. Whatever is lost or cut short is reported to `warn`. */
export function readCapture(file: Uint8Array, warn: Warn): CapturedFrame[] {
  const capture = readPcap(file) ?? readPcapng(file);
  if (!capture) {
    const isGzip = read16(file, 0) === 0x1f8b;
    throw new InputError("this is not a pcap or pcapng file", {
      hint: isGzip
        ? "It is compressed: run gunzip on it first."
        : "Make one with tcpdump -w, or save one from Wireshark.",
    });
  }
  const { records, damage } = capture;
  if (damage && records.length === 0) throw new InputError(`the capture ${damage} before its first packet`);
  const frames: CapturedFrame[] = [];
  const unreadable: CaptureRecord[] = [];
  records.forEach((record, index) => {
    const { time, linkType, bytes, originalLength } = record;
    const frame = toEthernet(record);
    const missing = Math.max(0, originalLength - bytes.length);
    if (frame) frames.push({ number: index + 1, time, frame, missing, isCooked: linkType !== LinkType.ethernet });
    else unreadable.push(record);
  });
  if (unreadable.length > 0) {
    const message = `cannot read ${packets(unreadable.length)} of link type ${unreadable[0].linkType}`;
    const hint = "Capture on an Ethernet interface, or with tcpdump -i any.";
    if (frames.length === 0) throw new InputError(message, { hint });
    warn({ message, hint });
  }
  if (damage) warn({ message: `the capture ${damage} after ${packets(records.length)}` });
  const partial = frames.filter(({ missing }) => missing > 0).length;
  if (partial > 0) {
    warn({
      message: `the capture kept only the start of ${packets(partial)}`,
      hint: "Capture again with tcpdump -s 0.",
    });
  }
  return frames;
}
