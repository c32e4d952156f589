import { describe, expect, test } from "vitest";
import { formatActions } from "../../../datapath/openflow/format-actions.ts";
import { parseActions } from "../../../datapath/openflow/parse-actions.ts";
import { parseFlow } from "../../../datapath/openflow/parse-flow.ts";
import { parseMeter } from "../../../datapath/openflow/parse-group.ts";
import { parseMatch } from "../../../datapath/openflow/parse-match.ts";
import { dropCodes, frameOf, Rig } from "./rig.ts";

const cookies = (rig: Rig) => rig.bridge.flows.list().map(({ flow }) => Number(flow.cookie));
const passed = (rig: Rig, count: number, frame: Uint8Array) =>
  Array.from({ length: count }, () => rig.send(frame)).flat().length;

describe("flows", () => {
  test.each([
    ["a match, and narrower ones", { match: parseMatch("ip") }, [4]],
    ["a strict match", { match: parseMatch("ip"), strict: true, priority: 5 }, [2, 3, 4]],
    ["a strict match of another priority", { match: parseMatch("ip"), strict: true }, [2, 1, 3, 4]],
    ["a table", { table: 1 }, [2, 1]],
    ["a masked cookie", { cookie: { value: 2n, mask: 2n } }, [1, 4]],
    ["an output port", { outPort: 3 }, [1, 4]],
  ])("are deleted by %s", (_, filter, left) => {
    const rig = new Rig().flows(
      "cookie=1,priority=5,ip,actions=2",
      "cookie=2,priority=6,udp,actions=3",
      "cookie=3,table=1,priority=9,tcp,actions=clone(3)",
      "cookie=4,table=1,priority=1,actions=4",
    );
    rig.bridge.flows.delete(filter);
    expect(cookies(rig)).toEqual(left);
  });

  test("keep their counters when modified, and lose them when replaced", () => {
    const rig = new Rig().flows("udp,actions=2");
    const [old] = rig.bridge.flows.list();
    passed(rig, 3, frameOf("udp", 58));
    rig.bridge.flows.modify({}, parseActions("3"));
    expect(old.removed).toBe(true);
    expect(rig.bridge.flows.list()).toMatchObject([{ packets: 3, bytes: 300 }]);
    expect(rig.send("udp")).toEqual(["p3"]);
    expect(rig.flows("udp,actions=4").bridge.flows.list()).toMatchObject([{ packets: 0 }]);
  });

  test("that a pager installs twice are listed once, with their clauses merged", () => {
    const { flows } = new Rig().bridge;
    flows.install(parseFlow("cookie=2,ip,actions=conjunction(2,1/2)"));
    flows.install(parseFlow("cookie=1,ip,actions=conjunction(1,1/2)"));
    expect(flows.list().map(({ flow }) => formatActions(flow.actions))).toEqual([
      "conjunction(1,1/2),conjunction(2,1/2)",
    ]);
  });

  test("must name groups and meters that exist, and go when those do", () => {
    const rig = new Rig().groups("group_id=1,type=all").flows("cookie=1,actions=group:1");
    expect(() => rig.flows("cookie=2,actions=group:2")).toThrow("no group 2");
    expect(() => rig.flows("cookie=2,actions=meter:2")).toThrow("no meter 2");
    expect(cookies(rig)).toEqual([1]);
    rig.bridge.groups.delete(1);
    expect(cookies(rig)).toEqual([]);
  });

  test("expire: cached traffic puts off an idle timeout, but not a hard one", () => {
    const rig = new Rig().flows("cookie=1,idle_timeout=5,udp,actions=2", "cookie=2,hard_timeout=10,tcp,actions=3");
    for (let round = 0; round < 3; round++) {
      expect([...rig.send("udp"), ...rig.send("tcp")]).toEqual(["p2", "p3"]);
      rig.clock.advance(4000);
    }
    expect(rig.send("tcp")).toEqual([]);
    rig.clock.advance(999);
    expect(cookies(rig)).toEqual([1]);
    rig.clock.advance(1);
    expect(rig.send("udp")).toEqual([]);
  });

  test("that are learned again live on, until a FIN shortens their life", () => {
    const rig = new Rig().flows(
      "in_port=1,actions=learn(table=1,cookie=7,hard_timeout=10,fin_idle_timeout=1,output:in_port[])",
      "in_port=2,actions=resubmit(,1)",
    );
    for (let round = 0; round < 4; round++) {
      rig.send("tcp");
      rig.clock.advance(6000);
    }
    expect(rig.send("tcp,tcp_flags=ack", "p2")).toEqual(["p1"]);
    rig.clock.advance(1500);
    expect(rig.send("tcp,tcp_flags=fin", "p2")).toEqual(["p1"]);
    rig.clock.advance(1000);
    expect(cookies(rig)).toEqual([0, 0]);
  });
});

