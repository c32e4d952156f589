import fc from "fast-check";
import { expect, test } from "vitest";
import { TraceNode } from "../../../datapath/bridge/trace.ts";
import { formatFlow } from "../../../datapath/openflow/format-flow.ts";
import { parseFlow } from "../../../datapath/openflow/parse-flow.ts";
import { parseMeter } from "../../../datapath/openflow/parse-group.ts";
import { parseIp } from "../../../datapath/packet/address.ts";
import { toHex } from "../../../datapath/packet/codec.ts";
import { Word } from "../../../datapath/packet/key.ts";
import { frameOf, Rig } from "./rig.ts";

const MACS = ["0a:00:00:00:00:01", "0a:00:00:00:00:02", "ff:ff:ff:ff:ff:ff"];
const IPS = ["10.0.0.1", "10.0.0.2", "10.0.1.1", "192.168.0.1"];
const CONDITIONS = [
  ...["in_port=1", "in_port=2", "reg0=1/1", "reg0=0", "tun_id=5", "pkt_mark=1", `dl_dst=${MACS[1]}`, "dl_vlan=5"],
  ...["ct_state=+new", "ct_state=+est", "ct_state=-trk", "ct_mark=1", "conj_id=1"],
  ...["nw_src=10.0.0.0/24", "nw_dst=10.0.0.2", "nw_ttl=1", "tp_src=80", "tp_dst=0/1"],
];
/** NEXT stands for a later table, so that most passes end. */
const ACTIONS = [
  ...[
    "2",
    "3",
    "2",
    "3",
    "10",
    "11",
    "in_port",
    "normal",
    "flood",
    "output:reg0[0..1]",
    "controller",
    "controller(pause)",
  ],
  ...["resubmit(,NEXT)", "resubmit(,NEXT)", "resubmit(,NEXT)", "resubmit(2,NEXT)", "resubmit(,9)", "exit"],
  ...[
    "clone(mod_nw_dst:10.0.0.2,resubmit(,NEXT))",
    "clone(load:1->reg0[0],set_field:7->tun_id,11)",
    "clone(dec_ttl,4)",
  ],
  ...["load:1->reg0[0]", "load:0->ip_src[8..15]", "move:ip_src[0..1]->reg0[0..1]", "move:ip_dst[]->ip_src[]"],
  ...["push:ip_src[]", "pop:ip_dst[]", "set_field:5->tun_id", "set_field:1->pkt_mark", "mod_tp_src:80", "dec_ttl"],
  ...["push_vlan:0x8100,set_field:4101->vlan_vid", "load:0->vlan_tci[]", "check_pkt_larger(60)->reg0[0]"],
  ...["ct(table=NEXT)", "ct(table=NEXT,nat)", "ct(commit,zone=reg0[0..15],exec(set_field:1->ct_mark))", "ct_clear"],
  ...["ct(commit,table=NEXT,nat(src=10.0.1.1))", "ct(commit,nat(dst=10.0.0.2:80))", "group:1", "group:2", "group:3"],
  "bundle(symmetric_l4,0,hrw,ofport,members:2,3,4)",
  "learn(table=9,idle_timeout=3,limit=2,result_dst=reg0[0],eth_type=0x800,ip_dst=ip_src,output:in_port[])",
];

const flow = fc
  .record({
    table: fc.nat(3),
    priority: fc.nat(4),
    protocol: fc.constantFrom("udp", "udp", "tcp"),
    conditions: fc.uniqueArray(fc.constantFrom(...CONDITIONS), {
      maxLength: 2,
      selector: (text) => text.split("=")[0],
    }),
    actions: fc.oneof(
      { weight: 8, arbitrary: fc.array(fc.constantFrom(...ACTIONS), { minLength: 1, maxLength: 5 }) },
      { weight: 1, arbitrary: fc.constantFrom(["conjunction(1,1/2)"], ["conjunction(1,2/2)"]) },
      { weight: 1, arbitrary: fc.constantFrom(["meter:1,2"], ["write_actions(output:4),goto_table:NEXT"]) },
    ),
    timeout: fc.constantFrom("", "", "", "idle_timeout=4,", "hard_timeout=9,"),
  })
  .map(({ table, priority, protocol, conditions, actions, timeout }) => {
    const match = [protocol, ...conditions].join();
    const list = actions.join().replaceAll("NEXT", String(table + 1));
    return `table=${table},priority=${priority},${timeout}${match},actions=${list}`;
  });

