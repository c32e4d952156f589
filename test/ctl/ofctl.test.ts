import { expect, test } from "vitest";
import { newHost } from "../support/hosts.ts";

const FRAME = "0a00000000020a000000000188b50000";

function bridge() {
  const host = newHost();
  host.vsctl("add-br br0 -- set-fail-mode br0 secure -- add-port br0 p1 -- add-port br0 p-2");
  return { ...host, flows: (filter = "") => host.ofctl(`--no-stats dump-flows br0 ${filter}`) };
}

test("changes, chooses and deletes flows", () => {
  const { ofctl, flows } = bridge();
  ofctl(`add-flow br0 priority=5,udp,actions=1
    -O OpenFlow13 add-flow br0 cookie=7,priority=6,udp,tp_dst=53,actions=1
    add-flow br0 table=1,udp,actions=1
    mod-flows br0 ip,actions=p-2`);
  expect(flows("out_port=2")).toBe(
    " cookie=0x7, priority=6,udp,tp_dst=53 actions=output:2\n priority=5,udp actions=output:2\n",
  );
  expect(flows("cookie=7/-1 --names")).toBe(' cookie=0x7, priority=6,udp,tp_dst=53 actions=output:"p-2"\n');
  expect(flows("--sort").match(/priority=\d|table=1/g)).toEqual(["priority=5", "priority=6", "table=1"]);
  ofctl("del-flows --strict br0 priority=5,udp");
  expect(ofctl("dump-aggregate br0")).toContain("flow_count=2");
  ofctl("del-flows br0 udp");
  expect(flows()).toBe("");
});

test("counts what packet-out sends through the tables", () => {
  const { ofctl, sent, clock } = bridge();
  ofctl(`add-flow br0 in_port=p1,reg0=5,actions=2
    packet-out br0 in_port=p1,reg0=5,packet=${FRAME},actions=table
    packet-out br0 none 1 ${FRAME} ${FRAME}`);
  clock.advance(2500);
  expect(sent).toEqual(["p-2", "p1", "p1"]);
  expect(ofctl("dump-flows br0")).toBe(
    "OFPST_FLOW reply (OF1.5) (xid=0x2):\n" +
      " cookie=0x0, duration=2.500s, table=0, n_packets=1, n_bytes=16, idle_age=2, reg0=0x5,in_port=1 actions=output:2\n",
  );
  expect(ofctl("dump-ports br0 p1")).toContain("tx pkts=2, bytes=32");
  expect(ofctl("dump-tables br0")).toContain("tables 2...253: ditto");
});

test("loads a dump saved from a terminal", () => {
  const { ofctl, vsctl, files, flows, target } = bridge();
  vsctl("-- --id=@t create Flow_Table name=acl -- set Bridge br0 flow_tables:3=@t");
  const lines = [
    "\uFEFF[root@node ~]# ovs-ofctl dump-flows br0",
    "NXST_FLOW reply (xid=0x4): flags=[more]",
    ' cookie=0x0, duration=5.1s, table=acl, n_packets=3, n_bytes=9, idle_age=1, hard_age=2, in_port="p-2" actions=mod_vlan_vid:2,group:1',
    " group_id=1,type=all,bucket=actions=output:p1 # flood",
    "[root@node ~]# ",
  ];
  files.set("dump", lines.join("\r\n"));
  ofctl("add-flows br0 dump");
  expect(flows()).toBe(" table=3, in_port=2 actions=set_field:0x1002/0x1fff->vlan_tci,group:1\n");
  expect(target.bridges.get("br0")!.flows.list()[0].flow.origin).toMatchObject({
    kind: "command",
    source: { file: "dump", line: 3 },
  });
});

test.each([
  ["ip,nw_dts=1.1.1.1,actions=1", 4],
  ["actions=group:9", 1],
  ["check_overlap,ip,actions=1", 1],
])("a file with %s changes nothing", (line, column) => {
  const { ofctl, files, flows } = bridge();
  files.set("f", `udp,actions=1\ngroup_id=1,type=all\n${line}\n`);
  expect(() => ofctl("add-flows br0 f")).toThrow(expect.objectContaining({ source: { file: "f", line: 3, column } }));
  expect(flows()).toBe("");
  expect(ofctl("dump-groups br0")).not.toContain("group_id");
});

