import { describe, expect, test } from "vitest";
import type { PacketIn } from "../../../datapath/bridge/bridge.ts";
import { DEFAULT_NORMAL_CONFIG } from "../../../datapath/bridge/normal/config.ts";
import { parseActions } from "../../../datapath/openflow/parse-actions.ts";
import { parseIp } from "../../../datapath/packet/address.ts";
import { fragmentFrame } from "../../../datapath/packet/fragment.ts";
import { CtState, Word } from "../../../datapath/packet/key.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { dropCodes, frameOf, Rig } from "./rig.ts";

const UDP = "udp,nw_src=10.0.0.1,nw_dst=10.0.0.2,tp_src=1,tp_dst=2";

function packetIns(rig: Rig): PacketIn[] {
  const received: PacketIn[] = [];
  rig.bridge.controller = (packetIn) => void received.push(packetIn);
  return received;
}

describe("the controller", () => {
  test("gets the packet as it stands, with its registers and conntrack state", () => {
    const rig = new Rig().flows(
      "ip,actions=load:7->reg1[],ct(table=1)",
      "table=1,ip,actions=dec_ttl,controller,dec_ttl,2",
    );
    const received = packetIns(rig);
    rig.send(UDP);
    const { key, frame } = received[0].packet;
    expect([key[Word.inPort], key[Word.reg0 + 1], key[Word.ctState]]).toEqual([1, 7, CtState.trk | CtState.new]);
    expect(frame).toEqual(frameOf(`${UDP},nw_ttl=63`));
  });

  test("resumes a paused pass with its callers, stack and action set", () => {
    const rig = new Rig().flows(
      "actions=load:4->reg1[],push:reg1[],write_actions(output:2),goto_table:1",
      "table=1,actions=resubmit(,2),pop:reg2[],output:reg2[]",
      "table=2,actions=controller(pause),output:reg0[]",
    );
    const received = packetIns(rig);
    expect(rig.send(UDP)).toEqual([]);
    const [{ packet, resume }] = received;
    packet.key[Word.reg0] = 3;
    resume?.(packet);
    expect(rig.sent.map(({ port }) => port)).toEqual(["p3", "p4", "p2"]);
  });

  test("resumes only the clone that it paused in, as Open vSwitch does", () => {
    const rig = new Rig().flows("actions=clone(controller(pause),2),3");
    const received = packetIns(rig);
    expect(rig.send(UDP)).toEqual([]);
    received[0].resume?.(received[0].packet);
    expect(rig.sent.map(({ port }) => port)).toEqual(["p2"]);
  });

  test("sends a packet out with the metadata in its key, and keeps its own unchanged", () => {
    const rig = new Rig().flows("table=5,ip,reg0=9,actions=dec_ttl,flood");
    const packet = Packet.from(frameOf(UDP));
    packet.key[Word.reg0] = 9;
    packet.key[Word.inPort] = 2;
    rig.bridge.packetOut(packet, parseActions("resubmit(,5)"));
    expect(rig.sent.map(({ port }) => port)).toEqual(["p1", "p3", "p4"]);
    expect(packet.frame).toEqual(frameOf(UDP));
  });
});

describe("ports", () => {
  test("take the lowest free number, and refuse a name or number in use", () => {
    const { bridge } = new Rig();
    bridge.removePort(bridge.portNamed("p2")!);
    expect(["a", "b"].map((name) => bridge.addPort({ name, kind: "plain" }).ofport)).toEqual([2, 5]);
    expect(bridge.addPort({ name: "br0", kind: "internal" }).ofport).toBe(0xfffe);
    expect(() => bridge.addPort({ name: "a", kind: "plain" })).toThrow("already a port");
    expect(() => bridge.addPort({ name: "c", kind: "plain", ofport: 1 })).toThrow("already has number 1");
  });

  test("may be sent into from a transmit callback", () => {
    const rig = new Rig().flows("in_port=1,actions=2,3", "in_port=2,actions=4");
    rig.port("p2").transmit = () => rig.bridge.receive(rig.port("p2"), frameOf("tcp"));
    rig.send(UDP);
    expect(rig.sent).toEqual([
      { port: "p4", frame: frameOf("tcp") },
      { port: "p3", frame: frameOf(UDP) },
    ]);
  });

  test("heed what mod-port blocks", () => {
    const rig = new Rig().flows("udp,actions=flood", "tcp,actions=all");
    expect(rig.send("udp")).toEqual(["p2", "p3", "p4"]);
    rig.port("p2").blocked = { flood: true };
    rig.port("p3").blocked = { forward: true, receive: true };
    expect([rig.send("udp"), rig.send("tcp"), rig.send("tcp", "p3")]).toEqual([["p4"], ["p2", "p4"], []]);
  });

  test("of a tunnel carry control frames past the flow tables at both ends", () => {
    const rigs = [new Rig(), new Rig().flows("actions=2")];
    const addresses = [parseIp("192.168.0.1")!, parseIp("192.168.0.2")!];
    const [near, far] = rigs.map((rig, index) => {
      rig.switch.addresses = [addresses[index]];
      rig.switch.underlay = (frame) => rigs[1 - index].switch.receiveUnderlay(frame);
      return rig.bridge.addPort({
        name: "t",
        kind: "tunnel",
        tunnel: { type: "geneve", remoteIp: addresses[1 - index] },
      });
    });
    far.divert = ({ key }) => key[Word.tpDst] === 3784;
    near.send(frameOf("udp,tp_dst=3784"));
    near.send(frameOf(UDP));
    expect(rigs[1].sent).toEqual([{ port: "p2", frame: frameOf(UDP) }]);
    expect([near.stats.tx.packets, far.stats.rx.packets]).toEqual([2, 2]);
  });

  test("send a datagram on in fragments once conntrack has seen it whole", () => {
    const rig = new Rig().flows("ip,actions=ct(table=1)", "table=1,udp,tp_dst=2,actions=2");
    const fragments = fragmentFrame(frameOf(UDP, 1000), 600, 7);
    expect(rig.send(fragments[1])).toEqual([]);
    rig.send(fragments[0]);
    expect(rig.sent.map(({ frame }) => frame)).toEqual(fragments);
  });
});