const packet = fc.record({
  protocol: fc.constantFrom("udp", "udp", "udp", "tcp"),
  dl_src: fc.constantFrom(MACS[0], MACS[0], MACS[1]),
  dl_dst: fc.constantFrom(...MACS),
  vlan_tci: fc.constantFrom(0, 0, 0x1005),
  nw_src: fc.constantFrom(...IPS),
  nw_dst: fc.constantFrom(...IPS),
  nw_ttl: fc.constantFrom(64, 64, 2, 1),
  tp_src: fc.constantFrom(80, 81, 5000),
  tp_dst: fc.constantFrom(80, 81),
});

const step = fc.oneof(
  {
    weight: 20,
    arbitrary: fc.record({ packet, size: fc.constantFrom(0, 16, 40), from: fc.constantFrom("p1", "p1", "p2", "p5") }),
  },
  { weight: 1, arbitrary: fc.record({ flow }) },
  { weight: 1, arbitrary: fc.record({ wait: fc.constantFrom(500, 2000, 5000) }) },
  { weight: 1, arbitrary: fc.record({ change: fc.constantFrom("delete", "toggle", "read") }) },
);
type Step = typeof step extends fc.Arbitrary<infer T> ? T : never;

/** Port 11 is a tunnel to a switch that sends each frame back once. */
function addTunnels(rig: Rig, log: string[]): void {
  const [near, far] = [parseIp("172.16.0.1")!, parseIp("172.16.0.2")!];
  const keys = { type: "geneve", inKey: "flow", outKey: "flow" } as const;
  rig.switch.addresses = [near];
  rig.bridge.addPort({ name: "out", kind: "tunnel", ofport: 11, tunnel: { ...keys, remoteIp: far } });
  const other = new Rig().flows("in_port=9,ip,actions=dec_ttl,mod_nw_ttl:1,in_port");
  other.switch.addresses = [far];
  other.bridge.addPort({ name: "back", kind: "tunnel", ofport: 9, tunnel: { ...keys, remoteIp: near } });
  other.switch.underlay = (frame, trace) => rig.switch.receiveUnderlay(frame, trace);
  rig.switch.underlay = (frame, trace) => {
    log.push(toHex(frame));
    other.switch.receiveUnderlay(frame, trace);
  };
}

function counters({ bridge, switch: owner }: Rig): string[] {
  return [
    ...bridge.flows.list().map(({ flow, packets, bytes, used }) => `${formatFlow(flow)} ${packets} ${bytes} ${used}`),
    ...bridge.groups.list().map(({ packets, bytes, buckets }) => JSON.stringify([packets, bytes, buckets])),
    ...[...owner.portsByName.values()].map(({ stats }) => JSON.stringify(stats)),
    ...owner.bridges
      .get("br1")!
      .macTable.entries()
      .map(({ mac, port, seen }) => `${mac} ${port.name} ${seen}`),
    ...owner.conntrack.dump(),
  ];
}

function play(mode: "cached" | "small" | "uncached" | "traced", flows: string[], steps: Step[]) {
  const rig = new Rig({ cache: mode !== "uncached" });
  const log: string[] = [];
  if (mode === "small") Object.assign(rig.switch.cache, { flowLimit: 5, maxIdle: 1000 });
  rig.addPeerBridge();
  addTunnels(rig, log);
  rig.bridge.meters.add(parseMeter("meter=1,pktps,band=type=drop,rate=2"));
  rig.groups(
    "group_id=1,type=all,bucket=actions=mod_nw_src:10.0.0.2,2,bucket=actions=resubmit(,9)",
    "group_id=2,type=select,bucket=actions=2,bucket=watch_port:3,actions=3",
    "group_id=3,type=ff,bucket=watch_port:3,actions=3,bucket=watch_port:4,actions=4",
  );
  rig.flows(
    "priority=0,actions=resubmit(,1)",
    "table=1,priority=0,actions=resubmit(,2)",
    "table=4,actions=4",
    ...flows,
  );
  rig.bridge.controller = ({ packet, resume, trace }) => {
    log.push(`${toHex(packet.frame)} ${packet.key.join()}`);
    packet.key[Word.reg0] ^= 1;
    resume?.(packet, trace);
  };
  for (const step of steps) {
    if ("packet" in step) {
      const { protocol, ...values } = step.packet;
      const frame = frameOf([protocol, ...Object.entries(values).map((pair) => pair.join("="))].join(), step.size);
      rig.send(
        frame,
        step.from,
        mode === "traced" ? new TraceNode({ kind: "send", from: step.from, frame }) : undefined,
      );
      log.push(rig.sent.map(({ port, frame }) => `${port} ${toHex(frame)}`).join());
    } else if ("flow" in step) rig.flows(step.flow);
    else if ("wait" in step) rig.clock.advance(step.wait);
    else if (step.change === "delete") rig.bridge.flows.delete({ table: 2, outPort: 2 });
    else if (step.change === "toggle") rig.port("p3").live = !rig.port("p3").live;
    else log.push(...counters(rig));
  }
  return { log: [...log, ...counters(rig)], hits: rig.switch.cache.hits };
}

