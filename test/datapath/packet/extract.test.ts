import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { writePcap } from "../../../datapath/capture/pcap-writer.ts";
import { formatIp, formatMac } from "../../../datapath/packet/address.ts";
import { concatBytes, readWords } from "../../../datapath/packet/bytes.ts";
import { encodeFrame, fromHex, toHex } from "../../../datapath/packet/codec.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { ETH, ip, ipFrame, wildFrames } from "../../support/frames.ts";
import { hasTools, withFile } from "../../support/tools.ts";

type Name = keyof typeof Word;

function fieldsOf(frame: Uint8Array, ...names: Name[]): number[] {
  const { key } = Packet.from(frame);
  return names.map((name) => key[Word[name]]);
}

const tcp = { tcp: { src: 1000, dst: 80, flags: 0x12 } };
const tcp4 = ipFrame("10.0.0.1", "10.0.0.2", tcp, { ttl: 9, tos: 0x2e, options: new Uint8Array(8) });

test("TCP behind IPv4 options", () => {
  expect(fieldsOf(tcp4, "ethType", "ipSrc", "ipTtl", "ipTos", "tpSrc", "tpDst", "tcpFlags")).toEqual([
    0x800, 0x0a000001, 9, 0x2e, 1000, 80, 0x12,
  ]);
});

test("a datagram that is shorter than it claims has only an Ethertype", () => {
  expect(fieldsOf(tcp4.subarray(0, -1), "ethType", "ipSrc", "ipProto", "tpDst")).toEqual([0x800, 0, 0, 0]);
});

test("padding does not complete a short header", () => {
  const short = ipFrame("10.0.0.1", "10.0.0.2", { payload: new Uint8Array(19).fill(1) }, { protocol: 6 });
  expect(fieldsOf(concatBytes([short, new Uint8Array(8)]), "ipProto", "tpDst")).toEqual([6, 0]);
});

test.each([
  ["10.0.0.1", 0, [1, 6, 80]],
  ["10.0.0.1", 8, [3, 6, 0]],
  ["fd00::1", 0, [1, 6, 80]],
  ["fd00::1", 8, [3, 44, 0]],
])("a fragment from %s at offset %i", (address, offset, expected) => {
  const frame = ipFrame(address, address, tcp, {
    fragment: { offset, more: true },
    extensions: [{ type: 0, data: new Uint8Array(6) }],
  });
  expect(fieldsOf(frame, "ipFrag", "ipProto", "tpDst")).toEqual(expected);
});

test("a second VLAN tag is the Ethertype", () => {
  const frame = encodeFrame({ eth: { ...ETH, vlans: [{ id: 5, priority: 1, tpid: 0x88a8 }, { id: 7 }] } });
  expect(fieldsOf(frame, "vlanTpid", "vlanTci", "ethType")).toEqual([0x88a8, 0x3005, 0x8100]);
});

test("802.2 has an Ethertype only with a SNAP header", () => {
  const layers = { ip: { src: ip("10.0.0.1"), dst: ip("10.0.0.2") }, ...tcp };
  expect(fieldsOf(encodeFrame({ eth: { ...ETH, snap: true }, ...layers }), "ethType", "tpDst")).toEqual([0x800, 80]);
  expect(fieldsOf(encodeFrame({ eth: { ...ETH, type: 40 }, ...layers }), "ethType", "tpDst")).toEqual([0x5ff, 0]);
});

test("a repeated ND option voids the message", () => {
  const solicit = (payload: string) =>
    Packet.from(
      ipFrame("fd00::1", "fd00::2", {
        icmp: { type: 135 },
        nd: { target: ip("::7"), sourceMac: 5n },
        payload: fromHex(payload),
      }),
    ).key;
  expect([solicit("")[Word.ndTarget + 3], solicit("")[Word.arpSha + 1]]).toEqual([7, 5]);
  expect([solicit("0101000000000006")[Word.ndTarget + 3], solicit("0101000000000006")[Word.arpSha + 1]]).toEqual([
    0, 0,
  ]);
});

test("a packet that is used again keeps nothing of what it held", () => {
  const packet = new Packet();
  const copy = new Packet();
  for (const frame of [...wildFrames(1, 3000), new Uint8Array(70_000).fill(8), new Uint8Array(0)]) {
    packet.key[Word.reg0] = 1;
    packet.load(frame);
    copy.copyFrom(packet);
    expect(copy.key.join()).toBe(Packet.from(frame).key.join());
    expect(toHex(copy.frame)).toBe(toHex(frame));
  }
});

/** The fields that `ovs-ofctl parse-pcap` prints, in its notation. */
function printed(key: Key): Record<string, string | number> {
  const mac = (word: number) => formatMac(readWords(key, word, 2));
  const v4 = (word: number) => formatIp({ version: 4, value: readWords(key, word, 1) });
  const v6 = (word: number) => formatIp({ version: 6, value: readWords(key, word, 4) });
  const [src, dst, sha, tha] = [key[Word.tpSrc], key[Word.tpDst], mac(Word.arpSha), mac(Word.arpTha)];
  return {
    ...{ dl_src: mac(Word.ethSrc), dl_dst: mac(Word.ethDst), dl_type: key[Word.ethType] },
    ...{ vlan_tci: key[Word.vlanTci], dl_vlan: key[Word.vlanTci] & 0xfff, dl_vlan_pcp: key[Word.vlanTci] >> 13 },
    ...{ nw_src: v4(Word.ipSrc), nw_dst: v4(Word.ipDst), arp_spa: v4(Word.ipSrc), arp_tpa: v4(Word.ipDst) },
    ...{ ipv6_src: v6(Word.ipv6Src), ipv6_dst: v6(Word.ipv6Dst), ipv6_label: key[Word.ipv6Label] },
    ...{ nw_proto: key[Word.ipProto], arp_op: key[Word.ipProto], nw_ttl: key[Word.ipTtl] },
    ...{
      nw_tos: key[Word.ipTos] & 0xfc,
      nw_ecn: key[Word.ipTos] & 3,
      nw_frag: ["no", "first", "", "later"][key[Word.ipFrag]],
    },
    ...{ tp_src: src, tp_dst: dst, icmp_type: src, icmp_code: dst, igmp_type: src, igmp_code: dst },
    ...{ arp_sha: sha, arp_tha: tha, nd_sll: sha, nd_tll: tha, nd_target: v6(Word.ndTarget) },
  };
}

test.skipIf(!hasTools("ovs-ofctl"))("sound and damaged frames have the fields that Open vSwitch finds", () => {
  const frames = wildFrames(2, 6000).filter((frame) => frame.length >= 14);
  const capture = writePcap(frames.map((frame) => ({ time: 0, frame })));
  const lines = withFile(capture, (file) =>
    execFileSync("ovs-ofctl", ["parse-pcap", file], { encoding: "utf8", maxBuffer: 1 << 26 }),
  )
    .trim()
    .split("\n");
  expect(lines).toHaveLength(frames.length);
  lines.forEach((line, index) => {
    // ovs-ofctl reads past a second VLAN tag. A switch does not, unless its vlan-limit is raised.
    if (/vlan1|tci1/.test(line)) return;
    const ours = printed(Packet.from(frames[index]).key);
    const pairs = line.split(",").map((pair) => pair.split("="));
    const differences = pairs.filter(([name, text]) => {
      if (!(name in ours)) return false;
      if (typeof ours[name] === "number") return ours[name] !== Number(text);
      return ours[name] !== (/^ipv6|target/.test(name) ? formatIp(ip(text)) : text);
    });
    expect(differences, `${toHex(frames[index])}\n${line}`).toEqual([]);
  });
});
