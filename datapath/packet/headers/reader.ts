import { formatIp, formatMac, type IpAddress, type IpVersion } from "../address.ts";
import { readBig, readIp } from "../bytes.ts";
import { sumBytes, viewOf } from "../checksum.ts";
import { toHex } from "../hex.ts";
import type { DecodedFrame, FrameField } from "../layers.ts";

export function hex(value: number | bigint): string {
  return `0x${value.toString(16)}`;
}

/** A cursor over a frame. Each protocol's decoder takes its fields from it in order, and leaves its layer on it. */
export class Reader {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly layers: { -readonly [Name in keyof DecodedFrame]?: DecodedFrame[Name] } = {};
  readonly problems: string[] = [];
  at = 0;
  /** Where the innermost layer so far ends. */
  end: number;
  /** The frame was cut short, so checksums over its payload cannot be checked. */
  isPartial = false;
  /** What the IP addresses add to a transport checksum. */
  addressSum = 0;
  private readonly fields: FrameField[] | undefined;

  /** Each field read is added to `fields`, if that is given. */
  constructor(bytes: Uint8Array, fields?: FrameField[]) {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.end = bytes.length;
    this.fields = fields;
  }

  get remaining(): number {
    return this.end - this.at;
  }

  /** Whether `size` more bytes are there. If not, that is a problem with the header of `protocol`. */
  expect(size: number, protocol: string): boolean {
    return this.check(size <= this.remaining, `truncated ${protocol} header`);
  }

  check(isSound: boolean, problem: string): boolean {
    if (!isSound) this.problems.push(problem);
    return isSound;
  }

  /** Checks the Internet checksum over all that remains, with a pseudo-header if `ipProtocol` is given. */
  verifyChecksum(protocol: string, ipProtocol?: number): void {
    if (this.isPartial) return;
    const initial = ipProtocol === undefined ? 0 : this.addressSum + ipProtocol + this.remaining;
    this.check(sumBytes(this.view, this.at, this.end, initial) === 0xffff, `bad ${protocol} checksum`);
  }

  number(name: string, size: number, format: (value: number) => string = String): number {
    let value = 0;
    for (let index = 0; index < size; index++) value = value * 256 + this.bytes[this.at + index];
    return this.take(name, size, value, format);
  }

  wide(name: string, size: number): bigint {
    return this.take(name, size, readBig(this.bytes, this.at, size), hex);
  }

  mac(name: string): bigint {
    return this.take(name, 6, readBig(this.bytes, this.at, 6), formatMac);
  }

  ip(name: string, version: IpVersion): IpAddress {
    return this.take(name, version === 4 ? 4 : 16, readIp(this.bytes, this.at, version), formatIp);
  }

  slice(name: string, size: number): Uint8Array {
    return this.take(name, size, this.bytes.subarray(this.at, this.at + size), toHex);
  }

  private take<T>(name: string, length: number, value: T, format: (value: T) => string): T {
    if (length > 0) this.fields?.push({ name, offset: this.at, length, value: format(value) });
    this.at += length;
    return value;
  }
}
