import { expect, test } from "vitest";
import type { TraceNode } from "../../../datapath/bridge/trace.ts";
import { parseMeter } from "../../../datapath/openflow/parse-group.ts";
import { Word } from "../../../datapath/packet/key.ts";
import { dropCodes, eventsOf, frameOf, Rig } from "./rig.ts";

const UDP = "udp,nw_src=10.0.0.1,nw_dst=10.0.0.2,tp_src=1,tp_dst=2";

function outline({ children }: TraceNode, indent = ""): string[] {
  return children.flatMap((child) => {
    const { event } = child;
    const detail =
      "port" in event ? ` ${event.port}` : event.kind === "lookup" ? ` ${event.table}${event.flow ? "" : " miss"}` : "";
    return [indent + event.kind + detail, ...outline(child, `${indent}  `)];
  });
}

test("events hang from their causes, in the order of the actions", () => {
  const rig = new Rig()
    .groups("group_id=1,type=indirect,bucket=actions=3")
    .flows(
      "ip,actions=2,resubmit(,1),ct(commit,table=2),resubmit(,3),4",
      "table=2,actions=group:1",
      "table=3,actions=controller",
    );
  rig.bridge.controller = ({ trace }) => trace?.add({ kind: "note", text: "Answered." });
  expect(outline(rig.trace(UDP))).toEqual([
    "receive p1",
    "  lookup 0",
    "    output p2",
    "    lookup 1 miss",
    "    conntrack",
    "      lookup 2",
    "        group",
    "          output p3",
    "    lookup 3",
    "      controller",
    "        note",
    "    output p4",
  ]);
});

test("each lookup has the key as it stood, even when the frame is cached", () => {
  const rig = new Rig().flows("actions=load:1->reg0[],clone(load:2->reg0[],resubmit(,1)),resubmit(,1)");
  rig.send(UDP);
  const lookups = eventsOf(rig.trace(UDP)).filter((event) => event.kind === "lookup");
  expect(lookups.map(({ key }) => key[Word.reg0])).toEqual([0, 2, 1]);
});

test("a patch port shows the frame as it crosses", () => {
  const rig = new Rig().flows("ip,actions=dec_ttl,10");
  rig.addPeerBridge();
  const arrivals = eventsOf(rig.trace(UDP)).filter((event) => event.kind === "receive");
  expect(arrivals[1]).toMatchObject({ place: { bridge: "br1" }, port: "to0", frame: frameOf(`${UDP},nw_ttl=63`) });
});

test("nothing follows a meter that drops the packet", () => {
  const rig = new Rig();
  rig.bridge.meters.add(parseMeter("meter=1,pktps,band=type=drop,rate=1"));
  rig.flows("actions=meter:1,resubmit(,1)", "table=1,actions=2").send(UDP);
  const trace = rig.trace(UDP);
  expect(outline(trace)).toEqual(["receive p1", "  lookup 0", "    drop"]);
  expect(dropCodes(trace)).toEqual(["meter"]);
});

test.each([
  ["input-port", "1"],
  ["no-such-port", "9"],
  ["ttl-expired", "mod_nw_ttl:1,dec_ttl,2"],
  ["recursion-limit", "2,resubmit(,0)"],
  ["resubmit-limit", Array(4097).fill("resubmit(,1)").join()],
  ["stack-limit", `${"push:xxreg0[],".repeat(4000)}resubmit(,1)`],
  ["no-live-port", "bundle(eth_src,0,active_backup,ofport,members:9)"],
  ["no-controller", "controller"],
  ["no-peer", "20"],
  ["not-connected", "21"],
  ["vlan", "load:0x1005->vlan_tci[],load:21->in_port[],normal"],
  ["normal", "mod_dl_dst:01:80:c2:00:00:00,normal"],
])("a drop for %s says so", (code, actions) => {
  const rig = new Rig().flows(`ip,actions=${actions}`);
  rig.bridge.addPort({ name: "loose", kind: "patch", peer: "nowhere", ofport: 20 });
  rig.bridge.addPort({ name: "idle", kind: "plain", ofport: 21, vlan: { mode: "access", tag: 7 } });
  expect(dropCodes(rig.trace(UDP))).toEqual([code]);
  expect(rig.sent).toEqual([]);
});
