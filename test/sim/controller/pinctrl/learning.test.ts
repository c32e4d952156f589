import { describe, expect, test } from "vitest";
import { parseIp } from "../../../../datapath/packet/address.ts";
import { decodeFrame, fromHex } from "../../../../datapath/packet/codec.ts";
import { HOLD_TIME, MAX_HELD_NEXT_HOPS } from "../../../../sim/controller/pinctrl/held-packets.ts";
import { rig, story } from "./rig.ts";

const ip = (text: string) => parseIp(text)!;
const eth = { src: 0x0an, dst: 0x01n };
const datagram = (id: number, dst = ip("10.0.0.9")) => ({ eth, ip: { src: ip("10.0.0.10"), dst, id } });
const arpFrom = (sha: bigint) => ({ eth, arp: { op: 2, sha, spa: ip("10.0.0.9"), tha: 1n, tpa: ip("10.0.0.1") } });

describe("address resolution", () => {
  const router = () =>
    rig({ ip4: 'outport = "b"; reg0 = ip4.dst; arp { drop; };', arp: "put_arp(inport, arp.spa, arp.sha);" });

  test("the last three packets go on when their port learns the next hop", () => {
    const lab = router();
    const traces = [1, 2, 3, 4].map((id) => lab.send("a", datagram(id)));
    lab.send("a", arpFrom(0x77n));
    expect(lab.take()).toEqual([]);
    lab.send("b", arpFrom(0x99n));
    const sent = lab.take().map(({ hex }) => decodeFrame(fromHex(hex)));
    expect(sent).toMatchObject([2, 3, 4].map((id) => ({ eth: { dst: 0x99n }, ip: { id } })));
    expect(story(traces[0])).toContain("hold-queue-full");
    expect(story(traces[3])).toContain("10.0.0.9 is at 00:00:00:00:00:99, so the controller sends the packet on");
  });

  test("held packets expire", () => {
    const lab = router();
    const trace = lab.send("a", datagram(1));
    lab.wait(HOLD_TIME);
    lab.send("b", arpFrom(0x99n));
    expect(lab.take()).toEqual([]);
    expect(story(trace)).toContain("hold-expired");
  });

  test("next hops are limited", () => {
    const lab = router();
    const refused = Array.from({ length: MAX_HELD_NEXT_HOPS + 1 }, (_, index) =>
      story(lab.send("a", datagram(1, { version: 4, value: BigInt(index + 1) }))).includes("hold-queue-full"),
    );
    expect(refused.indexOf(true)).toBe(MAX_HELD_NEXT_HOPS);
  });

  test("a binding follows a new MAC, unless the chassis is cut off", () => {
    const lab = router();
    lab.send("b", arpFrom(1n));
    lab.wait(50);
    lab.send("b", arpFrom(2n));
    lab.link.isUp = false;
    lab.send("b", arpFrom(3n));
    expect(
      lab.sb.rows("MAC_Binding").map(({ logical_port, ip, mac, timestamp }) => [logical_port, ip, mac, timestamp]),
    ).toEqual([["b", "10.0.0.9", "00:00:00:00:00:02", 50]]);
  });
});

test("put_fdb follows a station that moves", () => {
  const lab = rig({ 1: "put_fdb(inport, eth.src);" });
  for (const port of ["a", "b"]) lab.send(port, { eth });
  expect(lab.sb.rows("FDB").map(({ mac, port_key }) => [mac, port_key])).toEqual([["00:00:00:00:00:0a", 2]]);
});

test("bind_vport gives a virtual port to the sender", () => {
  const lab = rig({ 1: 'bind_vport("c", inport);' });
  const virtual = lab.addPort("c", { type: "virtual" });
  lab.send("b", { eth });
  expect([virtual.virtual_parent, virtual.chassis?.name]).toEqual(["b", "hv"]);
});

test("trigger_event writes one row", () => {
  const lab = rig({ 1: 'trigger_event(event = "empty_lb_backends", vip = "10.0.0.1:80", protocol = "tcp");' });
  for (const port of ["a", "b"]) lab.send(port, { eth });
  const events = lab.sb.rows("Controller_Event").map(({ event_info }) => Object.fromEntries(event_info));
  expect(events).toEqual([{ vip: "10.0.0.1:80", protocol: "tcp" }]);
});

describe("multicast snooping", () => {
  function snooper(table_size?: number) {
    const lab = rig({ 1: "igmp;" });
    const config = lab.sb.insert("IP_Multicast", {
      datapath: lab.datapath,
      enabled: true,
      idle_timeout: 20,
      table_size,
    });
    const igmp = (port: string, type: number, group: string, payload = "") =>
      lab.send(port, { ...datagram(0), igmp: { type, group: ip(group) }, payload: fromHex(payload) });
    const groups = () =>
      lab.sb
        .rows("IGMP_Group")
        .map(({ address, ports }) => `${address} ${ports.map((port) => port.logical_port).join()}`);
    return { ...lab, config, igmp, groups };
  }

  test("follows joins, leaves and silence", () => {
    const { igmp, groups, wait } = snooper();
    igmp("a", 0x16, "239.0.0.1");
    wait(10_000);
    igmp("b", 0x22, "0.0.0.2", "04000000ef000001" + "01000001ef0000020a000001");
    expect(groups()).toEqual(["239.0.0.1 a,b", "239.0.0.2 b"]);
    igmp("b", 0x17, "239.0.0.2");
    wait(10_000);
    expect(groups()).toEqual(["239.0.0.1 b"]);
    igmp("b", 0x22, "0.0.0.1", "03000000ef000001");
    expect(groups()).toEqual([]);
  });

  test("reads MLD, and finds routers by their queries", () => {
    const { send, igmp, groups } = snooper();
    const mld = { eth, ip: { src: ip("fe80::1"), dst: ip("ff02::16") } };
    send("a", { ...mld, icmp: { type: 131 }, payload: fromHex(`ff0a${"0".repeat(27)}1`) });
    send("b", { ...mld, icmp: { type: 143, seq: 1 }, payload: fromHex(`04000000ff0a${"0".repeat(27)}1`) });
    igmp("b", 0x11, "0.0.0.0");
    expect(groups()).toEqual(["ff0a::1 a,b", "mrouters b"]);
  });

  test("evicts the oldest group from a full table, and flushes on request", () => {
    const { sb, config, igmp, groups, wait } = snooper(2);
    for (const last of [1, 2, 1, 3]) igmp("a", 0x16, `239.0.0.${last}`);
    expect(groups()).toEqual(["239.0.0.1 a", "239.0.0.3 a"]);
    sb.update(config, { seq_no: 1 });
    wait();
    expect(groups()).toEqual([]);
  });
});
