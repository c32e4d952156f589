import { viewOf } from "../packet/checksum.ts";
import {
  addRecord,
  type CaptureRecord,
  type CaptureRecords,
  PCAP_HEADER_SIZE,
  PCAP_RECORD_SIZE,
  PcapMagic,
} from "./format.ts";

function isMagic(word: number): boolean {
  return word === PcapMagic.microseconds || word === PcapMagic.nanoseconds;
}

/** Reads a classic pcap file. Nothing if it is not one. */
export function readPcap(file: Uint8Array): CaptureRecords | undefined {
  const view = viewOf(file);
  if (file.length < 4 || (!isMagic(view.getUint32(0)) && !isMagic(view.getUint32(0, true)))) return undefined;
  const records: CaptureRecord[] = [];
  if (file.length < PCAP_HEADER_SIZE) return { records, damage: "is cut short" };
  const isLittleEndian = isMagic(view.getUint32(0, true));
  const word = (at: number): number => view.getUint32(at, isLittleEndian);
  const ticksPerMillisecond = word(0) === PcapMagic.nanoseconds ? 1e6 : 1e3;
  const linkType = word(20) & 0xffff;
  for (let at = PCAP_HEADER_SIZE; at < file.length;) {
    const start = at + PCAP_RECORD_SIZE;
    if (start > file.length || start + word(at + 8) > file.length) return { records, damage: "is cut short" };
    const bytes = file.subarray(start, start + word(at + 8));
    const time = word(at) * 1000 + word(at + 4) / ticksPerMillisecond;
    addRecord(records, { time, linkType, bytes, originalLength: word(at + 12) });
    at = start + bytes.length;
  }
  return { records };
}
