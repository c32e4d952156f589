/** recorded-replies.jsonl holds what port b received from OVN 23.03, for each list of actions and frame from port a. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseIp } from "../../../../datapath/packet/address.ts";
import { decodeFrame, fromHex } from "../../../../datapath/packet/codec.ts";
import { TcpFlag } from "../../../../datapath/packet/protocols.ts";
import { rig, story } from "./rig.ts";

const recorded = readFileSync(new URL("recorded-replies.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

function switchWithDns(actions: string) {
  const lab = rig({ 1: actions });
  const records = new Map([
    ["vm.ovn.org", "10.0.0.4 fd00::4,10.0.0.5"],
    ["four.ovn.org", "10.0.0.6"],
    ["4.0.0.10.in-addr.arpa", "vm.ovn.org"],
  ]);
  lab.sb.insert("DNS", { records, datapaths: [lab.datapath] });
  return lab;
}

test.each(recorded)("$actions: $name", ({ actions, sent, received }) => {
  const lab = switchWithDns(actions);
  lab.send("a", sent);
  expect(lab.take().map(({ hex }) => hex)).toEqual(received);
});

test("a frame that is cut short anywhere is refused or answered, and the trace says which", () => {
  for (const { actions, sent } of new Map(recorded.toReversed().map((entry) => [entry.actions, entry])).values()) {
    const lab = switchWithDns(actions);
    const { eth, ip, datagram } = decodeFrame(fromHex(sent));
    const body = datagram!.subarray(ip!.src.version === 4 ? 20 : 40);
    for (let length = 0; length < body.length; length += length < 32 || length > 240 ? 1 : 50) {
      const trace = lab.send("a", { eth: eth!, ip, payload: body.subarray(0, length) });
      if (!/^nd_na|dns_lookup/.test(actions)) expect(story(trace), actions).not.toEqual([]);
    }
  }
});

test.each([
  [TcpFlag.ack, { seq: 700, ack: 700 }],
  [0, { seq: 0, ack: 505 }],
])("tcp_reset with no block follows the manual, for flags %i", (flags, numbers) => {
  const lab = rig({ 1: 'tcp_reset; outport = "b"; output;' });
  const ip = { src: parseIp("10.0.0.10")!, dst: parseIp("10.0.0.11")! };
  const tcp = { src: 1, dst: 2, seq: 500, ack: 700, flags, options: Uint8Array.of(1, 1, 1, 1) };
  lab.send("a", { eth: { src: 10n, dst: 11n }, ip, tcp, payload: new Uint8Array(5) });
  const frames = lab.take().map(({ hex }) => fromHex(hex));
  expect(frames.map(({ length }) => length)).toEqual([54]);
  expect(decodeFrame(frames[0])).toMatchObject({
    ip,
    tcp: { src: 1, dst: 2, flags: TcpFlag.rst, ...numbers },
    problems: [],
  });
});

const ETHERNET = "vlan_tci=0x0000,dl_src=0a:00:00:00:00:0a,dl_dst=0a:00:00:00:00:0b";
const IP = "nw_tos=0,nw_ecn=0,nw_ttl=64,nw_frag=no";
const V4 = "nw_src=10.0.0.10,nw_dst=10.0.0.11";
const v4 = { src: parseIp("10.0.0.10")!, dst: parseIp("10.0.0.11")! };
const v6 = { src: parseIp("fd00::a")!, dst: parseIp("fd00::b")! };

test.each([
  [{ ip: v4, icmp: { type: 8 } }, `icmp,${ETHERNET},${V4},${IP},icmp_type=8,icmp_code=0`],
  [{ ip: v4, tcp: { src: 1, dst: 2, flags: 0x12 } }, `tcp,${ETHERNET},${V4},${IP},tp_src=1,tp_dst=2,tcp_flags=syn|ack`],
  [{ ip: { ...v4, protocol: 99 } }, `ip,${ETHERNET},${V4},nw_proto=99,${IP}`],
  [
    { ip: v6, tcp: { src: 1, dst: 2, flags: 0 } },
    `tcp6,${ETHERNET},ipv6_src=fd00::a,ipv6_dst=fd00::b,ipv6_label=0x00000,${IP},tp_src=1,tp_dst=2,tcp_flags=0`,
  ],
  [
    { arp: { op: 2, sha: 0x0a000000000an, spa: v4.src, tha: 0x0a000000000bn, tpa: v4.dst } },
    `arp,${ETHERNET},arp_spa=10.0.0.10,arp_tpa=10.0.0.11,arp_op=2,arp_sha=0a:00:00:00:00:0a,arp_tha=0a:00:00:00:00:0b`,
  ],
  [{}, `${ETHERNET},dl_type=0x88b5`],
])("log writes OVN's line %#", (layers, headers) => {
  const lab = rig({ 1: 'log(name="x", verdict=allow, severity=alert);' });
  lab.send("a", { eth: { src: 0x0a000000000an, dst: 0x0a000000000bn }, ...layers });
  expect(lab.log).toEqual([`name="x", verdict=allow, severity=alert, direction=from-lport: ${headers}`]);
});
