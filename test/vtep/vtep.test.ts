import { expect, test } from "vitest";
import { run, runSteps } from "../support/lab.ts";

const NETWORK = `
chassis:
  hv1: {encap: [geneve, vxlan]}
  hv2: {encap: [geneve, vxlan]}
vteps:
  tor:
    ports:
      p1: {vlans: {100: rack}}
      p2: {vlans: {0: rack}}
hosts:
  tagged: {vtep: tor, port: p1, vlan: 100, ip: 10.0.0.101/24}
  bare: {vtep: tor, port: p2, ip: 10.0.0.102/24}
  stray: {vtep: tor, port: p1, vlan: 200, ip: 10.0.0.103/24}
switches:
  sw:
    ports:
      a: {ip: 10.0.0.1/24, chassis: hv1}
      b: {ip: 10.0.0.2/24, chassis: hv2}
nbctl: |
  lsp-add sw gw -- lsp-set-type gw vtep -- lsp-set-addresses gw unknown
  lsp-set-options gw vtep-physical-switch=tor vtep-logical-switch=rack`;

function outcomes(steps: string[]) {
  return runSteps(NETWORK, steps).flatMap(({ verdict, drop }) => (verdict ? (drop?.code ?? verdict) : []));
}

test("hosts and VMs reach each other, and hosts on two ports do too", () => {
  const pairs = ["tagged, to: a", "b, to: tagged", "a, to: bare", "bare, to: tagged"];
  expect(outcomes(pairs.map((pair) => `tcp: {from: ${pair}, port: 80}`))).toEqual(pairs.map(() => "reachable"));
});

test("a VLAN with no binding goes nowhere", () => {
  expect(outcomes(["ping: {from: stray, to: a}"])).toEqual(["vtep-not-bound"]);
});

test("a host's broadcast reaches each VM once, and the other port with its own tagging", () => {
  const [header, body] = ["ffffffffffff0a00000000aa", "88b50001"];
  const [{ frames }] = runSteps(NETWORK, [`send: {from: bare, hex: "${header}${body}"}`]);
  const hex = (name: string) => frames?.get(name)?.map((frame) => Buffer.from(frame).toString("hex"));
  expect([hex("a"), hex("b"), hex("tagged")]).toEqual([[header + body], [header + body], [`${header}81000064${body}`]]);
  expect(hex("bare")).toBeUndefined();
});

test("remote MACs follow a VM, and go when the controller stops", () => {
  const list = "vtepctl: {tor: list-remote-macs rack}";
  const steps = runSteps(NETWORK, [list, "plug: {a: hv2}", list, "ping: {from: bare, to: a}", "stop: tor", list]);
  const addresses = (index: number) => new Set(steps[index].output?.match(/\d+\.\d+\.\d+\.\d+/g)).size;
  expect([addresses(0), addresses(2), steps[3].verdict, addresses(5)]).toEqual([2, 1, "reachable", 0]);
});

test("a chassis without VXLAN is named in a warning", () => {
  const { warnings } = run(NETWORK.replace("hv2: {encap: [geneve, vxlan]}", "hv2: {}"));
  expect(warnings.map(({ message }) => message)).toEqual([
    "a VTEP cannot reach b, because hv2 has no VXLAN encapsulation",
  ]);
});

test("a gateway that takes a chassis's tunnel address gets a warning, and the lab goes on", () => {
  const { warnings, passed } = run(`
chassis: {hv1: {ip: 192.168.0.1, encap: vxlan}}
vteps: {tor: {ip: 192.168.0.2}}
steps:
  - vtepctl: {tor: set Physical_Switch tor tunnel_ips=192.168.0.1}
  - {sbctl: show, expect: {output: 192.168.0.2}}
`);
  expect([passed, ...warnings.map(({ message }) => message)]).toEqual([
    true,
    expect.stringContaining("two Encap rows"),
  ]);
});
