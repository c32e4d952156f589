/** What loading flows late must not change. */
import { expect, test } from "vitest";
import { run } from "../support/lab.ts";

const PORTS = `
    ports:
      a: {ip: 10.0.0.1/24, mac: "0a:00:00:00:00:01", chassis: hv1}
      b: {ip: 10.0.0.2/24, mac: "0a:00:00:00:00:02", chassis: hv1}`;

const lab = (commands: string[], steps: string) =>
  `chassis: {hv1: {}}\nswitches:\n  sw:${PORTS}\nnbctl: |\n  ${commands.join("\n  ")}\nsteps: ${steps}\n`;

test.each([
  ["ip4.src == $macs && tcp.dst == 22", "drop", "too wide"],
  ["ip4.src == $pg_ip6 && tcp.dst == 22", "drop", "too wide"],
  ["tcp.dst == 22 || tcp.dst == 23", "reject", "need parentheses"],
  ["ip4.src == ^nope", "drop", "^nope has no value"],
])("the ACL %s is warned of, though no packet needs it", (match, action, fault) => {
  const commands = [
    `create Address_Set name=macs addresses='"0a:00:00:00:00:01"'`,
    `lsp-add sw c -- lsp-set-addresses c "0a:00:00:00:00:03 fd00::3" -- pg-add pg c`,
    "acl-add sw to-lport 2 ip allow-related",
    `acl-add sw to-lport 1 '${match}' ${action}`,
  ];
  const { warnings } = run(lab(commands, "[tcp: {from: a, to: b, port: 80}]"));
  expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringContaining(fault));
});

test("groups and meters are as old as the lab, whenever they are loaded", () => {
  const commands = [
    "meter-add m drop 5 pktps",
    "--meter=m acl-add sw to-lport 1 'tcp.dst == 22' drop",
    "lb-add lb 172.30.0.1:80 10.0.0.1:80,10.0.0.2:80 -- ls-lb-add sw lb",
  ];
  const dumps = ["meter-stats", "dump-group-stats"].map((command) => `ofctl: {hv1: -O OpenFlow13 ${command} br-int}`);
  const [, meters, groups] = run(lab(commands, `[wait: 10s, ${dumps.join(", ")}]`)).steps;
  expect(meters.output).toContain("duration:10s");
  expect(groups.output).toContain("duration=10s");
});

test("clauses added by hand uncover a lower flow that is not loaded yet", () => {
  const packet = "eth.dst == 0a:00:00:00:00:02 && ip4.src == 10.0.0.1 && ip4.dst == 10.0.0.2 && udp.dst == 80";
  const text = `
chassis: {hv1: {}}
logical-flows:
  sw:${PORTS}
    ingress:
      - {priority: 50, match: "ip4.src == {10.0.0.1, 1.1.1.1} && ip4.dst == {10.0.0.2, 2.2.2.2}", actions: drop;}
      - {priority: 10, match: ip4, actions: outport = "b"; output;}
    egress: [{actions: output;}]
steps:
  - ofctl:
      hv1: |
        add-flow br-int "table=8,priority=100,ip,nw_src=10.0.0.1,actions=conjunction(7,1/2)"
        add-flow br-int "table=8,priority=100,ip,nw_dst=10.0.0.2,actions=conjunction(7,2/2)"
  - sbctl: --id=@d get Datapath_Binding sw -- create Logical_Flow logical_datapath=@d pipeline=ingress match=arp actions='"drop;"'
  - send: {from: a, packet: "${packet}"}
`;
  const receivers = (eager: boolean) => [...run(text, { eager }).steps[2].frames!.keys()];
  expect([receivers(false), receivers(true)]).toEqual([["b"], ["b"]]);
});