test.each(["add-flow br0 ip,nw_dts=1.1.1.1,actions=1", "-O OpenFlow13 del-flows br0 nw_dts=1.1.1.1"])(
  "points at the typo in %s",
  (line) => {
    const source = { file: "script", line: 1, column: line.indexOf("nw_dts") + 1 };
    expect(() => bridge().ofctl(line)).toThrow(expect.objectContaining({ source }));
  },
);

test.each([
  ["add-flows", "delete udp\narp,actions=1\nsctp,actions=1", undefined],
  ["add-flows", "arp,actions=1\ndelete udp", undefined],
  ["add-flows", "modify udp,actions=2\ndelete out_port=1\narp,actions=1\nsctp,actions=1", undefined],
  ["replace-flows", "arp,actions=1\nsctp,actions=1\nicmp,actions=1", undefined],
  ["add-flows", "delete_strict udp\narp,actions=1\ntcp,actions=2", ["arp", "tcp"]],
  ["add-flows", "delete ip\narp,actions=1\nsctp,actions=1", ["arp", "sctp"]],
  ["replace-flows", "arp,actions=1\nsctp,actions=1", ["arp", "sctp"]],
])("in a full table, %s of %j is made whole or not at all", (command, file, expected) => {
  const { vsctl, ofctl, files, flows } = bridge();
  vsctl("set Bridge br0 flow_tables:0=@t -- --id=@t create Flow_Table flow_limit=2");
  ofctl("add-flow br0 udp,actions=1\nadd-flow br0 tcp,actions=1");
  const before = flows();
  files.set("f", file);
  if (expected) {
    ofctl(`${command} br0 f`);
    expect(
      flows()
        .match(/\w+(?= actions)/g)
        ?.sort(),
    ).toEqual(expected);
  } else {
    expect(() => ofctl(`${command} br0 f`)).toThrow("table 0 is full");
    expect(flows()).toBe(before);
  }
});

test("replace-flows keeps the counters of flows that stay", () => {
  const { ofctl, files } = bridge();
  ofctl(`add-flow br0 actions=2\nadd-flow br0 table=1,actions=1\npacket-out br0 1 table ${FRAME}`);
  files.set("f", "actions=2\ntable=2,actions=1");
  ofctl("replace-flows br0 f");
  expect(ofctl("dump-flows br0").match(/table=\d, n_packets=\d/g)).toEqual([
    "table=0, n_packets=1",
    "table=2, n_packets=0",
  ]);
});

test("deleting a group or a meter deletes its flows, and a mapping in use stays", () => {
  const { ofctl, flows } = bridge();
  ofctl(`add-group br0 group_id=1,type=all,bucket=1
    add-meter br0 meter=2,pktps,band=type=drop,rate=10
    add-tlv-map br0 {class=0xffff,type=1,len=8}->tun_metadata3
    add-flow br0 ip,actions=group:1
    add-flow br0 tun_metadata3=1,actions=meter:2,1`);
  expect(ofctl("dump-meters br0")).toContain("meter=2 pktps bands=\ntype=drop rate=10\n");
  expect(ofctl("dump-tlv-map br0")).toContain(" 0xffff   0x1       8  tun_metadata3\n");
  expect(ofctl("dump-group-stats br0")).toContain("ref_count=1");
  expect(() => ofctl("del-tlv-map br0")).toThrow("flows still use tun_metadata3");
  ofctl("del-groups br0 group_id=1\ndel-meters br0\ndel-tlv-map br0");
  expect(flows()).toBe("");
});

test("mod-port stops a port from forwarding", () => {
  const { ofctl, sent } = bridge();
  ofctl(`mod-port br0 p1 no-forward\npacket-out br0 none 1,2 ${FRAME}`);
  expect(sent).toEqual(["p-2"]);
  expect(ofctl("show br0")).toMatch(/1\(p1\): addr:.*\n +config: +NO_FWD\n/);
});

test.each([
  ["dump-flow br0", 'Did you mean "dump-flows"?'],
  ["dump-flows br1", 'Did you mean "br0"?'],
  ["--strcit del-flows br0", 'Did you mean "--strict"?'],
  ["del-flows br0 cookie=5", "Write cookie=VALUE/-1."],
  ["del-flows br0 priority=5", "Use --strict, or leave it out."],
  ["add-flow br0 ip actions=1", "Quote an argument that has spaces."],
])("refuses %s", (line, hint) => {
  expect(() => bridge().ofctl(line)).toThrow(expect.objectContaining({ hint }));
});
