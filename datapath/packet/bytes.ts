/** Big-endian numbers in byte arrays. */
import type { IpAddress, IpVersion } from "./address.ts";

export function read16(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 8) | bytes[at + 1];
}

/** Signed, like a key's words. */
export function read32(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
}

export function write16(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >> 8;
  bytes[at + 1] = value;
}

export function write32(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >> 24;
  bytes[at + 1] = value >> 16;
  bytes[at + 2] = value >> 8;
  bytes[at + 3] = value;
}

export function readBig(bytes: Uint8Array, at: number, size: number): bigint {
  if (size === 4) return BigInt(read32(bytes, at) >>> 0);
  if (size === 6) return BigInt(read16(bytes, at) * 2 ** 32 + (read32(bytes, at + 2) >>> 0));
  let value = 0n;
  for (let index = 0; index < size; index += 2) value = (value << 16n) | BigInt(read16(bytes, at + index));
  return value;
}

export function writeBig(bytes: Uint8Array, at: number, size: number, value: bigint): void {
  for (let index = size - 2; index >= 0; index -= 2, value >>= 16n) write16(bytes, at + index, Number(value & 0xffffn));
}

export function readIp(bytes: Uint8Array, at: number, version: IpVersion): IpAddress {
  return { version, value: readBig(bytes, at, version === 4 ? 4 : 16) };
}

export function ipBytes({ version, value }: IpAddress): Uint8Array {
  const bytes = new Uint8Array(version === 4 ? 4 : 16);
  writeBig(bytes, 0, bytes.length, value);
  return bytes;
}

export function macBytes(mac: bigint): Uint8Array {
  const bytes = new Uint8Array(6);
  writeBig(bytes, 0, 6, mac);
  return bytes;
}

/** The number that `count` words hold, most significant first. */
export function readWords(words: Int32Array, at: number, count: number): bigint {
  let value = 0n;
  for (let index = 0; index < count; index++) value = (value << 32n) | BigInt(words[at + index] >>> 0);
  return value;
}

export function toWords(value: bigint, count: number): Int32Array {
  const words = new Int32Array(count);
  for (let index = count - 1; index >= 0; index--, value >>= 32n) words[index] = Number(value & 0xffff_ffffn);
  return words;
}

export function concatBytes(parts: readonly ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
