/** Each mistake must be named in the drop's sentence, and its line given. */
import { expect, test } from "vitest";
import { renderTrace } from "../../sim/trace/render.ts";
import { lineOf, runSteps } from "../support/lab.ts";

const LAB = `
chassis:
  hv1: {bridge-mappings: {physnet: br-ex}}
  hv2: {}
  gw: {bridge-mappings: {physnet: br-ex}}
hosts:
  outside: {network: physnet, ip: 192.0.2.9/24}
switches:
  lan:
    ports:
      a: {ip: 10.0.0.11, chassis: hv1}
      b: {ip: 10.0.0.12, chassis: hv2, listen: tcp/80}
      v: {type: virtual, ip: 10.0.0.100, parents: [a, b]}
  provider:
    ports:
      uplink: {type: localnet, network: physnet}
      mapped: {ip: 192.0.2.21/24, chassis: hv1}
      stranded: {ip: 192.0.2.20/24, chassis: hv2}
  back:
    ports:
      c: {ip: 10.0.1.11, chassis: hv2}
routers:
  r:
    ports:
      r-lan: {switch: lan, ip: 10.0.0.1/24}
      r-back: {switch: back, ip: 10.0.1.1/24}
      r-provider: {switch: provider, ip: 192.0.2.1/24, gateway-chassis: gw}
`;

const ping = (from: string, to: string) => `ping: {from: ${from}, to: ${to}}`;
const tcp = (from: string, to: string, port = 80) => `tcp: {from: ${from}, to: ${to}, port: ${port}}`;
const nbctl = (...commands: string[]) => `nbctl: ${commands.join(" -- ")}`;

const NO_GATEWAY = "lrp-del-gateway-chassis r-provider gw";
const balance = (backend: string) => `lb-add web 30.0.0.1:80 ${backend}:80`;
const LOOP = nbctl(
  "lr-add r2",
  "lrp-add r2 back 0a:00:00:00:02:02 10.9.0.2/30 peer=forth",
  "lrp-add r forth 0a:00:00:00:02:01 10.9.0.1/30 peer=back",
  "lr-route-add r 0.0.0.0/0 10.9.0.2",
  "lr-route-add r2 0.0.0.0/0 10.9.0.1",
);

