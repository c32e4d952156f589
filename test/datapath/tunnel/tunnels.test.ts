import { describe, expect, test } from "vitest";
import { Clock } from "../../../datapath/base/clock.ts";
import { InputError } from "../../../datapath/base/errors.ts";
import { Random } from "../../../datapath/base/random.ts";
import { writePcap } from "../../../datapath/capture/pcap-writer.ts";
import { REASSEMBLY_TIMEOUT } from "../../../datapath/packet/assembly.ts";
import { readWords } from "../../../datapath/packet/bytes.ts";
import { decodeFrame, encodeFrame, toHex } from "../../../datapath/packet/codec.ts";
import { Word } from "../../../datapath/packet/key.ts";
import type { FrameLayers } from "../../../datapath/packet/layers.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { parseTunnelConfig, type TunnelType } from "../../../datapath/tunnel/config.ts";
import { presenceWord, TlvMap } from "../../../datapath/tunnel/tlv-map.ts";
import { Tunnels } from "../../../datapath/tunnel/tunnels.ts";
import { UNDERLAY_MTU, underlayDestination, underlayId } from "../../../datapath/tunnel/underlay.ts";
import { damage, ip, ipFrame, randomBytes } from "../../support/frames.ts";
import { hasTshark, tshark } from "../../support/tools.ts";

const TYPES = ["geneve", "vxlan", "gre", "stt"] as const;
const UNDERLAYS = [
  ["192.168.0.1", "192.168.0.2"],
  ["fd00::1", "fd00::2"],
];
const CASES = TYPES.flatMap((type) => UNDERLAYS.map(([here, there]) => ({ type, here, there })));
const OVN_OPTION = { optionClass: 0x102, type: 0x80, length: 4, index: 0 };

const segment = (size = 5, tos = 0) =>
  ipFrame(
    "10.0.0.1",
    "10.0.0.2",
    { tcp: { src: 4000, dst: 4001, flags: 0x18 }, payload: randomBytes(new Random(size), size) },
    { tos, ttl: 9 },
  );
const settings = (text: string) => new Map(text.split(" ").map((pair) => pair.split("=") as [string, string]));

/** One switch's end of the underlay. Each port is named by its options. */
function end(address: string, type: TunnelType, ...ports: string[]) {
  const clock = new Clock();
  const tunnels = new Tunnels<string>(clock, { addresses: [ip(address)] });
  const tlvMap = new TlvMap();
  tlvMap.add(OVN_OPTION);
  const add = (options: string) =>
    tunnels.add(
      options,
      parseTunnelConfig(type, settings(options), () => {}),
      tlvMap,
    );
  const added = ports.map(add);
  const packet = new Packet();
  const send = (frame: Uint8Array, words: Record<number, number> = {}) => {
    const frames: Uint8Array[] = [];
    packet.load(frame);
    Object.assign(packet.key, words);
    const failure = tunnels.send(added[0], packet, (outer) => frames.push(outer.slice()));
    expect(toHex(packet.frame)).toBe(toHex(frame));
    if (failure) throw new Error(failure.code);
    return frames;
  };
  const receive = (frame: Uint8Array) => tunnels.receive(frame, packet) ?? tunnels.dropReason.code;
  return { clock, tunnels, tlvMap, packet, add, added, send, receive };
}

const metadata = {
  [Word.tunId]: 0x12,
  [Word.tunId + 1]: 0x3456789a,
  [presenceWord(0)]: 1,
  [Word.tunMetadata]: 0x10002,
};
const [HERE, THERE] = UNDERLAYS[0];

describe.each(CASES)("$type from $here", ({ type, here, there }) => {
  const sender = () => end(here, type, `remote_ip=${there} key=flow csum=true`);
  const port = `remote_ip=${here} key=flow`;

  test("carries a frame and as much of the key as it has room for", () => {
    const [outer] = sender().send(segment(), metadata);
    const key = { geneve: 0x56789an, vxlan: 0x56789an, gre: 0x3456789an, stt: 0x12_3456789an }[type];
    const decoded = decodeFrame(outer);
    expect(decoded).toMatchObject({
      ip: { src: ip(here), dst: ip(there), ttl: 64 },
      tunnel: { type, key },
      payload: segment(),
    });
    expect(toHex(encodeFrame(decoded as FrameLayers))).toBe(toHex(outer));
    expect(underlayDestination(outer)).toBe(underlayId(ip(there)));

    const { receive, packet } = end(there, type, port);
    expect(receive(outer)).toBe(port);
    expect(packet.frame).toEqual(segment());
    expect([readWords(packet.key, Word.tunId, 2), packet.key[Word.tpDst]]).toEqual([key, 4001]);
    expect(packet.key[Word.tunMetadata]).toBe(type === "geneve" ? 0x10002 : 0);
    expect(receive(outer.with(-1, outer.at(-1)! ^ 1))).toBe("tunnel-bad-checksum");
    expect(sender().receive(outer)).toBe("tunnel-not-ours");
  });

  test("gives a port or a reason for any damaged frame", () => {
    const random = new Random(1);
    const { receive } = end(there, type, port);
    const sound = decodeFrame(sender().send(segment(), metadata)[0]);
    const { eth, ip, tcp, udp } = sound as FrameLayers;
    const body = sound.datagram!.subarray((ip!.src.version === 4 ? 20 : 40) + (tcp ? 20 : udp ? 8 : 0));
    const outcomes = new Set<string>();
    for (let round = 0; round < 500; round++) {
      const frame = encodeFrame({ eth, ip, tcp, udp, payload: damage(random, body) });
      outcomes.add(receive(frame)).add(receive(damage(random, frame)));
    }
    expect(outcomes).toContain(port);
    expect([...outcomes].filter((outcome) => outcome !== port && !/^(tunnel|segment)-/.test(outcome))).toEqual([]);
  });
});

