/** Writes and reads the big-endian structures that OpenFlow is made of. */
import { ReservedPort } from "../../../../datapath/openflow/action.ts";
import { FIRST_RESERVED_PORT } from "../../../../datapath/openflow/names.ts";
import { type ErrorKind, OpenFlowError } from "./errors.ts";
import { Version } from "./protocol.ts";

export type Parts = Uint8Array | readonly Parts[];

/** With 32 bits for a port, the reserved ones are this much higher. */
const WIDE_PORT_OFFSET = 0xffff_0000;

function flatten(parts: Parts, into: Uint8Array[]): Uint8Array[] {
  if (parts instanceof Uint8Array) into.push(parts);
  else for (const part of parts) flatten(part, into);
  return into;
}

export function join(...parts: Parts[]): Buffer {
  return Buffer.concat(flatten(parts, []));
}

export function zeros(size: number): Uint8Array {
  return new Uint8Array(size);
}

export function u8(value: number): Uint8Array {
  return Uint8Array.of(value);
}

export function u16(value: number): Uint8Array {
  return Uint8Array.of(value >> 8, value);
}

export function u32(value: number): Uint8Array {
  return Uint8Array.of(value >> 24, value >> 16, value >> 8, value);
}

export function wide(value: bigint, size: number): Uint8Array {
  const digits = BigInt.asUintN(8 * size, value).toString(16);
  return Buffer.from(digits.padStart(2 * size, "0"), "hex");
}

export function u64(value: bigint | number): Uint8Array {
  return wide(BigInt(value), 8);
}

/** Text in a field of fixed size, which always ends in a null. */
export function fixedText(text: string, size: number): Uint8Array {
  const bytes = Buffer.alloc(size);
  bytes.write(text, 0, size - 1);
  return bytes;
}

export function padded(...parts: Parts[]): Buffer {
  const bytes = join(parts);
  return join(bytes, zeros(-bytes.length & 7));
}

/** Stores a structure's own length in it. */
export function sized(at: number, ...parts: Parts[]): Buffer {
  const bytes = join(parts);
  bytes.set(u16(bytes.length), at);
  return bytes;
}

/** A type, a length that counts the padding, and a body: an action, an instruction or a band. */
export function tlv(type: number, ...body: Parts[]): Buffer {
  return sized(2, padded(u16(type), zeros(2), body));
}

/** The same, but its length leaves the padding out. */
export function property(type: number, ...body: Parts[]): Buffer {
  return padded(sized(2, u16(type), zeros(2), body));
}

export function duration(milliseconds: number): Parts {
  return [u32(Math.floor(milliseconds / 1000)), u32((milliseconds % 1000) * 1e6)];
}

export function widenPort(port: number): number {
  return port >= FIRST_RESERVED_PORT ? port + WIDE_PORT_OFFSET : port;
}

export function narrowPort(port: number, error: ErrorKind): number {
  if (port < FIRST_RESERVED_PORT) return port;
  if (port >= WIDE_PORT_OFFSET + FIRST_RESERVED_PORT) return port - WIDE_PORT_OFFSET;
  throw new OpenFlowError(error, `ports are numbered up to ${FIRST_RESERVED_PORT - 1}, and ${port} is not`);
}

export function portBytes(port: number, version: number): Uint8Array {
  return version === Version.of10 ? u16(port) : u32(widenPort(port));
}

/** Reads a structure from its start. Reading past its end is the client's error. */
export class Cursor {
  private readonly buffer: Buffer;
  private readonly error: ErrorKind;
  private at = 0;

  constructor(buffer: Buffer, error: ErrorKind = "badLength") {
    this.buffer = buffer;
    this.error = error;
  }

  get remaining(): number {
    return this.buffer.length - this.at;
  }

  bytes(size: number = this.remaining): Buffer {
    if (size < 0 || size > this.remaining) throw new OpenFlowError(this.error, "a length in the message is wrong");
    return this.buffer.subarray(this.at, (this.at += size));
  }

  part(size: number, error: ErrorKind = this.error): Cursor {
    return new Cursor(this.bytes(size), error);
  }

  skip(size: number): this {
    this.bytes(size);
    return this;
  }

  /** Skips the padding after something of `size` bytes. */
  align(size: number): this {
    return this.skip(-size & 7);
  }

  u8(): number {
    return this.bytes(1)[0];
  }

  u16(): number {
    return this.bytes(2).readUInt16BE();
  }

  u32(): number {
    return this.bytes(4).readUInt32BE();
  }

  wide(size: number): bigint {
    return BigInt(`0x0${this.bytes(size).toString("hex")}`);
  }

  port(version: number, error: ErrorKind = "badPort"): number {
    return version === Version.of10 ? this.u16() : narrowPort(this.u32(), error);
  }

  /** Nothing stands for any port. */
  optionalPort(version: number): number | undefined {
    const port = this.port(version);
    return port === ReservedPort.none ? undefined : port;
  }

  /** The rest, as a list of what `tlv` and `property` write. */
  *items(error?: ErrorKind): Generator<[type: number, body: Cursor]> {
    while (this.remaining > 0) {
      const [type, length] = [this.u16(), this.u16()];
      const body = this.part(length - 4, error);
      this.align(length);
      yield [type, body];
    }
  }
}
