import { viewOf } from "../packet/checksum.ts";
import { LinkType, PCAP_HEADER_SIZE, PCAP_RECORD_SIZE, PcapMagic, type TimedFrame } from "./format.ts";

/** The most of one frame that libpcap and Wireshark accept. */
const SNAPSHOT_LENGTH = 262_144;

/** A classic little-endian pcap file of Ethernet frames, with times in microseconds. */
export function writePcap(frames: readonly TimedFrame[]): Uint8Array {
  const size = frames.reduce(
    (total, { frame }) => total + PCAP_RECORD_SIZE + Math.min(frame.length, SNAPSHOT_LENGTH),
    0,
  );
  const file = new Uint8Array(PCAP_HEADER_SIZE + size);
  const view = viewOf(file);
  const writeWords = (at: number, words: readonly number[]): void =>
    words.forEach((word, index) => view.setUint32(at + 4 * index, word, true));
  const version = (4 << 16) | 2;
  writeWords(0, [PcapMagic.microseconds, version, 0, 0, SNAPSHOT_LENGTH, LinkType.ethernet]);
  let at = PCAP_HEADER_SIZE;
  for (const { time, frame } of frames) {
    const kept = frame.subarray(0, SNAPSHOT_LENGTH);
    const microseconds = Math.round(time * 1000);
    writeWords(at, [Math.floor(microseconds / 1e6), microseconds % 1e6, kept.length, frame.length]);
    file.set(kept, at + PCAP_RECORD_SIZE);
    at += PCAP_RECORD_SIZE + kept.length;
  }
  return file;
}
