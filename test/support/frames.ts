/** Frames for tests: builders for the usual ones, and a seeded source of every kind, sound and damaged. */
import { Random } from "../../datapath/base/random.ts";
import { type IpAddress, parseIp } from "../../datapath/packet/address.ts";
import { encodeFrame } from "../../datapath/packet/codec.ts";
import type { DatagramLayers, FrameLayers, Ip } from "../../datapath/packet/layers.ts";

export const ETH = { src: 0x00_00_00_00_00_01n, dst: 0x00_00_00_00_00_02n };

export function ip(text: string): IpAddress {
  return parseIp(text)!;
}

export function ipFrame(src: string, dst: string, layers: DatagramLayers, header: Partial<Ip> = {}): Uint8Array {
  return encodeFrame({ eth: ETH, ip: { src: ip(src), dst: ip(dst), ...header }, ...layers });
}

export function pick<T>(random: Random, choices: readonly T[]): T {
  return choices[random.below(choices.length)];
}

export function randomBytes(random: Random, length: number): Uint8Array {
  return Uint8Array.from({ length }, () => random.below(256));
}

function randomBits(random: Random, bytes: number): bigint {
  return randomBytes(random, bytes).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n) | 1n;
}

function randomIpLayer(random: Random, version: 4 | 6): Ip {
  const address = () => ({ version, value: randomBits(random, version === 4 ? 4 : 16) });
  const common = { src: address(), dst: address(), ttl: random.below(256), tos: random.below(256) };
  if (version === 4) {
    const options = new Uint8Array(pick(random, [0, 0, 4, 40])).fill(1);
    return { ...common, id: random.below(0x10000), dontFragment: random.below(2) === 0, options };
  }
  const extensions = Array.from({ length: pick(random, [0, 0, 1, 3]) }, () => ({
    type: pick(random, [0, 43, 51, 60]),
    data: new Uint8Array(pick(random, [6, 14, 22])),
  }));
  return { ...common, label: random.below(1 << 20), extensions };
}

function randomTransport(random: Random, version: 4 | 6): DatagramLayers {
  const ports = { src: 1 + random.below(0xffff), dst: 1 + random.below(3000) };
  const payload = randomBytes(random, pick(random, [0, 1, 7, 32]));
  const options = new Uint8Array(pick(random, [0, 12])).fill(1);
  const mac = () => pick(random, [undefined, randomBits(random, 6)]);
  return pick<DatagramLayers>(random, [
    { tcp: { ...ports, flags: random.below(0x1000), seq: random.uint32(), ack: random.uint32(), options }, payload },
    { udp: { ...ports, noChecksum: random.below(4) === 0 }, payload },
    { sctp: { ...ports, tag: random.uint32() }, payload },
    { icmp: { type: random.below(130), code: random.below(3), id: random.below(0x10000), seq: 1 }, payload },
    version === 4
      ? { igmp: { type: 0x16, maxResponse: random.below(256), group: ip("239.1.2.3") } }
      : { icmp: { type: pick(random, [135, 136]) }, nd: { target: ip("fd00::9"), sourceMac: mac(), targetMac: mac() } },
    { payload },
  ]);
}

export function randomLayers(random: Random): FrameLayers {
  const vlans = pick(random, [
    [],
    [],
    [{ id: random.below(4096), priority: random.below(8), tpid: pick(random, [0x8100, 0x88a8]) }],
  ]);
  const eth = { src: randomBits(random, 6), dst: randomBits(random, 6), vlans };
  const padding = new Uint8Array(pick(random, [0, 0, 6]));
  const version = pick(random, [4, 4, 4, 6, 6, 6, undefined] as const);
  if (version) return { eth, ip: randomIpLayer(random, version), ...randomTransport(random, version), padding };
  const arp = { op: 1 + random.below(4), sha: eth.src, spa: ip("10.0.0.1"), tha: eth.dst, tpa: ip("10.0.0.2") };
  return { eth, arp, padding };
}

/** Cuts the frame short, or changes a few of its bytes to values that parsers give meaning to. */
export function damage(random: Random, frame: Uint8Array): Uint8Array {
  const copy = frame.slice(0, random.below(4) === 0 ? random.below(frame.length + 1) : frame.length);
  for (let changes = random.below(4); changes > 0; changes--) {
    copy[random.below(Math.min(copy.length, 110))] = pick(random, [
      0,
      0,
      1,
      2,
      6,
      8,
      17,
      44,
      58,
      0x20,
      0x45,
      0x81,
      0xff,
      random.below(256),
    ]);
  }
  return copy;
}

/** Any frame at all: also 802.3, two tags, fragments, and most of them damaged. */
export function wildFrames(seed: number, count: number): Uint8Array[] {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const layers = randomLayers(random);
    const fragment = { offset: pick(random, [0, 0, 64]), more: random.below(2) === 0 };
    const frame = encodeFrame(
      pick<FrameLayers>(random, [
        layers,
        layers,
        layers,
        { ...layers, eth: { ...layers.eth, snap: true } },
        { ...layers, eth: { ...layers.eth, vlans: [{ id: 5, tpid: 0x88a8 }, { id: 7 }] } },
        { ...layers, ip: layers.ip && { ...layers.ip, fragment } },
      ]),
    );
    return random.below(3) === 0 ? frame : damage(random, frame);
  });
}
