import { expect, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import type { FlowEntry } from "../../datapath/bridge/tables/flow-entry.ts";
import { toHex } from "../../datapath/packet/codec.ts";
import { controllerOrigin } from "../../sim/lflow/origin.ts";
import type { Network, NetworkOptions } from "../../sim/network/network.ts";
import { type Event, nbctl, newCloud, randomChange, randomTraffic } from "./random-cloud.ts";

const SEEDS = [1, 2, 3, 4, 5, 6];

/** Every flow, by its meaning. Port numbers, zones and tunnel keys depend on the order of events, and are left out. */
function flowsOf(network: Network): [string, FlowEntry][] {
  return [...network.chassis.values()].flatMap((chassis) => {
    const entries = chassis.switch.bridges.get("br-int")!.flows.list();
    chassis.switch.settleCounters();
    return entries.flatMap((entry): [string, FlowEntry][] => {
      const origin = controllerOrigin(entry.flow);
      const meaning = origin?.kind === "logical" ? `${origin.flow.match} => ${origin.flow.actions}` : origin?.purpose;
      return meaning ? [[`${chassis.name} ${entry.flow.table} ${entry.flow.priority} ${meaning}`, entry]] : [];
    });
  });
}

function play(events: Event[], options: Partial<NetworkOptions>) {
  const network = newCloud(options);
  const frames: string[] = [];
  network.onDeliver = ({ name }, frame) => frames.push(`${name} ${toHex(frame)}`);
  network.settle();
  for (const event of events) {
    event(network);
    network.settle();
  }
  const counters = flowsOf(network).map(([flow, { packets, bytes }]) => `${flow}: ${packets} ${bytes}`);
  return { frames, counters: counters.sort() };
}

test.each(SEEDS)("paged flows and the cache change no frame and no counter (seed %i)", (seed) => {
  const random = new Random(seed);
  const events = Array.from({ length: 120 }, () => (random.below(5) === 0 ? randomChange : randomTraffic)(random));
  const plain = play(events, { eager: true, cache: false });
  expect(plain.frames.length).toBeGreaterThan(30);
  expect(play(events, { eager: false, cache: false })).toEqual(plain);
  expect(play(events, { eager: false, cache: true })).toEqual(plain);
});

test("a long list of ACLs gives the same frames and counters before and after it is installed whole", () => {
  const random = new Random(7);
  const rules = [22, 80, ...Array.from({ length: 30 }, (_, n) => 3985 + n)].flatMap((port, n) =>
    ["s0", "s1"].map((ls) => `acl-add ${ls} from-lport ${n} 'udp.src == ${port}' ${n % 2 ? "drop" : "allow"}`),
  );
  const events = [nbctl(rules.join("\n")), ...Array.from({ length: 600 }, () => randomTraffic(random))];
  const plain = play(events, { eager: true, cache: false });
  expect(play(events, { eager: false, cache: false })).toEqual(plain);
  expect(play(events, { eager: false, cache: true })).toEqual(plain);
});

test("a flow that two rules call for keeps its count through changes", () => {
  const random = new Random(8);
  const events = [1, 2, 3].flatMap((n) => [
    nbctl(`lr-nat-add r dnat 172.16.0.10${n} 10.0.0.11`),
    ...Array.from({ length: 60 }, () => randomTraffic(random, ["172.16.0.1"])),
  ]);
  expect(play(events, { eager: false })).toEqual(play(events, { eager: true }));
});

test.each(SEEDS)("changes made one by one leave the flows that a fresh start makes (seed %i)", (seed) => {
  const random = new Random(seed);
  const [incremental, fresh] = [newCloud(), newCloud()];
  for (let count = 0; count < 30; count++) {
    const change = randomChange(random);
    incremental.settle();
    randomTraffic(random)(incremental);
    incremental.settle();
    change(incremental);
    change(fresh);
  }
  const configured = (network: Network) => {
    network.settle();
    const flows = flowsOf(network).map(([flow]) => flow);
    return flows.filter((flow) => !flow.includes("MAC_Binding")).sort();
  };
  expect(configured(incremental)).toEqual(configured(fresh));
});