describe("NORMAL", () => {
  test("learns from a port's frame at once, and from a controller's only after its pass", () => {
    const [a, b] = ["0a:00:00:00:00:01", "0a:00:00:00:00:02"];
    const question = frameOf(`dl_src=${a},dl_dst=${b}`);
    const askAndAnswer = `NORMAL,set_field:${b}->eth_src,set_field:${a}->eth_dst,set_field:2->in_port,NORMAL`;
    expect(new Rig().flows(`actions=${askAndAnswer}`).send(question)).toEqual(["p2", "p3", "p4", "p1"]);

    const rig = new Rig().flows("actions=NORMAL");
    rig.bridge.packetOut(Packet.from(question), parseActions(`set_field:1->in_port,${askAndAnswer}`));
    expect(rig.sent.map(({ port }) => port)).toEqual(["p2", "p3", "p4", "p1", "p3", "p4"]);
    expect(rig.send(`dl_src=${b},dl_dst=${a}`, "p2")).toEqual(["p1"]);
  });

  const between = (from: number, to: number) => `udp,dl_src=0a:00:00:00:00:0${from},dl_dst=0a:00:00:00:00:0${to}`;
  const standalone = () => {
    const rig = new Rig();
    rig.bridge.failMode = "standalone";
    return rig;
  };

  test("forgets a MAC that has been silent, even if its frames were cached", () => {
    const rig = standalone();
    for (let round = 0; round < 4; round++) {
      rig.send(between(1, 9));
      rig.clock.advance(200_000);
    }
    expect(rig.send(between(2, 1), "p2")).toEqual(["p1"]);
    rig.clock.advance(100_000);
    expect(rig.send(between(2, 1), "p2")).toEqual(["p1", "p3", "p4"]);
  });

  test("makes room in a full table by forgetting the longest silent", () => {
    const rig = standalone();
    rig.bridge.normalConfig = { ...DEFAULT_NORMAL_CONFIG, macTableSize: 2 };
    for (const host of [1, 2, 1, 3]) {
      rig.send(between(host, 9), `p${host}`);
      rig.clock.advance(1);
    }
    expect(rig.bridge.macTable.entries().map(({ port }) => port.name)).toEqual(["p1", "p3"]);
  });

  test("uses within one pass what that pass has taught it", () => {
    const rig = new Rig().flows("in_port=10,actions=move:eth_src->eth_dst,mod_dl_src:0a:00:00:00:00:09,in_port");
    rig.addPeerBridge();
    expect(rig.send(between(5, 8), "p5")).toEqual(["p6", "p5"]);
  });

  test("ends when the bridge becomes secure", () => {
    const rig = standalone();
    expect(rig.send(between(1, 2))).toHaveLength(3);
    rig.bridge.failMode = "secure";
    expect(rig.send(between(1, 2))).toEqual([]);
  });
});

describe("loops end", () => {
  test.each([
    ["through conntrack", "ip,actions=ct(table=0)"],
    ["that double at each pass", "ip,actions=ct(table=0),ct(table=0)"],
  ])("%s, with a warning", (_, flow) => {
    const rig = new Rig().flows(flow);
    expect(rig.send(UDP)).toEqual([]);
    expect(rig.warnings[0].message).toContain("kept coming back to bridge br0");
  });

  test("through a cable", () => {
    const rig = new Rig().flows("actions=2");
    rig.port("p2").transmit = (frame, trace) => rig.bridge.receive(rig.port("p1"), frame, trace);
    expect(dropCodes(rig.trace(UDP))).toEqual(["forwarding-loop"]);
  });

  test("through clones in every table", () => {
    const flows = Array.from(
      { length: 250 },
      (_, table) => `table=${table},actions=clone(resubmit(,${(table + 1) % 250})),2`,
    );
    expect(new Rig().flows(...flows).send(UDP)).toEqual([]);
  });

  test("through groups that double at each level", () => {
    const groups = Array.from(
      { length: 40 },
      (_, id) => `group_id=${id + 1},type=all${`,bucket=actions=group:${id}`.repeat(2)}`,
    );
    const rig = new Rig().groups("group_id=0,type=all,bucket=actions=2", ...groups).flows("actions=group:40");
    expect(rig.send(UDP)).toEqual([]);
  });
});

test("clones that end their flows may nest deeper than the stack would hold", () => {
  const clones = (actions: string) => `${"clone(push_vlan:0x8100,pop_vlan,".repeat(4)}${actions}${")".repeat(4)}`;
  const rig = new Rig();
  for (let table = 0; table < 250; table++) rig.flows(`table=${table},actions=${clones(`resubmit(,${table + 1})`)}`);
  for (let round = 0; round < 14; round++)
    rig.flows(`table=250,reg0=${round},actions=load:${round + 1}->reg0,resubmit(,0)`);
  expect(rig.flows("table=250,priority=0,actions=output:2").send(UDP)).toEqual(["p2"]);
});