describe("select groups and bundles", () => {
  const GROUP =
    "group_id=1,type=select,bucket=weight:1,actions=2,bucket=weight:1,watch_port:3,actions=3,bucket=weight:2,actions=4";
  const choices = (rig: Rig) => Array.from({ length: 1000 }, (_, port) => rig.send(`udp,tp_src=${port}`)[0]);
  const share = (ports: string[], name: string) => ports.filter((port) => port === name).length / ports.length;
  const selecting = (seed = 1) => new Rig({ seed }).groups(GROUP).flows("actions=group:1");

  test("spread connections by weight, in a way that the seed decides", () => {
    const ports = choices(selecting());
    expect(share(ports, "p2")).toBeCloseTo(0.25, 1);
    expect(share(ports, "p4")).toBeCloseTo(0.5, 1);
    expect(choices(selecting())).toEqual(ports);
    expect(choices(selecting(2))).not.toEqual(ports);
  });

  test.each([
    ["a group", selecting],
    ["a bundle", () => new Rig().flows("actions=bundle(symmetric_l4,0,hrw,ofport,members:2,3,4)")],
  ])("%s moves only the connections of a port that dies", (_, make) => {
    const rig = make();
    const before = choices(rig);
    rig.port("p3").live = false;
    expect(before).toContain("p3");
    expect(choices(rig).map((port, index) => port !== before[index])).toEqual(before.map((port) => port === "p3"));
  });

  test("hash only the fields that they name", () => {
    const rig = new Rig().groups(GROUP.replace("select", "select,selection_method=hash,fields(ip_src)"));
    expect(new Set(choices(rig.flows("actions=group:1"))).size).toBe(1);
  });

  test("that watch each other are not live", () => {
    const rig = new Rig().groups(
      "group_id=1,type=ff,bucket=watch_group:2,actions=2",
      "group_id=2,type=ff,bucket=watch_group:1,actions=3",
    );
    expect(dropCodes(rig.flows("actions=group:1").trace("udp"))).toEqual(["no-live-port"]);
  });
});

describe("rates", () => {
  const KILOBIT = frameOf("udp", 83);

  test.each([
    ["pktps,band=type=drop,rate=10", 10, 5],
    ["kbps,burst,band=type=drop,rate=8,burst_size=20", 20, 4],
  ])("a meter of %s lets through a burst, and then its rate", (meter, burst, inHalfASecond) => {
    const rig = new Rig();
    rig.bridge.meters.add(parseMeter(`meter=1,${meter}`));
    expect(passed(rig.flows("actions=meter:1,2"), 50, KILOBIT)).toBe(burst);
    rig.clock.advance(500);
    expect(passed(rig, 50, KILOBIT)).toBe(inHalfASecond);
    expect(rig.bridge.meters.list()[0].bands[0].packets).toBe(100 - burst - inHalfASecond);
  });

  test("policing limits what a port takes in", () => {
    const rig = new Rig().flows("actions=2");
    rig.bridge.reconfigurePort(rig.port("p1"), { name: "p1", kind: "plain", policing: { rate: 6, burst: 10 } });
    expect(passed(rig, 50, KILOBIT)).toBe(10);
    expect(dropCodes(rig.trace("udp"))).toEqual(["policing"]);
    rig.clock.advance(1000);
    expect(passed(rig, 50, KILOBIT)).toBe(6);
  });
});
