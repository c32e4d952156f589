import { expect, test } from "vitest";
import { frameOf } from "../datapath/bridge/rig.ts";
import { bench, frame } from "./lab.ts";

const PORTS = [1, 2, 3].map((n) => `add-port br0 p${n} -- set Interface p${n} ofport_request=${n}`).join("\n");
const TCP = frameOf("dl_src=0a:00:00:00:00:01,tcp,nw_src=10.0.0.1,nw_dst=10.0.0.2,tp_src=1000,tp_dst=80,tcp_flags=2");

function lab(...flows: string[]) {
  return bench({
    chassis: { hv: { vsctl: `add-br br0\n${PORTS}`, ofctl: flows.map((flow) => `add-flow br0 '${flow}'`).join("\n") } },
  });
}

const FIREWALL = [
  "ip,actions=ct(table=1,zone=3)",
  "table=1,cookie=5,ip,ct_state=+new+trk,actions=dec_ttl,ct(commit,zone=3),resubmit(,2),output:2",
  "table=1,priority=1,actions=drop",
];

test("fdb/show lists addresses until they age", () => {
  const { reach, wait, appctl, vsctl } = lab();
  vsctl("hv", "set Port p2 tag=10 -- set Bridge br0 other_config:mac-aging-time=20");
  reach("p1", frame(1));
  wait(15_000);
  reach("p2", frame(2));
  const header = " port  VLAN  MAC                Age\n";
  expect(appctl("hv", "fdb/show br0")).toBe(
    `${header}    1     0  0a:00:00:00:00:01   15\n    2    10  0a:00:00:00:00:02    0\n`,
  );
  wait(5000);
  expect(appctl("hv", "fdb/show br0")).toBe(`${header}    2    10  0a:00:00:00:00:02    5\n`);
  expect(appctl("hv", "-t ovs-vswitchd fdb/flush\nfdb/show br0")).toBe(`table successfully flushed\n${header}`);
});

test.each(["cached", "traced"])("dpctl shows the flows and connections of %s packets", (how) => {
  const { reach, dropOf, appctl, wait } = lab(...FIREWALL);
  for (let count = 0; count < 3; count++) (how === "cached" ? reach : dropOf)("p1", TCP);
  const counts = "packets:2, bytes:108, used:0.000s";
  expect(appctl("hv", "dpctl/dump-flows --names")).toBe(
    `recirc_id(0),in_port(p1),eth_type(0x0800), ${counts}, actions:ct(zone=3),recirc(0x1)\n` +
      `recirc_id(0x1),in_port(p1),ct_state(+new+trk),eth_type(0x0800),ipv4(ttl=64), ${counts}, ` +
      "actions:set(ipv4(ttl=63)),ct(commit,zone=3),p2\n",
  );
  expect(appctl("hv", "dpctl/dump-conntrack zone=3")).toContain(
    "tcp,orig=(src=10.0.0.1,dst=10.0.0.2,sport=1000,dport=80)",
  );
  wait(11_000);
  expect(
    appctl("hv", "dpctl/dump-conntrack zone=4\ndpctl/dump-flows\ndpctl/flush-conntrack\ndpctl/dump-conntrack"),
  ).toBe("");
});