/** Steps, the code, a part of the reason, and a part of the line that is blamed if that is not the first step. */
// prettier-ignore
const MISTAKES: [string[], string, string, string?][] = [
  [[ping("a", "8.8.8.8")], "no-route", "router r has no route to 8.8.8.8", "  r:"],
  [[nbctl("lr-policy-add r 10 'ip4.dst == 8.8.8.8' reroute 10.0.1.11"), ping("a", "8.8.8.8")], "no-route", "reroute policy"],
  [[nbctl("lr-policy-add r 10 'ip4.dst == 9.9.9.9' reroute 10.0.1.11"), ping("a", "8.8.8.8")], "no-route", "8.8.8.8", "  r:"],
  [[nbctl("lr-route-add r 8.0.0.0/8 10.9.9.9"), ping("a", "8.8.8.8")], "no-route", "no port is on that next hop's network"],
  [[nbctl("--route-table=blue lr-route-add r 8.0.0.0/8 10.0.1.11"), ping("a", "8.8.8.8")], "no-route", "route table blue"],
  [[nbctl("lr-route-add r 8.0.0.0/8 10.0.1.77"), ping("a", "8.8.8.8")], "neighbor-unanswered", "of r for 10.0.1.77"],
  [[nbctl("lr-route-add r 8.0.0.0/8 10.0.1.11"), ping("a", "8.8.8.8")], "wrong-address", "route 8.0.0.0/8 via 10.0.1.11"],
  [[LOOP, "ping: {from: a, to: 8.8.8.8, ttl: 9}"], "ttl-expired", "a loop through r and r2"],
  [[LOOP, ping("a", "8.8.8.8")], "recursion-limit", "a loop through r and r2"],
  [[nbctl("static-mac-binding-add r-provider 192.0.2.9 0a:00:00:00:00:99"), ping("a", "outside")], "stale-mac-binding", "192.0.2.9 at 0a:00:00:00:00:99"],
  [[nbctl("set Logical_Router r enabled=false"), ping("a", "c")], "neighbor-unanswered", "router r is disabled", "  r:"],
  [[nbctl("lsp-set-options lan-r router-port=typo"), ping("a", "10.0.0.1")], "neighbor-unanswered", "router-port=r-lan", "r-lan:"],

  [[ping("a", "outside")], "neighbor-unanswered", "a's address, on switch lan", "a: {"],
  [[nbctl("lr-nat-add r snat 192.0.2.1 10.0.0.0/24", NO_GATEWAY), ping("a", "outside")], "neighbor-unanswered", "r has neither a chassis nor a gateway port"],
  [[nbctl(balance("10.0.1.11"), "lr-lb-add r web", NO_GATEWAY), tcp("a", "30.0.0.1")], "reply-not-translated", "r has neither a chassis nor a gateway port"],
  [[nbctl(balance("10.0.0.12"), "lr-lb-add r web", "set Logical_Router r options:chassis=gw"), tcp("a", "30.0.0.1")], "reply-not-translated", "it did not pass router r"],
  [[nbctl(balance("10.0.1.11"), "lr-lb-add r web", NO_GATEWAY, "acl-add lan from-lport 1 ip allow-related"), tcp("a", "30.0.0.1")], "connection-invalid", "r has neither a chassis nor a gateway port"],
  [[nbctl(balance("10.0.1.11")), tcp("a", "30.0.0.1")], "no-route", "attached to no switch or router"],
  [[nbctl(balance("10.0.1.11"), "ls-lb-add lan web"), tcp("a", "30.0.0.1", 81)], "no-route", "only tcp to 30.0.0.1:80"],

  [[ping("mapped", "stranded")], "no-bridge-mapping", "hv2 has no bridge mapping for physnet", "uplink:"],
  [[ping("stranded", "outside")], "no-bridge-mapping", "hv2 has no bridge mapping for physnet", "uplink:"],
  [[ping("outside", "stranded")], "no-bridge-mapping", "hv2 has no bridge mapping for physnet", "uplink:"],
  [[nbctl("set Logical_Switch_Port uplink tag_request=7"), ping("mapped", "outside")], "neighbor-unanswered", "on VLAN 7", "  provider:"],
  [[nbctl("lsp-set-addresses uplink"), ping("mapped", "outside")], "unknown-mac", 'uplink lacks the address "unknown"', "uplink:"],
  [["down: hv2", ping("a", "b")], "chassis-down", "hv2 is down"],
  [["down: hv1", ping("outside", "mapped")], "chassis-down", "mapped is on hv1, which is down"],
  [["down: gw", ping("outside", "192.0.2.1")], "chassis-down", "r-provider is on gw, which is down"],
  [["stop: gw", ping("a", "outside")], "port-not-bound", "the controller on gw is stopped", "r-provider:"],
  [["stop: hv2", ping("a", "b")], "port-not-bound", "the controller on hv2 is stopped", "b: {"],
  [["stop: hv2", ping("b", "a")], "controller-stopped", "removed its tunnels", "a: {"],
  [[nbctl("lsp-set-options b requested-chassis=hv1"), ping("a", "b")], "port-not-bound", "requested-chassis=hv1", "b: {"],
  [[ping("c", "10.0.0.100")], "virtual-port-unbound", "no parent of virtual port v", "v: {"],
  [[tcp("a", "b", 22)], "port-closed", "b does not listen on TCP port 22", "b: {"],

  [[nbctl("lsp-set-port-security a 0a:00:00:00:00:55"), ping("a", "b")], "port-security", 'holds a to "0a:00:00:00:00:55"', "a: {"],
  [[nbctl("lsp-set-port-security b '02:00:0a:00:00:0c 10.0.0.99'"), ping("a", "b")], "port-security", "for 02:00:0a:00:00:0c 10.0.0.12", "b: {"],
  [[nbctl("acl-add lan from-lport 5 'tcp.dst == 80' allow", "acl-add lan from-lport 1 ip drop"), tcp("a", "b")], "acl-drop", "its reply gets no pass"],
  [[nbctl("qos-add lan from-lport 5 ip rate=1 burst=1"), "ping: {from: a, to: b, size: 1000}"], "meter", "1 kbit/s"],
];

test.each(MISTAKES)("%j ends in %s: %s", (steps, code, reason, line) => {
  const { drop, trace } = runSteps(LAB, steps, { keepTraces: true }).at(-1)!;
  const source = line ? lineOf(LAB, line) : `lab.yaml:${LAB.split("\n").length + 2}`;
  expect(drop).toMatchObject({ code, reason: expect.stringContaining(reason), source });
  const summary = renderTrace(trace!, "summary");
  expect(summary.split(drop!.reason)).toHaveLength(2);
  expect(summary.split("\n").length).toBeLessThan(70);
});
