/** pcapng: blocks in sections. Each section has its own byte order and its own list of interfaces. */
import { viewOf } from "../packet/checksum.ts";
import { addRecord, type CaptureRecord, type CaptureRecords } from "./format.ts";

const BlockType = { section: 0x0a0d0d0a, interface: 1, oldPacket: 2, simplePacket: 3, enhancedPacket: 6 } as const;
const InterfaceOption = { resolution: 9, offset: 14 } as const;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
/** A block's type and length before its body, and its length again after. */
const BLOCK_OVERHEAD = 12;
const PACKET_HEADER_SIZE = 20;

interface Interface {
  readonly linkType: number;
  readonly snapshotLength: number;
  ticksPerSecond: number;
  offsetSeconds: number;
}

class Section {
  readonly isLittleEndian: boolean;
  private readonly interfaces: Interface[] = [];

  constructor(isLittleEndian: boolean) {
    this.isLittleEndian = isLittleEndian;
  }

  /** Adds the block's packet to `records`, if it has one. False if the block is unsound. */
  readBlock(type: number, body: Uint8Array, records: CaptureRecord[]): boolean {
    if (type === BlockType.interface) return this.addInterface(body);
    if (type !== BlockType.simplePacket && type !== BlockType.enhancedPacket && type !== BlockType.oldPacket)
      return true;
    const record = type === BlockType.simplePacket ? this.readSimplePacket(body) : this.readPacket(type, body);
    if (record) addRecord(records, record);
    return record !== undefined;
  }

  private addInterface(body: Uint8Array): boolean {
    if (body.length < 8) return false;
    const view = viewOf(body);
    const half = (at: number): number => view.getUint16(at, this.isLittleEndian);
    const snapshotLength = view.getUint32(4, this.isLittleEndian) || Infinity;
    const found: Interface = { linkType: half(0), snapshotLength, ticksPerSecond: 1e6, offsetSeconds: 0 };
    for (let at = 8; at + 4 <= body.length; at += 4 + Math.ceil(half(at + 2) / 4) * 4) {
      const size = half(at + 2);
      if (at + 4 + size > body.length) return false;
      if (half(at) === InterfaceOption.resolution && size === 1) {
        found.ticksPerSecond = (body[at + 4] & 0x80 ? 2 : 10) ** (body[at + 4] & 0x7f);
      } else if (half(at) === InterfaceOption.offset && size === 8) {
        found.offsetSeconds = Number(view.getBigInt64(at + 4, this.isLittleEndian));
      }
    }
    this.interfaces.push(found);
    return true;
  }

  private readPacket(type: number, body: Uint8Array): CaptureRecord | undefined {
    if (body.length < PACKET_HEADER_SIZE) return undefined;
    const view = viewOf(body);
    const word = (at: number): number => view.getUint32(at, this.isLittleEndian);
    const source = this.interfaces.at(type === BlockType.oldPacket ? view.getUint16(0, this.isLittleEndian) : word(0));
    const end = PACKET_HEADER_SIZE + word(12);
    if (!source || end > body.length) return undefined;
    const time = source.offsetSeconds * 1000 + (word(4) * 2 ** 32 + word(8)) / (source.ticksPerSecond / 1000);
    return { time, linkType: source.linkType, bytes: body.subarray(PACKET_HEADER_SIZE, end), originalLength: word(16) };
  }

  private readSimplePacket(body: Uint8Array): CaptureRecord | undefined {
    const source = this.interfaces.at(0);
    if (!source || body.length < 4) return undefined;
    const originalLength = viewOf(body).getUint32(0, this.isLittleEndian);
    const bytes = body.subarray(4, 4 + Math.min(originalLength, source.snapshotLength));
    return { time: 0, linkType: source.linkType, bytes, originalLength };
  }
}

/** Nothing if the file is not pcapng. */
export function readPcapng(file: Uint8Array): CaptureRecords | undefined {
  const view = viewOf(file);
  if (file.length < 4 || view.getUint32(0) !== BlockType.section) return undefined;
  const records: CaptureRecord[] = [];
  let section = new Section(true);
  for (let at = 0; at < file.length;) {
    if (at + BLOCK_OVERHEAD > file.length) return { records, damage: "is cut short" };
    const type = view.getUint32(at, section.isLittleEndian);
    if (type === BlockType.section) {
      section = new Section(view.getUint32(at + 8, true) === BYTE_ORDER_MAGIC);
      if (view.getUint32(at + 8, section.isLittleEndian) !== BYTE_ORDER_MAGIC) return { records, damage: "is damaged" };
    }
    const size = view.getUint32(at + 4, section.isLittleEndian);
    if (at + size > file.length) return { records, damage: "is cut short" };
    const isFramed = size >= BLOCK_OVERHEAD && view.getUint32(at + size - 4, section.isLittleEndian) === size;
    if (!isFramed || !section.readBlock(type, file.subarray(at + 8, at + size - 4), records)) {
      return { records, damage: "is damaged" };
    }
    at += size;
  }
  return { records };
}