test("ofproto/trace follows a packet through conntrack", () => {
  const { appctl } = lab(...FIREWALL);
  const rule = "=".repeat(79);
  expect(appctl("hv", "ofproto/trace br0 in_port=p1,tcp,tp_dst=80,nw_ttl=9"))
    .toBe(`Flow: tcp,in_port=1,nw_ttl=9,tp_dst=80

bridge("br0")
-------------
 0. ip, priority 32768
    ct(table=1,zone=3)

Final flow: unchanged
Megaflow: recirc_id(0),in_port(p1),eth_type(0x0800)
Datapath actions: ct(zone=3),recirc(0x1)

${rule}
recirc(0x1) - resume conntrack with default ct_state=new|trk (use --ct-next to customize)
${rule}

Flow: ct_state=new|trk,ct_zone=3,tcp,in_port=1,nw_ttl=9,tp_dst=80

bridge("br0")
-------------
 1. ct_state=+new+trk,ip, priority 32768, cookie 0x5
    dec_ttl
    ct(commit,zone=3)
    resubmit(,2)
     2. No match.
        drop
    output:2

Final flow: tcp,in_port=1,nw_ttl=8,tp_dst=80
Megaflow: recirc_id(0x1),in_port(p1),ct_state(+new+trk),eth_type(0x0800),ipv4(ttl=9)
Datapath actions: set(ipv4(ttl=8)),ct(commit,zone=3),p2
`);
  expect(appctl("hv", "ofproto/trace br0 in_port=1,tcp --ct-next trk,est")).toMatch(
    / 1\. priority 1\n {4}drop\n[^]*actions: drop\n$/,
  );
  expect(appctl("hv", "dpctl/dump-conntrack")).toBe("");
});

test("ofproto/trace sends nothing, and teaches NORMAL only with a packet", () => {
  const { appctl, vsctl } = lab();
  const flow = "in_port=1,dl_src=0a:00:00:00:00:01";
  expect(appctl("hv", "ofproto/trace br0 in_port=1,metadata=5,reg1=2,dl_dst=00:00:00:00:00:09")).toMatch(
    /^Flow: reg1=0x2,metadata=0x5,in_port=1,dl_dst=00:00:00:00:00:09\n/,
  );
  expect(appctl("hv", `ofproto/trace br0 ${flow}\nfdb/show br0`)).toMatch(
    /-> NORMAL floods[^]*actions: br0,p2,p3\n port .*\n$/,
  );
  expect(appctl("hv", `ofproto/trace br0 ${flow} -generate\nfdb/show br0`)).toMatch(/0a:00:00:00:00:01 +0\n$/);
  expect(vsctl("hv", "get Interface p2 statistics:tx_packets")).toBe("0\n");
});

test("ofproto/trace ends when flows keep going through conntrack", () => {
  expect(lab("ip,actions=ct(table=0)").appctl("hv", "ofproto/trace br0 in_port=1,ip")).toMatch(/after 64 passes\.\n$/);
});

test("after a restart, flow-restore-wait holds traffic until it is cleared", () => {
  const { vsctl, appctl, ofctl, dropOf, reach } = lab("in_port=1,actions=3");
  vsctl("hv", "set Open_vSwitch . other_config:flow-restore-wait=true");
  expect(reach("p1", frame(1))).toEqual(["p3"]);
  appctl("hv", "vswitchd/restart");
  expect(dropOf("p1", frame(1))?.code).toBe("flow-restore-wait");
  ofctl("hv", "add-flow br0 in_port=2,actions=3");
  vsctl("hv", "remove Open_vSwitch . other_config flow-restore-wait");
  expect([reach("p1", frame(1)), reach("p2", frame(2))]).toEqual([["p2", "p3"], ["p3"]]);
});

test.each([
  ["fdb/shw br0", "has no command", 'Did you mean "fdb/show"?'],
  ["fdb/show", "needs BRIDGE", "Usage: fdb/show BRIDGE"],
  ["fdb/show br0 br0", "one argument too many", "Usage: fdb/show BRIDGE"],
  ["fdb/show br1", "no bridge named", 'Did you mean "br0"?'],
  ["stp/show br0", "no bridge with STP", "The switch has none."],
  ["bond/show --all", "has no option", "Usage: bond/show [PORT]"],
  ["dpctl/dump-conntrack 3", "is not a zone", "Write zone=N, from 0 to 65535."],
  ["-t ovn-controller exit", "cannot talk to", "Only ovs-vswitchd answers."],
])("%s is refused", (line, message, hint) => {
  expect(() => lab().appctl("hv", line)).toThrow(
    expect.objectContaining({ message: expect.stringContaining(message), hint }),
  );
});
