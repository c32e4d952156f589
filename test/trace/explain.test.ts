import { expect, test } from "vitest";
import { lineOf, runSteps } from "../support/lab.ts";

const LAB = `
chassis:
  hv1: {bridge-mappings: {physnet: br-ex}}
  hv2: {}
hosts:
  outside: {network: physnet, ip: 192.0.2.9/24, gateway: 192.0.2.1}
switches:
  lan:
    ports:
      a: {ip: 10.0.0.11, chassis: hv1, port-security: true}
      b: {ip: 10.0.0.12, chassis: hv2}
      bystander: {ip: 10.0.0.13, chassis: hv2}
      nowhere: {ip: 10.0.0.14}
  provider:
    ports:
      uplink: {type: localnet, network: physnet}
      unmapped: {ip: 192.0.2.20/24, chassis: hv2}
  back:
    ports:
      c: {ip: 10.0.1.11, chassis: hv2}
routers:
  r:
    ports:
      r-lan: {switch: lan, ip: 10.0.0.1/24}
      r-back: {switch: back, ip: 10.0.1.1/24}
      r-provider: {switch: provider, ip: 192.0.2.1/24, gateway-chassis: hv1}
`;

/** The first step is on this line. */
const FIRST_STEP = `lab.yaml:${LAB.split("\n").length + 2}`;

const last = (...steps: string[]) => runSteps(LAB, steps).at(-1)!;

test("an ACL's drop names its chassis, stage and line", () => {
  const { drop } = last("nbctl: acl-add back to-lport 5 icmp drop", "ping: {from: a, to: c}");
  expect(drop).toMatchObject({ chassis: "hv2", datapath: "back", stage: "ls_out_acl", source: FIRST_STEP });
  expect(drop?.reply).toBeUndefined();
});

test("a dropped reply is told from a dropped request", () => {
  const { drop, server } = last(
    "nbctl: acl-add lan from-lport 5 'ip4.src == 10.0.0.12' drop",
    "ping: {from: a, to: b}",
  );
  expect(server?.name).toBe("b");
  expect(drop).toMatchObject({ chassis: "hv2", stage: "ls_in_acl", source: FIRST_STEP, reply: true });
});

test("data that is dropped after the handshake fails the conversation", () => {
  const result = last("nbctl: acl-add lan from-lport 5 'tcp.flags == 0x18' drop", "tcp: {from: a, to: b, port: 80}");
  expect(result).toMatchObject({ verdict: "dropped", drop: { chassis: "hv1", source: FIRST_STEP } });
});

test.each(["tcp: {port: 80,", "udp: {port: 53,", "ping: {"])("a rejection is blamed on its ACL: %s", (step) => {
  const result = last("nbctl: acl-add lan to-lport 5 'outport == \"b\" && ip' reject", `${step} from: a, to: b}`);
  expect(result).toMatchObject({ verdict: "rejected", drop: { stage: "ls_out_acl", source: FIRST_STEP } });
});

test("port security's verdict is blamed on the port, though a later stage enforces it", () => {
  const { drop } = last("send: {from: a, packet: ip4.src == 10.0.0.99 && ip4.dst == 10.0.0.12 && udp}");
  expect(drop).toMatchObject({ chassis: "hv1", code: "port-security", source: lineOf(LAB, "port-security") });
  expect(drop?.stage).toMatch(/^ls_in_.*port_sec/);
});

test("a port that is bound nowhere is blamed on its own line", () => {
  const { drop } = last("ping: {from: a, to: nowhere}");
  expect(drop).toMatchObject({ chassis: "hv1", code: "port-not-bound", source: lineOf(LAB, "nowhere") });
  expect(last("ping: {from: nowhere, to: a}").drop?.code).toBe("not-plugged");
});

test("a chassis that is down is named", () => {
  const { drop } = last("down: hv2", "ping: {from: a, to: b}");
  expect(drop).toMatchObject({ stage: "underlay", code: "chassis-down", reason: "hv2 is down" });
});

test("an unanswered ARP request is not blamed on the flooded copies that were dropped", () => {
  const acl = "nbctl: acl-add lan to-lport 5 'outport == \"bystander\"' drop";
  expect(last(acl, "ping: {from: a, to: 10.0.0.77}").drop).toMatchObject({
    chassis: "hv1",
    stage: "ls_in_l2_lkup",
    reason: "nobody answers the ARP request of a for 10.0.0.77",
  });
});

test("an ARP request that an ACL stops is blamed on the ACL", () => {
  const { drop } = last("nbctl: acl-add lan from-lport 5 arp drop", "ping: {from: a, to: b}");
  expect(drop).toMatchObject({ stage: "ls_in_acl", source: FIRST_STEP });
});