test.skipIf(!hasTshark)("tshark reads every kind down to the inner TCP, and finds nothing wrong", () => {
  const sent = CASES.flatMap(({ type, here, there }) => {
    const { send } = end(here, type, `remote_ip=${there} key=flow csum=true`);
    return type === "stt" && here !== HERE ? [] : [send(segment(), metadata), send(segment(4000), metadata)];
  });
  const capture = writePcap(sent.flat().map((frame, time) => ({ time, frame })));
  const layers = tshark(capture, [
    "-Y",
    "tcp.dstport == 4001 && tcp.checksum.status == 1",
    "-T",
    "fields",
    "-e",
    "frame.protocols",
  ]);
  expect(layers.trim().split("\n")).toHaveLength(sent.length);
  for (const type of TYPES) expect(layers).toContain(`:${type}:eth:ethertype:ip:tcp`);
  // tshark's STT dissector takes every checksum but zero for wrong, so its TCP dissector checks those.
  const faults = '_ws.malformed || _ws.expert.group == "Checksum" || _ws.expert.severity == "Error"';
  expect(tshark(capture, ["-o", "stt.check_checksum:FALSE", "-Y", faults])).toBe("");
  const asTcp = ["-o", "ip.try_heuristic_first:FALSE", "-Y", "tcp.dstport == 7471", "-T", "fields"];
  expect(tshark(capture, [...asTcp, "-e", "tcp.checksum.status"])).toBe("1\n".repeat(4));
});

test("STT splits a large frame, and the far end joins it in any order until it gives up", () => {
  const segments = end(HERE, "stt", `remote_ip=${THERE}`).send(segment(4000));
  expect(segments.map(({ length }) => length - 14)).toEqual([UNDERLAY_MTU, UNDERLAY_MTU, 1192]);
  const { clock, receive, packet } = end(THERE, "stt", `remote_ip=${HERE}`);
  expect([2, 0, 2, 1].map((index) => receive(segments[index]))).toEqual([
    ...Array(3).fill("segment-held"),
    `remote_ip=${HERE}`,
  ]);
  expect(packet.frame).toEqual(segment(4000));
  receive(segments[0]);
  receive(segments[1]);
  clock.advance(REASSEMBLY_TIMEOUT);
  expect(receive(segments[2])).toBe("segment-held");
});

test.each([
  ["ttl=5 tos=0x40 df_default=false", { ip: { ttl: 5, tos: 0x42, dontFragment: false }, udp: { noChecksum: true } }],
  ["ttl=inherit tos=inherit", { ip: { ttl: 9, tos: 0x22, dontFragment: true } }],
  ["dst_port=99 local_ip=192.168.0.7", { ip: { src: ip("192.168.0.7") }, udp: { dst: 99 } }],
  ["key=1 out_key=0x20", { tunnel: { key: 32n } }],
])("the options %s shape the outer headers", (options, layers) => {
  const [outer] = end(HERE, "vxlan", `remote_ip=${THERE} ${options}`).send(segment(5, 0x23), metadata);
  expect(decodeFrame(outer)).toMatchObject(layers);
});

test("with remote_ip=flow, the flow gives the destination", () => {
  const { send } = end(HERE, "gre", "remote_ip=flow");
  expect(decodeFrame(send(segment(), { [Word.tunDst]: 0x01020304 })[0]).ip?.dst).toEqual(ip("1.2.3.4"));
  expect(() => send(segment())).toThrow("tunnel-no-destination");
  expect(() => send(segment(), { [Word.tunIpv6Dst]: 1 })).toThrow("tunnel-no-source");
  expect(() => send(new Uint8Array(65_535), { [Word.tunDst]: 1 })).toThrow("tunnel-too-large");
});

