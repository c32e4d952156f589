import { expect, test } from "vitest";
import { InputError } from "../../../datapath/base/errors.ts";
import { Random } from "../../../datapath/base/random.ts";
import { writePcap } from "../../../datapath/capture/pcap-writer.ts";
import {
  decodeDatagram,
  decodeFrame,
  describeFrame,
  encodeFrame,
  frameFields,
  fromHex,
  toHex,
} from "../../../datapath/packet/codec.ts";
import { composeFrame } from "../../../datapath/packet/compose.ts";
import type { DatagramLayers, FrameLayers, TunnelHeader } from "../../../datapath/packet/layers.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { damage, ETH, ip, ipFrame, randomLayers, wildFrames } from "../../support/frames.ts";
import { hasTshark, tshark } from "../../support/tools.ts";

const random = new Random(1);
const samples = Array.from({ length: 400 }, () => randomLayers(random));
const v4 = (layers: DatagramLayers) => ipFrame("10.0.0.1", "10.0.0.2", layers);
const syn = v4({ tcp: { src: 4000, dst: 80, flags: 2 } });
const bfd = {
  state: "up",
  multiplier: 3,
  myDiscriminator: 1,
  yourDiscriminator: 2,
  minTx: 100_000,
  minRx: 1_000_000,
} as const;

const tunnelled: [TunnelHeader, DatagramLayers][] = [
  [
    { type: "geneve", key: 7n, options: [{ optionClass: 0x102, type: 0x80, data: fromHex("00010002") }] },
    { udp: { src: 1, dst: 6081 } },
  ],
  [{ type: "vxlan", key: 7n, gbp: { id: 9, flags: 8 } }, { udp: { src: 1, dst: 4789 } }],
  [{ type: "gre", key: 7n, checksum: true }, {}],
  [{ type: "stt", key: 1n << 40n }, { tcp: { src: 1, dst: 7471, flags: 16, seq: (syn.length + 18) << 16 } }],
];
const tunnelFrames = tunnelled.map(([tunnel, layers]) => v4({ ...layers, tunnel, payload: syn }));

test("decoding gives back what was encoded", () => {
  for (const frame of [...samples.map(encodeFrame), ...tunnelFrames, v4({ udp: { src: 1, dst: 3784 }, bfd })]) {
    const decoded = decodeFrame(frame);
    expect(decoded.problems, toHex(frame)).toEqual([]);
    expect(toHex(encodeFrame(decoded as FrameLayers))).toBe(toHex(frame));
  }
  tunnelled.forEach(([tunnel], index) =>
    expect(decodeFrame(tunnelFrames[index])).toMatchObject({ tunnel, payload: syn }),
  );
});

test("a composed frame has the key that it was made from", () => {
  for (const layers of samples) {
    const { key } = Packet.from(encodeFrame(layers));
    expect(Packet.from(composeFrame(key)).key.join()).toBe(key.join());
  }
});

test("no frame breaks the decoder, and its fields cover every byte once", () => {
  const hurt = tunnelFrames.flatMap((frame) => Array.from({ length: 500 }, () => damage(random, frame)));
  for (const frame of [...wildFrames(3, 3000), ...hurt]) {
    let at = 0;
    for (const { offset, length } of frameFields(frame)) at = offset === at ? at + length : NaN;
    expect(at, toHex(frame)).toBe(frame.length);
    expect(describeFrame(frame)).not.toMatch(/undefined|NaN|\n/);
  }
});

test.each([
  [syn, "TCP 10.0.0.1:4000 > 10.0.0.2:80 SYN, ttl 64"],
  [syn.with(50, 0), "TCP 10.0.0.1:4000 > 10.0.0.2:80 SYN, ttl 64 (bad TCP checksum)"],
  [syn.subarray(0, 20), "type 0x800, 6 bytes (truncated IPv4 header)"],
  [
    ipFrame("fd00::1", "fd00::2", { udp: { src: 1, dst: 53 }, payload: syn }),
    "UDP [fd00::1]:1 > [fd00::2]:53, ttl 64, 54 bytes",
  ],
  [v4({ icmp: { type: 3, code: 4 } }), "ICMP 10.0.0.1 > 10.0.0.2 unreachable code 4, ttl 64"],
  [v4({ udp: { src: 1, dst: 3784 }, bfd }), "BFD 10.0.0.1:1 > 10.0.0.2:3784 up, ttl 64"],
  [
    encodeFrame({
      eth: { ...ETH, vlans: [{ id: 5 }] },
      arp: { op: 1, sha: 1n, spa: ip("10.0.0.1"), tha: 0n, tpa: ip("10.0.0.2") },
    }),
    "VLAN 5, ARP who has 10.0.0.2, tell 10.0.0.1",
  ],
])("description %#", (frame, text) => {
  expect(describeFrame(frame)).toBe(`00:00:00:00:00:01 > 00:00:00:00:00:02, ${text}`);
});

test("a tunnel's frame is explained down to the inner one", () => {
  expect(describeFrame(tunnelFrames[0])).toBe(
    `Geneve 10.0.0.1 > 10.0.0.2, VNI 7, option 0x102/0x80=00010002: ${describeFrame(syn)}`,
  );
  expect(frameFields(tunnelFrames[0])).toContainEqual({
    name: "inner.tcp.dst",
    offset: 58 + 36,
    length: 2,
    value: "80",
  });
});

test("a quoted datagram is read as far as it goes", () => {
  const quote = v4({ udp: { src: 5, dst: 6 }, payload: syn }).subarray(14, 42);
  expect(decodeDatagram(quote)).toMatchObject({ udp: { src: 5, dst: 6 }, problems: ["truncated IPv4 datagram"] });
});

test("bad hex and oversized datagrams are refused", () => {
  expect(fromHex("0A b1\n")).toEqual(Uint8Array.of(10, 0xb1));
  expect(() => fromHex("00x1")).toThrow(expect.objectContaining({ offset: 2 }));
  expect(() => fromHex("abc")).toThrow(InputError);
  expect(() => v4({ payload: new Uint8Array(65_516) })).toThrow(InputError);
});

test.skipIf(!hasTshark)("tshark finds every checksum right", () => {
  const plain = samples.filter((layers) => layers.ip && !layers.ip.extensions?.length && !layers.udp?.noChecksum);
  const capture = writePcap(plain.map((layers) => ({ time: 0, frame: encodeFrame(layers) })));
  const protocols = ["ip", "tcp", "udp", "sctp", "icmp", "icmpv6", "igmp"];
  const fields = protocols.flatMap((protocol) => ["-e", `${protocol}.checksum.status`]);
  const rows = tshark(capture, ["-T", "fields", "-E", "occurrence=f", ...fields])
    .split(/\r?\n/)
    .slice(0, -1);
  protocols.forEach((protocol, column) => {
    const statuses = new Set(rows.map((row) => row.split("\t")[column]).filter(Boolean));
    expect([...statuses], protocol).toEqual(["1"]);
  });
});
