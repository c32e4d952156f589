import { expect, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { frameOf } from "../datapath/bridge/rig.ts";
import { pick } from "../support/frames.ts";
import { bench, frame } from "./lab.ts";

const ONE = { chassis: { hv: { vsctl: "add-br br0 -- add-port br0 a -- add-port br0 b" } } };

const CHANGES = [
  "set Bridge br0 mirrors=@m -- --id=@o get Port c -- --id=@m create Mirror name=m select_all=true output_port=@o snaplen=40",
  "set Bridge br0 mirrors=@m -- --id=@m create Mirror name=m select_all=true select_vlan=0 output_vlan=7",
  "clear Bridge br0 mirrors",
  "set Bridge br0 mcast_snooping_enable=true other_config:mcast-snooping-aging-time=15",
  "set Bridge br0 stp_enable=true other_config:stp-forward-delay=4",
  "set Bridge br0 stp_enable=false other_config:mac-table-size=10 other_config:mac-aging-time=15",
  "set Port bond bond_mode=balance-slb",
  "set Port bond bond_mode=active-backup",
  "set Port b tag=7",
  "clear Port b tag",
  "set Interface b mtu_request=100",
  "set Port b qos=@q -- --id=@q create QoS type=linux-htb other_config:max-rate=9000 queues:0=@z -- --id=@z create Queue dscp=9",
  `set Bridge br0 sflow=@s -- --id=@s create sFlow targets='"192.0.2.1"' sampling=3`,
  `set Bridge br0 ipfix=@i -- --id=@i create IPFIX targets='"192.0.2.1"' sampling=2`,
  `set Bridge br0 netflow=@n -- --id=@n create NetFlow targets='"192.0.2.1:9"'`,
];

function randomFrame(random: Random): Uint8Array {
  const src = `dl_src=0a:00:00:00:00:0${1 + random.below(4)}`;
  const join = Buffer.from(
    "01005e0101010a000000000208004500001c000100000102bfdb0a000002ef0101011600f9fcef010101",
    "hex",
  );
  return pick(random, [
    frame(random.below(14), random.below(5), pick(random, [46, 200])),
    frame(random.below(5)),
    frameOf(`${src},dl_dst=01:00:5e:01:01:01,udp,nw_dst=239.1.1.${1 + random.below(2)}`),
    frameOf(`${src},dl_dst=ff:ff:ff:ff:ff:ff,arp,arp_op=${1 + random.below(2)},arp_spa=10.0.0.1`),
    frameOf(`${src},dl_dst=0a:00:00:00:00:02,dl_vlan=7,tcp,tp_src=${random.below(3)}`),
    new Uint8Array(join),
  ]);
}

test("every feature gives the same frames, exports and counters with the cache as without", () => {
  const chassis = {
    hv: { vsctl: `${ONE.chassis.hv.vsctl} -- add-port br0 c -- add-bond br0 bond e0 e1` },
    tor: { vsctl: "add-br br0 -- add-port br0 d -- add-port br0 s0 -- add-port br0 s1" },
  };
  const history = (seed: number, cache: boolean) => {
    const random = new Random(seed);
    const { lab, vsctl, burst, wait, step } = bench(
      { chassis, links: { l0: ["hv/e0", "tor/s0"], l1: ["hv/e1", "tor/s1"] } },
      { cache },
    );
    for (let turn = 0; turn < 60; turn++) {
      const choice = random.below(10);
      if (choice < 2) vsctl("hv", pick(random, CHANGES));
      else if (choice < 3) wait(pick(random, [100, 6000, 20_000]));
      else if (turn % 20 === 7) step({ [pick(random, ["cut", "mend"])]: "l0" });
      else
        burst(
          pick(random, ["a", "b", "c", "d"]),
          Array.from({ length: 6 }, () => randomFrame(random)),
        );
    }
    const files = [...lab.captures!.files()].map(([name, bytes]) => [name, Buffer.from(bytes).toString("hex")]);
    const { hits } = lab.network.chassisNamed("hv").switch.cache;
    return {
      hits,
      seen: [files, vsctl("hv", "--columns=statistics list Interface -- --columns=statistics list Mirror")],
    };
  };
  let hits = 0;
  for (let seed = 1; seed <= 15; seed++) {
    const cached = history(seed, true);
    expect(cached.seen, `seed ${seed}`).toEqual(history(seed, false).seen);
    hits += cached.hits;
  }
  expect(hits).toBeGreaterThan(300);
});

test("a switch that runs no protocol sets no timer once its addresses have aged", () => {
  const { lab, vsctl, reach, wait } = bench(ONE);
  for (const change of [CHANGES[1], CHANGES[3], ...CHANGES.slice(-2), CHANGES[11]]) vsctl("hv", change);
  reach("a", frame(1));
  wait(301_000);
  expect(lab.network.clock.nextDue).toBeUndefined();
});

test("reports its versions, addresses and link settings", () => {
  const { vsctl } = bench(ONE);
  expect(vsctl("hv", "get Open_vSwitch . ovs_version db_version datapath_types")).toBe('"3.1.0"\n"8.3.1"\n[system]\n');
  vsctl("hv", `set Interface a 'mac="00:11:22:33:44:55"' mtu_request=9000 -- set Port b 'mac="00:11:22:33:44:66"'`);
  expect(vsctl("hv", "get Interface a mac_in_use mtu -- get Bridge br0 datapath_id")).toBe(
    '"00:11:22:33:44:55"\n9000\n"0000001122334455"\n',
  );
  vsctl("hv", "set Bridge br0 other_config:hwaddr=02:00:00:00:00:09 other_config:datapath-id=00000000000000ab");
  expect(vsctl("hv", "get Interface br0 mac_in_use -- get Bridge br0 datapath_id")).toBe(
    '"02:00:00:00:00:09"\n"00000000000000ab"\n',
  );
});

test.each([
  ["standalone", ["b"]],
  ["secure", []],
])("a %s bridge whose controller never answers waits for three probes", (mode, reached) => {
  const { vsctl, reach, wait } = bench(ONE);
  vsctl("hv", `set-fail-mode br0 ${mode} -- set-controller br0 tcp:192.0.2.1`);
  wait(14_999);
  expect(reach("a", frame(1))).toEqual([]);
  wait(1);
  expect(reach("a", frame(1))).toEqual(reached);
});

test("a tap is an endpoint, and a null port discards", () => {
  const { vsctl, reach, dropOf, ofctl } = bench(ONE);
  vsctl("hv", "set Interface b type=tap -- add-port br0 n -- set Interface n type=null");
  expect(reach("a", frame(1))).toEqual(["b"]);
  ofctl("hv", "add-flow br0 actions=n");
  expect(dropOf("a", frame(1))?.reason).toContain("type null");
});

test("a full table refuses a new flow, and takes one that replaces another", () => {
  const { vsctl, ofctl } = bench(ONE);
  vsctl("hv", "set Bridge br0 flow_tables:1=@t -- --id=@t create Flow_Table name=acl flow_limit=1");
  ofctl("hv", "add-flow br0 table=acl,ip,actions=1\nadd-flow br0 table=acl,ip,actions=2");
  expect(() => ofctl("hv", "add-flow br0 table=acl,arp,actions=1")).toThrow("table 1 is full: its flow_limit is 1");
  expect(ofctl("hv", "--no-stats dump-flows br0 table=1")).toMatch(/^ ?table=\w+, ip actions=output:2\n$/);
});