test("the most specific port gets a packet", () => {
  const [outer] = end(HERE, "geneve", `remote_ip=${THERE} key=5`).send(segment());
  const ports = [
    `remote_ip=${HERE} local_ip=${THERE} key=5`,
    `remote_ip=${HERE} key=5`,
    "remote_ip=flow key=5",
    `remote_ip=${HERE} key=flow`,
    "remote_ip=flow key=flow",
  ];
  const { tunnels, add, added, receive } = end(THERE, "geneve", ...ports.toReversed(), `remote_ip=${HERE} key=6`);
  expect(() => add(`key=5 remote_ip=${HERE}`)).toThrow(InputError);
  for (const port of ports) {
    expect(receive(outer)).toBe(port);
    tunnels.remove(added.find((tunnel) => tunnel.port === port)!);
  }
  expect(receive(outer)).toBe("tunnel-no-port");
});

test.each([
  [{ type: 0x01, length: 8 }, `remote_ip=${HERE}`],
  [{ type: 0x81, length: 8 }, "tunnel-bad-option"],
  [{ type: 0x80, length: 8 }, "tunnel-bad-option"],
])("a Geneve option %j that the far end has not mapped so", (option, outcome) => {
  const { tlvMap, send } = end(HERE, "geneve", `remote_ip=${THERE}`);
  tlvMap.clear();
  tlvMap.add({ ...OVN_OPTION, ...option, index: 40 });
  expect(end(THERE, "geneve", `remote_ip=${HERE}`).receive(send(segment(), { [presenceWord(40)]: 1 << 8 })[0])).toBe(
    outcome,
  );
});

test("a group policy needs the extension at both ends", () => {
  const [outer] = end(HERE, "vxlan", `remote_ip=${THERE} exts=gbp`).send(segment(), {
    [Word.tunGbpId]: 77,
    [Word.tunGbpFlags]: 0x40,
  });
  const { receive, packet } = end(THERE, "vxlan", `remote_ip=${HERE} exts=gbp`);
  receive(outer);
  expect([packet.key[Word.tunGbpId], packet.key[Word.tunGbpFlags]]).toEqual([77, 0x40]);
  expect(end(THERE, "vxlan", `remote_ip=${HERE}`).receive(outer)).toBe("tunnel-malformed");
});

test("congestion on the underlay marks the inner packet, or drops one that cannot be marked", () => {
  const { receive, packet } = end(THERE, "gre", `remote_ip=${HERE}`);
  const congested = (tos: number) =>
    ipFrame(HERE, THERE, { tunnel: { type: "gre" }, payload: segment(5, tos) }, { tos: 3 });
  receive(congested(2));
  expect(packet.frame).toEqual(segment(5, 3));
  expect(receive(congested(0))).toBe("tunnel-ecn");
});

test.each([
  "key=1",
  "remote_ip=nowhere",
  "remote_ip=224.0.0.1",
  "remote_ip=::1 local_ip=1.1.1.1",
  "remote_ip=flow key=x",
  "remote_ip=flow ttl=256",
])("the options %s are refused", (options) =>
  expect(() => parseTunnelConfig("geneve", settings(options), () => {})).toThrow(InputError),
);

test("options with no effect are named", () => {
  const hints: unknown[] = [];
  parseTunnelConfig("gre", settings("remote_ip=flow cusm=true tos=1 df_default=no"), ({ hint }) => hints.push(hint));
  expect(hints).toEqual(['Did you mean "csum"?', expect.stringContaining("ECN"), "Use true or false."]);
});

test("a TLV map reuses freed room, and a refused change leaves it as it was", () => {
  const map = new TlvMap();
  const option = (index: number, length: number) => ({ optionClass: 1, type: index, length, index });
  map.add(option(0, 8), option(1, 120));
  map.delete(0);
  for (const bad of [option(3, 8), option(1, 0), option(64, 0), option(3, 2)]) {
    expect(() => map.add(option(2, 4), bad)).toThrow(InputError);
  }
  map.add(option(2, 4));
  expect(map.entries().map(({ index, word }) => [index, word - Word.tunMetadata])).toEqual([
    [1, 2],
    [2, 0],
  ]);
});

test("LISP carries the datagram and the key, and the far end makes up the Ethernet header", () => {
  const [outer] = end(HERE, "lisp", `remote_ip=${THERE} key=5`).send(segment());
  const { receive, packet } = end(THERE, "lisp", `remote_ip=${HERE} key=5`);
  expect(receive(outer)).toBe(`remote_ip=${HERE} key=5`);
  expect([...packet.frame]).toEqual([2, ...Array(11).fill(0), ...segment().subarray(12)]);
  expect(end(THERE, "lisp", `remote_ip=${HERE} key=6`).receive(outer)).toBe("tunnel-no-port");
});

test.skipIf(!hasTshark)("tshark decodes LISP down to the inner TCP", () => {
  const [frame] = end(HERE, "lisp", `remote_ip=${THERE} key=5`).send(segment());
  const fields = ["lisp-data.iid", "tcp.dstport", "tcp.checksum.status", "_ws.malformed"].flatMap((name) => [
    "-e",
    name,
  ]);
  expect(tshark(writePcap([{ time: 0, frame }]), ["-T", "fields", ...fields]).trim()).toBe("5\t4001\t1");
});
