import { closeSync, openSync, readSync } from "node:fs";
import { endianness } from "node:os";
import { PCAP_HEADER_SIZE, PCAP_RECORD_SIZE } from "../../../datapath/capture/format.ts";

const LENGTH_OFFSET = 8;
const buffer = Buffer.alloc(1 << 17);

/** Follows the capture that a dummy device writes of what it transmits. */
export class Tap {
  readonly file: string;
  private readonly descriptor: number;
  private offset = PCAP_HEADER_SIZE;

  constructor(file: string) {
    this.file = file;
    this.descriptor = openSync(file, "a+");
  }

  /** The whole frames that have been written since the last call. */
  take(): Uint8Array[] {
    const frames: Uint8Array[] = [];
    for (;;) {
      const size = readSync(this.descriptor, buffer, 0, buffer.length, this.offset);
      if (size < PCAP_RECORD_SIZE) return frames;
      const length = endianness() === "LE" ? buffer.readUInt32LE(LENGTH_OFFSET) : buffer.readUInt32BE(LENGTH_OFFSET);
      const end = PCAP_RECORD_SIZE + length;
      if (size < end) return frames;
      frames.push(new Uint8Array(buffer.subarray(PCAP_RECORD_SIZE, end)));
      this.offset += end;
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