test("cached, uncached and traced frames get the same answers and counters", () => {
  let hits = 0;
  fc.assert(
    fc.property(
      fc.array(flow, { minLength: 8, maxLength: 24 }),
      fc.array(step, { minLength: 50, maxLength: 80 }),
      (flows, steps) => {
        const plain = play("uncached", flows, steps);
        const cached = play("cached", flows, steps);
        expect(cached.log).toEqual(plain.log);
        expect(play("small", flows, steps).log).toEqual(plain.log);
        expect(play("traced", flows, steps).log).toEqual(plain.log);
        hits += cached.hits;
      },
    ),
    { seed: 4, numRuns: 80, endOnFailure: true },
  );
  expect(hits).toBeGreaterThan(1000);
});

test("connections that differ only in source port share their decisions", () => {
  const rig = new Rig().flows(
    "ip,actions=ct(table=1)",
    "table=1,priority=9,tcp,tp_src=22,actions=drop",
    "table=1,priority=5,tcp,tp_dst=80,ct_state=+new,actions=ct(commit),2",
  );
  for (let port = 40_000; port < 41_000; port++) {
    expect(rig.send(`tcp,nw_src=10.0.0.1,nw_dst=10.0.0.2,tp_src=${port},tp_dst=80,tcp_flags=syn`)).toEqual(["p2"]);
  }
  expect(rig.switch.cache.misses).toBe(2);
  expect(rig.switch.conntrack.dump()).toHaveLength(1000);
  expect(rig.bridge.flows.list().map(({ packets }) => packets)).toEqual([1000, 0, 1000]);
});

test("the cache keeps to its flow limit, and forgets idle decisions", () => {
  const rig = new Rig().flows("udp,actions=move:udp_src[]->reg0[0..15],2");
  const { cache } = rig.switch;
  cache.flowLimit = 10;
  for (let port = 1; port <= 25; port++) rig.send(`udp,tp_src=${port}`);
  expect(cache.size).toBe(5);
  rig.clock.advance(cache.maxIdle);
  rig.send("udp,tp_src=25");
  rig.clock.advance(1);
  rig.send("udp,tp_src=26");
  expect(cache.size).toBe(2);
  expect(rig.bridge.flows.list()[0].packets).toBe(27);
});

test("a pager installs flows as packets need them, without emptying the cache", () => {
  const rig = new Rig();
  const paged = new Set<number>();
  const page = (port: number) => {
    if (!paged.has(port)) rig.bridge.flows.install(parseFlow(`in_port=${port},actions=${port + 1}`));
    paged.add(port);
  };
  rig.bridge.pager = {
    lookup(table, key, wildcards) {
      page(key[Word.inPort]);
      return rig.bridge.flows.lookup(table, key, wildcards);
    },
    prepareAll: () => [1, 2, 3].forEach(page),
  };
  expect(["p1", "p2", "p1", "p2"].flatMap((from) => rig.send("udp", from))).toEqual(["p2", "p3", "p2", "p3"]);
  expect([rig.switch.cache.hits, paged.size]).toEqual([2, 2]);
  expect(rig.bridge.flows.list().map(({ packets }) => packets)).toEqual([2, 2, 0]);
});
