/** The part of an OpenFlow connection that every message shares: framing, the choice of version, echoes and errors. */
import { ProtocolError, type Send, type Session } from "../net/link.ts";
import { Cursor, type Parts, property, sized, u8, u16, u32, zeros } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";
import {
  EXPERIMENTER,
  HEADER_BYTES,
  isKnownVendor,
  MAX_MESSAGE_BYTES,
  type MessageType,
  numbersOf,
  typeNamed,
  Version,
} from "./wire/protocol.ts";

const VERSION_BITMAP = 1;
/** In OpenFlow 1.0, the error type that says that a vendor's numbers follow. */
const NICIRA_ERROR = 0xb0c2;
const LONGEST_ERROR_HEAD = 20;

export interface Message {
  readonly type: MessageType;
  readonly xid: number;
  readonly body: Cursor;
}

export abstract class Channel implements Session {
  /** 0 until the hellos have crossed. */
  version = 0;
  private readonly send: Send;
  private readonly versions: readonly number[];
  private unread: Buffer = Buffer.alloc(0);

  constructor(send: Send, versions: readonly number[]) {
    this.send = send;
    this.versions = versions;
    const bitmap = versions.reduce((bits, version) => bits | (1 << version), 0);
    this.write("hello", 0, property(VERSION_BITMAP, u32(bitmap)), Math.max(Version.of10, ...versions));
  }

  /** A peer that says nothing at all owes a hello. */
  get isMidMessage(): boolean {
    return this.unread.length > 0 || this.version === 0;
  }

  feed(bytes: Buffer): void {
    this.unread = Buffer.concat([this.unread, bytes]);
  }

  step(): boolean {
    if (this.unread.length < HEADER_BYTES) return false;
    const length = this.unread.readUInt16BE(2);
    if (length < HEADER_BYTES) throw new ProtocolError(`it sent an OpenFlow message of ${length} bytes`);
    if (this.version === 0 && this.unread[1] !== 0) throw new ProtocolError("it did not start with an OpenFlow hello");
    if (this.unread.length < length) return false;
    const bytes = this.unread.subarray(0, length);
    this.unread = this.unread.subarray(length);
    try {
      if (this.version === 0) this.greet(bytes);
      else this.dispatch(this.open(bytes));
    } catch (error) {
      if (!(error instanceof OpenFlowError)) throw error;
      this.refuse(error, bytes);
      if (this.version === 0) throw new ProtocolError(error.message);
    }
    return true;
  }

  probe(): void {
    if (this.version !== 0) this.write("echo", 0, []);
  }

  abstract close(): void;

  write(type: MessageType, xid: number, body: Parts, version: number = this.version): void {
    const [number, vendor] = numbersOf(version, type);
    const [standard] = vendor === undefined ? [number] : numbersOf(version, "vendor");
    const subtype = vendor === undefined ? [] : [u32(vendor), u32(number)];
    this.send(sized(2, u8(version), u8(standard), zeros(2), u32(xid), subtype, body));
  }

  protected abstract greeted(): void;

  protected abstract handle(message: Message): void;

  /** Reads a message's header. */
  protected open(bytes: Buffer): Message {
    const body = new Cursor(bytes);
    const [version, number, xid] = [body.u8(), body.u8(), body.skip(2).u32()];
    if (version !== this.version) throw new OpenFlowError("badVersion", "a message is not in the agreed version");
    const standard = typeNamed(version, number);
    if (!standard) throw new OpenFlowError("badType", `messages of type ${number} are not simulated`);
    if (standard !== "vendor") return { type: standard, xid, body };
    const [vendor, subtype] = [body.u32(), body.u32()];
    const type = typeNamed(version, subtype, vendor);
    if (type) return { type, xid, body };
    throw new OpenFlowError(
      isKnownVendor(vendor) ? "badSubtype" : "badVendor",
      `extension ${subtype} is not simulated`,
    );
  }

  /** Sends an error, which quotes the request. */
  protected refuse(error: OpenFlowError, request: Buffer): void {
    const version = this.version || Version.of10;
    const [type, code, vendor] = error.numbers(version);
    const standard = [u16(type), u16(code)];
    const vendors = (id: number): Parts =>
      version === Version.of10
        ? [u16(NICIRA_ERROR), u16(0), u32(id), standard]
        : [u16(EXPERIMENTER), u16(type), u32(id)];
    const data = this.version === 0 ? Buffer.from(error.message) : request;
    const body = [
      vendor === undefined ? standard : vendors(vendor),
      data.subarray(0, MAX_MESSAGE_BYTES - LONGEST_ERROR_HEAD),
    ];
    this.write("error", request.readUInt32BE(4), body, version);
  }

  private dispatch(message: Message): void {
    const { type, xid, body } = message;
    if (type === "echo") this.write("echoReply", xid, body.bytes());
    else if (type === "barrier") this.write("barrierReply", xid, []);
    else if (type !== "echoReply" && type !== "error" && type !== "hello") this.handle(message);
  }

  /** Without a bitmap, a peer speaks every version up to its hello's. */
  private greet(hello: Buffer): void {
    const hasBitmap = hello.length >= HEADER_BYTES + 8 && hello.readUInt16BE(HEADER_BYTES) === VERSION_BITMAP;
    const speaks = (version: number): boolean =>
      hasBitmap ? (hello.readUInt32BE(HEADER_BYTES + 4) & (1 << version)) !== 0 : version <= hello[0];
    this.version = Math.max(0, ...this.versions.filter(speaks));
    if (this.version === 0)
      throw new OpenFlowError("incompatible", "it speaks no OpenFlow version that the bridge does");
    this.greeted();
  }
}
