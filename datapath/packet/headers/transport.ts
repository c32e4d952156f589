import { concatBytes, read16 } from "../bytes.ts";
import { sctpChecksum, viewOf } from "../checksum.ts";
import type { Ip, Sctp, Tcp, Udp } from "../layers.ts";
import { HeaderSize, IpProto } from "../protocols.ts";
import { hex, type Reader } from "./reader.ts";
import { be16, be32, padded, withChecksum } from "./writer.ts";

const TCP_FLAG_NAMES = ["FIN", "SYN", "RST", "PSH", "ACK", "URG", "ECE", "CWR"];
const DEFAULT_WINDOW = 0xffff;

export function formatTcpFlags(flags: number): string {
  return TCP_FLAG_NAMES.filter((_, bit) => flags & (1 << bit)).join(",") || "no flags";
}

export function decodeTcp(reader: Reader): void {
  if (!reader.expect(HeaderSize.tcp, "TCP")) return;
  const size = (reader.bytes[reader.at + 12] >> 4) * 4;
  if (!reader.check(size >= HeaderSize.tcp && size <= reader.remaining, "bad TCP header length")) return;
  reader.verifyChecksum("TCP", IpProto.tcp);
  const src = reader.number("tcp.src", 2);
  const dst = reader.number("tcp.dst", 2);
  const seq = reader.number("tcp.seq", 4);
  const ack = reader.number("tcp.ack", 4);
  const highFlags = reader.number("tcp.offset", 1, hex) & 15;
  const flags = (highFlags << 8) | reader.number("tcp.flags", 1, formatTcpFlags);
  const window = reader.number("tcp.window", 2);
  reader.number("tcp.checksum", 2, hex);
  const urgent = reader.number("tcp.urgent", 2);
  const options = reader.slice("tcp.options", size - HeaderSize.tcp);
  reader.layers.tcp = { src, dst, seq, ack, flags, window, urgent, options };
}

export function encodeTcp(tcp: Tcp, ip: Ip, body: Uint8Array): Uint8Array {
  const options = padded(tcp.options ?? [], 4);
  const segment = concatBytes([
    be16(tcp.src),
    be16(tcp.dst),
    be32(tcp.seq ?? 0),
    be32(tcp.ack ?? 0),
    be16((((HeaderSize.tcp + options.length) / 4) << 12) | tcp.flags),
    be16(tcp.window ?? DEFAULT_WINDOW),
    be16(0),
    be16(tcp.urgent ?? 0),
    options,
    body,
  ]);
  return withChecksum(segment, 16, ip, IpProto.tcp);
}

export function decodeUdp(reader: Reader): void {
  if (!reader.expect(HeaderSize.udp, "UDP")) return;
  const noChecksum = read16(reader.bytes, reader.at + 6) === 0;
  const length = read16(reader.bytes, reader.at + 4);
  const isWhole = reader.isPartial || reader.check(length === reader.remaining, "bad UDP length");
  if (isWhole && !noChecksum) reader.verifyChecksum("UDP", IpProto.udp);
  reader.layers.udp = { src: reader.number("udp.src", 2), dst: reader.number("udp.dst", 2), noChecksum };
  reader.number("udp.length", 2);
  reader.number("udp.checksum", 2, hex);
}

export function encodeUdp({ src, dst, noChecksum }: Udp, ip: Ip, body: Uint8Array): Uint8Array {
  const datagram = concatBytes([be16(src), be16(dst), be16(HeaderSize.udp + body.length), be16(0), body]);
  if (noChecksum) return datagram;
  withChecksum(datagram, 6, ip, IpProto.udp);
  return read16(datagram, 6) === 0 ? datagram.fill(0xff, 6, 8) : datagram;
}

export function decodeSctp(reader: Reader): void {
  if (!reader.expect(HeaderSize.sctp, "SCTP")) return;
  const { bytes, at, end } = reader;
  reader.check(
    reader.isPartial || reader.view.getInt32(at + 8, true) === sctpChecksum(bytes, at, end),
    "bad SCTP checksum",
  );
  reader.layers.sctp = {
    src: reader.number("sctp.src", 2),
    dst: reader.number("sctp.dst", 2),
    tag: reader.number("sctp.tag", 4, hex),
  };
  reader.number("sctp.checksum", 4, hex);
}

export function encodeSctp({ src, dst, tag = 0 }: Sctp, chunks: Uint8Array): Uint8Array {
  const packet = concatBytes([be16(src), be16(dst), be32(tag), be32(0), chunks]);
  viewOf(packet).setInt32(8, sctpChecksum(packet, 0, packet.length), true);
  return packet;
}
