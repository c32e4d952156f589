import { describe, expect, test } from "vitest";
import { judgeMatch, type Subject } from "../../sim/ui/explain/terms.ts";
import { lookupAt, rivalsAt } from "../../sim/ui/explain/why-not.ts";
import { EMPTY_SCOPE } from "../../sim/lflow/scope.ts";
import { parseMicroflow } from "../../sim/lflow/microflow.ts";
import { projectPath } from "../support/lab.ts";
import { open, openFile } from "./driver.ts";
import { TWO_TIER } from "./networks.ts";

describe("terms", () => {
  const subject: Subject = {
    ...EMPTY_SCOPE,
    key: parseMicroflow("ip4.src == 10.0.0.1 && ip4.dst == 10.0.0.2 && ip.ttl == 9 && tcp.dst == 80").key,
    chassis: "hv1",
    portName: () => "a",
    addressSet: (name) => (name === "few" ? ["10.0.0.7", "10.0.0.8"] : undefined),
  };
  const failures = (match: string) =>
    judgeMatch(match, subject).flatMap(({ text, holds, because }) => (holds ? [] : `${text}: ${because}`));

  test.each([
    ["ip4 && tcp.dst == 80", []],
    ["((ip4 && (tcp.dst == 22)) && ip.ttl == 8)", ["tcp.dst == 22: tcp.dst is 80", "ip.ttl == 8: ip.ttl is 9"]],
    ["(ip4) && (udp.dst == 53)", ["udp.dst == 53: the packet is tcp, not udp"]],
    ["ip && (tcp.dst == 1 || arp)", ["tcp.dst == 1 || arp: tcp.dst is 80; the packet is ip4, not arp"]],
    ["!(tcp.dst == 80 && tcp.src < 9)", ["!(tcp.dst == 80 && tcp.src < 9): tcp.dst is 80; tcp.src is 0"]],
    ["ip4.src == $few", ["ip4.src == $few: ip4.src is 10.0.0.1; $few holds 10.0.0.7, 10.0.0.8"]],
    ['inport == "x && y"', ['inport == "x && y": inport is a']],
    ["reg0[7] == 1", ["reg0[7] == 1: reg0[7] is 0"]],
    ["ct.est", ["ct.est: the packet has not been through conntrack"]],
    ["eth.bcast", ["eth.bcast: eth.dst is 00:00:00:00:00:00"]],
    ['is_chassis_resident("cr")', ['is_chassis_resident("cr"): cr is not on hv1']],
    ["ip4.src == $none", ['ip4.src == $none: OVN skips this match: there is no address set named "none"']],
    ["tcp && ", ["tcp && : OVN skips this match: expected a condition but found the end"]],
  ])("%s", (match, expected) => expect(failures(match)).toEqual(expected));
});

test.each(["lessons/07-conjunction", "lessons/10-nat", "lessons/11-load-balancing", "port-security", "openflow"])(
  "in %s, the flow that won holds, and every flow above it has a term that fails",
  (name) => {
    const { place } = openFile(projectPath(`scenarios/${name}.yaml`)).program;
    const lookups = place.moments.flatMap((moment) => lookupAt(moment) ?? []).filter(({ flow }) => flow);
    expect(lookups.length).toBeGreaterThan(0);
    for (const lookup of lookups) {
      const rivals = rivalsAt(lookup, place.names).map((rival) => ({ ...rival, ...rival.judge() }));
      const winner = rivals.find(({ outcome }) => outcome === "applied");
      expect(
        winner?.terms.filter(({ holds }) => !holds),
        `table ${lookup.table}`,
      ).toEqual([]);
      const unexplained = rivals.filter(({ priority, outcome }) => priority > winner!.priority && outcome !== "failed");
      expect(unexplained.map(({ match }) => match)).toEqual([]);
    }
  },
);

test("w starts at the nearest miss", () => {
  const screen = open(TWO_TIER, 80, 24).press("] d w").screen();
  expect(screen).toMatch(
    /✓ ip4.src == 10.0.1.0\/24[^]*✗ tcp.dst == 5432[^]*the packet is icmp4, not tcp[^]*lab.yaml:13/,
  );
});

test("a judges any ACL: one that fails, wins, is outranked, is elsewhere or does not parse", () => {
  const more = `nbctl: |
  acl-add db to-lport 0 icmp4 allow
  acl-add db to-lport 5 'tcp.dst = 22' allow
  ls-add spare -- acl-add spare from-lport 7 udp drop
`;
  const about = (words: string) =>
    open(TWO_TIER + more)
      .press("] a /")
      .type(words)
      .press("enter")
      .screen();
  expect(about("5432")).toContain("the packet is icmp4, not tcp");
  expect(about("to-lport drop")).toContain("It decides the packet in ls_out_acl of db on hv2");
  expect(about("icmp4")).toContain("decided by the ACL of priority 1 that matches ip");
  expect(about("udp")).toContain("it does not pass through ls_in_acl of switch spare");
  expect(about("22")).toContain("OVN skips this match");
});

test("plain OpenFlow flows are judged field by field", () => {
  const ui = open(`chassis:
  s1:
    vsctl: add-br br0 -- add-port br0 p1 -- add-port br0 p2
    ofctl: |
      add-flow br0 priority=9,tcp,nw_dst=10.0.0.0/24,tp_dst=22,actions=drop
      add-flow br0 priority=8,udp,actions=drop
      add-flow br0 priority=1,actions=output:p2
steps:
  - send: { from: p1, packet: ip4.dst == 10.0.0.2 && tcp.dst == 80 }
`).press("j w g");
  expect(ui.screen()).toMatch(/✓ tcp[^]*✓ nw_dst=10.0.0.0\/24[^]*✗ tp_dst=22[^]*tp_dst is 80/);
  expect(ui.press("j").screen()).toMatch(/✗ udp[^]*nw_proto is 6/);
});

test("a conjunction shows the clauses that matched", () => {
  const screen = openFile(projectPath("scenarios/lessons/07-conjunction.yaml")).click("ls_out_acl  ").screen();
  const clauses = screen.slice(screen.indexOf("Clauses that matched"));
  for (const text of ["nw_src=10.0.0.11", "tp_dst=5432", "1/3)", "2/3)", "3/3)"]) expect(clauses).toContain(text);
});
