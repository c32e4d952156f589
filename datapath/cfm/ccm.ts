/** Continuity check messages (IEEE 802.1ag), and Open vSwitch's extended form, which uses bytes that are reserved. */
import { mix } from "../base/random.ts";
import { read16, read32, readBig, write16, write32, writeBig } from "../packet/bytes.ts";

export const CFM_TYPE = 0x8902;
export const CCM_MAC = { standard: 0x0180_c200_0030, extended: 0x0123_2000_0030 } as const;

/** In milliseconds, by their code less one. */
export const STANDARD_INTERVALS: readonly number[] = [3, 10, 100, 1000, 10_000, 60_000, 600_000];
export const MAX_STANDARD_MPID = 8191;

const SIZE = 75;
const OPCODE = 1;
const FIRST_TLV_OFFSET = 70;
const REMOTE_DEFECT = 0x80;
const INTERVAL_MASK = 0x07;
const At = { flags: 2, sequence: 4, mpid: 8, association: 10, interval: 58, wideMpid: 60, isDown: 68 } as const;
/** The domain and the association are both named "ovs". */
const ASSOCIATION = [4, 3, 0x6f, 0x76, 0x73, 2, 3, 0x6f, 0x76, 0x73];

export interface Ccm {
  readonly mpid: number;
  readonly sequence: number;
  readonly interval: number;
  /** The sender hears nobody. */
  readonly hasRemoteDefect: boolean;
  readonly isDown: boolean;
}

export function encodeCcm({ mpid, sequence, interval, hasRemoteDefect, isDown }: Ccm, isExtended: boolean): Uint8Array {
  const bytes = new Uint8Array(SIZE);
  const code = isExtended ? 0 : STANDARD_INTERVALS.indexOf(interval) + 1;
  bytes.set([0, OPCODE, (hasRemoteDefect ? REMOTE_DEFECT : 0) | code, FIRST_TLV_OFFSET]);
  write32(bytes, At.sequence, sequence);
  write16(bytes, At.mpid, isExtended ? 1 + ((mix(0, mpid) >>> 0) % MAX_STANDARD_MPID) : mpid);
  bytes.set(ASSOCIATION, At.association);
  if (!isExtended) return bytes;
  write16(bytes, At.interval, interval);
  writeBig(bytes, At.wideMpid, 8, BigInt(mpid));
  bytes[At.isDown] = Number(isDown);
  return bytes;
}

/** `foreign` is a message of another maintenance association. */
export function decodeCcm(bytes: Uint8Array, isExtended: boolean): Ccm | "foreign" | undefined {
  if (bytes.length < SIZE - 1 || bytes[1] !== OPCODE) return undefined;
  if (bytes.subarray(At.association, At.interval).some((byte, at) => byte !== (ASSOCIATION[at] ?? 0))) return "foreign";
  return {
    mpid: isExtended ? Number(readBig(bytes, At.wideMpid, 8)) : read16(bytes, At.mpid),
    sequence: read32(bytes, At.sequence) >>> 0,
    interval: STANDARD_INTERVALS[(bytes[At.flags] & INTERVAL_MASK) - 1] ?? read16(bytes, At.interval),
    hasRemoteDefect: (bytes[At.flags] & REMOTE_DEFECT) !== 0,
    isDown: isExtended && bytes[At.isDown] !== 0,
  };
}
