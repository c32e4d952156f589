import { expect, test } from "vitest";
import { Random } from "../../../datapath/base/random.ts";
import { decodeFrame, encodeFrame, toHex } from "../../../datapath/packet/codec.ts";
import { FIRST_HEADER_WORD, KEY_WORDS, Word } from "../../../datapath/packet/key.ts";
import type { FrameLayers } from "../../../datapath/packet/layers.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { popVlan, pushVlan, setHeaderWord } from "../../../datapath/packet/rewrite.ts";
import { ETH, ip, ipFrame, pick, randomLayers, wildFrames } from "../../support/frames.ts";

const run = (word: number, count: number) => Array.from({ length: count }, (_, index) => [word + index, 32]);
const mac = (word: number) => [
  [word, 16],
  [word + 1, 32],
];

/** Each word that a frame with these layers has, and its width in bits. */
function writableWords({ arp, ip, tcp, udp, sctp, icmp, nd }: FrameLayers): number[][] {
  const option = nd?.sourceMac ? Word.arpSha : nd?.targetMac && Word.arpTha;
  return [
    ...mac(Word.ethSrc),
    ...mac(Word.ethDst),
    ...(arp
      ? [...mac(Word.arpSha), ...mac(Word.arpTha)]
      : [
          [Word.ipTtl, 8],
          [Word.ipTos, 8],
        ]),
    ...(ip?.src.version === 6 ? [...run(Word.ipv6Src, 8), [Word.ipv6Label, 20]] : run(Word.ipSrc, 2)),
    ...(tcp || udp || sctp
      ? [
          [Word.tpSrc, 16],
          [Word.tpDst, 16],
        ]
      : []),
    ...(icmp && !nd
      ? [
          [Word.tpSrc, 7],
          [Word.tpDst, 8],
        ]
      : []),
    ...(nd ? run(Word.ndTarget, 4) : []),
    ...(option ? mac(option) : []),
  ];
}

test("after any rewrite the bytes agree with the key, and the checksums with a fresh computation", () => {
  const random = new Random(1);
  for (let round = 0; round < 600; round++) {
    const layers = randomLayers(random);
    const packet = Packet.from(encodeFrame(layers));
    for (const [word, bits] of writableWords(layers)) {
      const value = random.uint32() >>> (32 - bits);
      setHeaderWord(packet, word, value);
      expect(packet.key[word]).toBe(value | 0);
    }
    expect(Packet.from(packet.frame).key.join()).toBe(packet.key.join());
    expect(decodeFrame(packet.frame).problems).toEqual([]);
  }
});

test("no rewrite of a damaged frame writes outside it", () => {
  const random = new Random(2);
  for (const frame of wildFrames(4, 1500)) {
    const packet = Packet.from(frame);
    for (let word = FIRST_HEADER_WORD; word < KEY_WORDS; word++) {
      const isStructural =
        word === Word.vlanTci || word === Word.ethType || word === Word.ipProto || word === Word.ipFrag;
      if (!isStructural) setHeaderWord(packet, word, pick(random, [1, 135, 0xffff]));
    }
    expect(packet.data.fill(0, packet.start, packet.start + frame.length).some(Boolean), toHex(frame)).toBe(false);
  }
});

test("a wrong checksum stays wrong, and an absent one absent", () => {
  for (const [layers, problems] of [
    [{ tcp: { src: 1, dst: 2, flags: 2 } }, ["bad TCP checksum"]],
    [{ sctp: { src: 1, dst: 2 } }, ["bad SCTP checksum"]],
    [{ udp: { src: 1, dst: 2, noChecksum: true } }, []],
  ] as const) {
    const packet = Packet.from(ipFrame("10.0.0.1", "10.0.0.2", { ...layers, payload: Uint8Array.of(1) }).with(-1, 2));
    setHeaderWord(packet, Word.tpDst, 99);
    setHeaderWord(packet, Word.ipDst, 99);
    expect(decodeFrame(packet.frame).problems).toEqual(problems);
  }
});

test("a UDP checksum that comes to zero is sent as 0xffff", () => {
  const packet = Packet.from(ipFrame("10.0.0.1", "10.0.0.2", { udp: { src: 1, dst: 2 } }));
  setHeaderWord(packet, Word.tpDst, 2 + packet.view.getUint16(packet.l4 + 6));
  expect(packet.view.getUint16(packet.l4 + 6)).toBe(0xffff);
});

test("the destination of a source-routed packet is not in its checksum", () => {
  const data = new Uint8Array(22).fill(1, 1, 2).fill(7, 6);
  const packet = Packet.from(
    ipFrame("fd00::1", "fd00::2", { udp: { src: 1, dst: 2 } }, { extensions: [{ type: 43, data }] }),
  );
  setHeaderWord(packet, Word.ipv6Dst + 3, 9);
  expect(decodeFrame(packet.frame)).toMatchObject({ ip: { dst: ip("fd00::9") }, problems: [] });
});

test("tags stack up past the headroom, and come off in order", () => {
  const frame = ipFrame("10.0.0.1", "10.0.0.2", { udp: { src: 1, dst: 2 } });
  const packet = Packet.from(frame);
  for (let id = 1; id <= 200; id++) pushVlan(packet, 0x8100, id);
  setHeaderWord(packet, Word.tpDst, 3);
  expect(decodeFrame(packet.frame)).toMatchObject({ eth: { ...ETH, vlans: { length: 200 } }, udp: { dst: 3 } });
  setHeaderWord(packet, Word.tpDst, 2);
  for (let id = 200; id > 0; id--) {
    expect(packet.key[Word.vlanTci]).toBe(0x1000 | id);
    popVlan(packet);
  }
  popVlan(packet);
  expect(packet.frame).toEqual(frame);
});

test("writing vlan_tci adds, changes and removes the tag", () => {
  const packet = Packet.from(encodeFrame({ eth: ETH }));
  const tags = [0x1005, 0x3006, 0].map((tci) => {
    setHeaderWord(packet, Word.vlanTci, tci);
    return toHex(packet.frame.subarray(12, -2));
  });
  expect(tags).toEqual(["81000005", "81002006", ""]);
});
