/** What the capture formats have in common. */
import { InputError } from "../base/errors.ts";

/** They are all held in memory. */
export const MAX_CAPTURED_PACKETS = 2_000_000;

export const PcapMagic = { microseconds: 0xa1b2c3d4, nanoseconds: 0xa1b23c4d } as const;
export const PCAP_HEADER_SIZE = 24;
export const PCAP_RECORD_SIZE = 16;

export const LinkType = { ethernet: 1, linuxCooked: 113, linuxCooked2: 276 } as const;

export interface TimedFrame {
  /** Milliseconds since 1970, or since the lab started. */
  readonly time: number;
  readonly frame: Uint8Array;
}

/** One packet as a file holds it. */
export interface CaptureRecord {
  readonly time: number;
  readonly linkType: number;
  readonly bytes: Uint8Array;
  readonly originalLength: number;
}

/** A file's packets, and what stopped the reading if it was not the end of the file. */
export interface CaptureRecords {
  readonly records: readonly CaptureRecord[];
  readonly damage?: "is cut short" | "is damaged";
}

export function addRecord(records: CaptureRecord[], record: CaptureRecord): void {
  if (records.push(record) <= MAX_CAPTURED_PACKETS) return;
  throw new InputError(`the capture has more than ${MAX_CAPTURED_PACKETS} packets`, {
    hint: "Split it with editcap -c.",
  });
}