test("a packet that a router holds goes on once its next hop answers, and is lost if none does", () => {
  expect(last("ping: {from: b, to: outside}")).toMatchObject({ verdict: "reachable", via: ["hv2", "hv1"] });
  expect(last("ping: {from: b, to: 192.0.2.77}").drop).toMatchObject({
    datapath: "r",
    stage: "lr_in_arp_request",
    reason: "nobody answers the ARP request of r for 192.0.2.77",
  });
});

test("a packet that is held, released and then dropped is blamed on that drop", () => {
  const { drop } = last("nbctl: acl-add provider to-lport 5 icmp drop", "ping: {from: b, to: outside}");
  expect(drop).toMatchObject({ stage: "ls_out_acl", source: FIRST_STEP });
});

test("when the next hop's ARP reply is dropped, that is the cause", () => {
  const { drop } = last("nbctl: acl-add provider from-lport 5 'arp.op == 2' drop", "ping: {from: b, to: outside}");
  expect(drop).toMatchObject({ stage: "ls_in_acl", source: FIRST_STEP });
});

test("a missing bridge mapping is named", () => {
  const { drop } = last("ping: {from: unmapped, to: outside}");
  expect(drop).toMatchObject({ chassis: "hv2", code: "no-bridge-mapping", source: lineOf(LAB, "uplink") });
});

test("a VIP inside its clients' subnet is blamed on the load balancer", () => {
  const balancer = "nbctl: lb-add web 10.0.0.100:80 10.0.0.12:80 -- ls-lb-add lan web";
  const { drop } = last(balancer, "tcp: {from: a, to: 10.0.0.100, port: 80}");
  expect(drop).toMatchObject({ reason: expect.stringContaining("a VIP of web"), source: FIRST_STEP });
});

test("a reply that NAT did not undo is refused by the client", () => {
  const balancer = "nbctl: lb-add web 172.30.0.1:80 10.0.1.11:80 -- lr-lb-add r web -- lrp-del r-provider";
  const result = last(balancer, "tcp: {from: b, to: 172.30.0.1, port: 80}");
  expect(result).toMatchObject({ verdict: "dropped", drop: { code: "reply-not-translated", reply: true } });
});

test("in plain OpenFlow, a miss in a table that was only consulted is not the cause", () => {
  const bridge = `
chassis:
  sw:
    vsctl: add-br br0 -- set-fail-mode br0 secure -- add-port br0 p1
    ofctl: |
      add-flow br0 'table=0,actions=resubmit(,5),resubmit(,1)'
      add-flow br0 'table=1,actions=drop'`;
  const [{ drop, trace }] = runSteps(bridge, ["send: {from: p1, packet: udp && ip4}"], { keepTraces: true });
  expect(drop).toMatchObject({ chassis: "sw", stage: "table 1", source: lineOf(bridge, "actions=drop") });
  expect(trace!.packets[0].paths).toHaveLength(1);
});

test("in plain OpenFlow, a miss names its table, and the flow that led there", () => {
  const bridge = `
chassis:
  sw:
    vsctl: add-br br0 -- set-fail-mode br0 secure -- add-port br0 p1
    ofctl: add-flow br0 'table=0,actions=goto_table:5'`;
  const [{ drop }] = runSteps(bridge, ["send: {from: p1, packet: udp && ip4}"]);
  expect(drop).toMatchObject({ reason: "no flow in table 5 of br0 matches it", source: lineOf(bridge, "goto_table") });
});

test.each([
  ["ls_in_acl", 1005, "acl-drop", "an ACL of switch sw with priority 5 drops packets that match: udp"],
  ["ls_in_acl", 65532, "logical-flow", "priority 65532 does not pass it on"],
  ["lr_in_ip_routing", 0, "no-route", "has no route"],
  ["ls_in_l2_unknown", 50, "unknown-mac", "has the MAC 0a:00:00:00:00:09"],
])("without northd, a drop in %s with priority %i is told by its stage", (stage, priority, code, reason) => {
  const flows = `
chassis: {hv1: {}}
logical-flows:
  sw:
    ports: {a: {ip: 10.0.0.1, chassis: hv1}}
    ingress: [{stage: ${stage}, priority: ${priority}, match: udp, actions: drop;}]`;
  const [{ drop }] = runSteps(flows, ["send: {from: a, packet: eth.dst == 0a:00:00:00:00:09 && udp && ip4}"]);
  expect(drop).toMatchObject({ code, reason: expect.stringContaining(reason), source: lineOf(flows, "ingress") });
});
