import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { REASONS } from "../../sim/analysis/lint/codes.ts";
import { lint } from "../../sim/analysis/lint/lint.ts";
import { Lab } from "../../sim/lab/lab.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { projectPath } from "../support/lab.ts";
import { workspace } from "./support.ts";

const NETWORK = `chassis:
  hv1: {bridge-mappings: {phys: br-phys}}
  hv2: {}
hosts:
  x: {network: phys, ip: 172.16.0.100/24}
switches:
  s:
    ports:
      a: {ip: 10.0.0.11, chassis: hv1, port-security: true}
      b: {ip: 10.0.0.12, chassis: hv2, port-security: true}
  t:
    ports:
      c: {ip: 10.0.1.11, chassis: hv2}
  ext:
    ports:
      ln: {type: localnet, network: phys}
routers:
  r:
    ports:
      r-s: {switch: s, ip: 10.0.0.1/24}
      r-t: {switch: t, ip: 10.0.1.1/24}
      r-ext: {switch: ext, ip: 172.16.0.1/24}
nbctl: |
`;
const FIRST_LINE = NETWORK.split("\n").length;

function findingsOf(text: string, steps = false) {
  const scenario = parseScenario(text, "lab.yaml");
  const lab = Lab.build(scenario);
  if (steps) for (const step of scenario.steps) lab.runStep(step);
  return lint(scenario, lab.network);
}

function withCommands(commands: string): string {
  return `${NETWORK}${commands.replace(/^\s*/gm, "  ")}\n`;
}

const GATEWAY = "lrp-set-gateway-chassis r-ext hv1";
const STATEFUL = "acl-add s to-lport 9 'udp.dst == 53' allow-related";
const dhcp = (cidr: string, options: string, column = "dhcpv4_options") =>
  `-- --id=@o create DHCP_Options cidr=${cidr} ${options} -- set Logical_Switch_Port a ${column}=@o`;
const SERVER = `options:server_id=10.0.0.1 options:server_mac='"0a:00:00:00:00:01"' options:lease_time=60`;
const healthCheck = (vip: string) =>
  `lb-add l 30.0.0.1:80 10.0.0.12:80 -- --id=@h create Load_Balancer_Health_Check vip='"${vip}"' -- set Load_Balancer l health_check=@h`;

/** The kind, commands that cause it, and a part of the message. */
const FAULTS: [code: string, commands: string, says: string][] = [
  ["match-unparsable", "acl-add s to-lport 1 'ip4.dst == <nil>' drop", "expected a constant"],
  ["match-unparsable", "acl-add s to-lport 1 'ip4.src == $nobody' drop", 'no address set named "nobody"'],
  ["match-unparsable", "qos-add s from-lport 1 'tcp.dest == 1' dscp=1", "QoS rule"],
  ["match-unparsable", "lr-policy-add r 1 'ip4.dst = 1.1.1.1' drop", "policy"],
  ["match-unparsable", `${STATEFUL}\nacl-add s to-lport 1 'tcp || icmp' reject`, "bare ||"],
  ["match-unparsable", "pg-add g c\nacl-add s to-lport 1 'inport == @g && ip' drop", "g has no port"],
  ["match-unknown-port", `acl-add s to-lport 1 'outport == "aa"' drop`, '"aa", which does not exist'],
  ["match-unknown-port", `acl-add s to-lport 1 'inport == "c"' drop`, "is not on s"],
  ["match-impossible", "acl-add s to-lport 1 'tcp.dst == 80 && tcp.dst == 443' allow", "contradict"],
  ["match-impossible", "pg-add g a\nacl-add g to-lport 1 'ip4.src == $g_ip4 && icmp6' allow", "contradict"],
  ["match-impossible", `acl-add s from-lport 1 'outport == "a"' drop`, "outport is not yet known"],
  ["match-ignored-field", "acl-add s to-lport 1 'ip.dscp == 4' drop", "ip.dscp"],
  [
    "rule-shadowed",
    "acl-add s to-lport 9 tcp drop\nacl-add s to-lport 1 'tcp.dst == 22' allow",
    `(line ${FIRST_LINE})`,
  ],
  [
    "rule-shadowed",
    "acl-add s to-lport 9 'tcp.dst < 100' drop\nacl-add s to-lport 8 'tcp.dst >= 100' drop\nacl-add s to-lport 1 tcp allow",
    "rules of higher priority",
  ],
  [
    "rule-shadowed",
    `pg-add g a\nacl-add s to-lport 9 'outport == "a" && ip' drop\nacl-add g to-lport 1 'outport == @g && udp' allow`,
    "port group g",
  ],
  ["rule-shadowed", "acl-add s to-lport 9 tcp drop\n--log acl-add s to-lport 1 'tcp.dst == 22' drop", "never applies"],
  ["rule-shadowed", "lr-policy-add r 9 ip4 allow\nlr-policy-add r 1 'ip4.src == 10.0.0.11' drop", "drop policy"],
  [
    "rule-overlap",
    "acl-add s to-lport 5 'ip4.src == 10.0.0.0/24' allow\nacl-add s to-lport 5 'tcp.dst == 22' drop",
    "ip4.src == 10.0.0.0/24 && tcp.dst == 22",
  ],
  ["acl-beyond-group", "pg-add g a\nacl-add g to-lport 1 ip drop", "also applies to b"],
  ["acl-drops-arp", "acl-add s to-lport 9 tcp allow-related\nacl-add s to-lport 1 1 drop", "ARP to a and b"],
  ["acl-unknown-meter", "--meter=slow acl-add s to-lport 1 tcp drop", "slow"],
  ["address-set-member", "create Address_Set name=set addresses=10.0.0.300", "10.0.0.300"],
  ["nat-without-gateway", "lr-nat-add r snat 172.16.0.1 10.0.0.0/24", "neither options:chassis"],
  [
    "nat-ignored",
    `${GATEWAY}\n-- --id=@n create NAT type=dnat external_ip=172.16.0.9 logical_ip=10.0.0.0/24 -- add Logical_Router r nat @n`,
    "only SNAT",
  ],
  [
    "nat-ignored",
    `${GATEWAY}\n-- --id=@n create NAT type=dnat external_ip=none logical_ip=10.0.0.1 -- add Logical_Router r nat @n`,
    "cannot be read",
  ],
  ["balancer-without-gateway", "lb-add l 30.0.0.1:80 10.0.1.11:80 -- lr-lb-add r l", "not replies"],
  ["balancer-ignored", `create Load_Balancer name=l vips='{"30.0.0.1:80"="10.0.0.11"}'`, "does not suit"],
  ["vip-in-subnet", "lb-add l 10.0.0.200:80 10.0.0.12:80 -- ls-lb-add s l", "inside 10.0.0.0/24"],
  [
    "vip-conflict",
    "lb-add l 30.0.0.1:80 10.0.0.11:80 -- ls-lb-add s l\nlb-add m 30.0.0.1:80 10.0.0.12:80 -- ls-lb-add s m",
    "load balancer l",
  ],
  ["health-check-ignored", healthCheck("30.0.0.1:80"), "backend 10.0.0.12"],
  ["health-check-ignored", healthCheck("30.0.0.1"), "none of its VIPs"],
  ["policy-without-route", "lr-policy-add r 1 'ip4.dst == 8.8.8.8' reroute 10.0.1.11", "no route"],
  ["next-hop-unreachable", "lr-route-add r 8.0.0.0/8 10.9.9.9", "none of the router's networks"],
  ["next-hop-unreachable", "lr-route-add r 8.0.0.0/8 10.0.0.99", "no port of switch s has"],
  ["next-hop-unreachable", "lr-route-add r 8.0.0.0/8 10.0.0.1", "own address"],
  ["next-hop-unreachable", "lr-policy-add r 1 ip4 reroute 10.9.9.9", "10.9.9.9"],
  ["route-ignored", "--route-table=blue lr-route-add r 8.0.0.0/8 10.0.0.11", "route table blue"],
  ["dhcp-without-server", dhcp("10.0.0.0/24", "options:server_id=10.0.0.1"), "lack server_mac and lease_time"],
  ["dhcp-ignored", dhcp("10.0.0.0/24", `${SERVER} options:domain_name=example.org`), "serve nothing"],
  ["dns-ignored", "create DNS records:Web=10.0.0.11", "lower case"],
  ["duplicate-ip", `lsp-add s d -- set Logical_Switch_Port d addresses='"0a:00:00:00:00:09 10.0.0.11"'`, "port a"],
  [
    "duplicate-ip",
    `lsp-add s d -- set Logical_Switch_Port d addresses='"0a:00:00:00:00:09 10.0.0.1"'`,
    "router port r-s",
  ],
  ["duplicate-mac", `lsp-add s d -- lsp-set-addresses d 02:00:0A:00:00:0B`, "port a"],
  [
    "address-invalid",
    `lsp-add s d -- set Logical_Switch_Port d addresses='"0a:00:00:00:00:09 10.0.0.256"'`,
    "10.0.0.256",
  ],
  ["address-invalid", "lsp-add s d -- lsp-set-addresses d dynamic", "no subnet"],
  [
    "port-security-mismatch",
    `lsp-add s d -- lsp-set-addresses d "0a:00:00:00:00:09 10.0.0.9" -- lsp-set-port-security d "0a:00:00:00:00:09 10.0.0.8"`,
    "10.0.0.9",
  ],
  ["port-incomplete", "lsp-add t l2 -- lsp-set-type l2 localnet -- lsp-set-addresses l2 unknown", "network_name"],
  ["port-incomplete", "lsp-add s k nobody 5", "parent nobody"],
  ["port-incomplete", "lsp-add s k a 5\nlsp-add s k2 a 5", "tag 5"],
  [
    "port-incomplete",
    "lsp-add s v -- lsp-set-type v virtual -- lsp-set-options v virtual-ip=10.0.0.9 virtual-parents=a,c",
    'parent "c"',
  ],
  ["dangling-peer", "lsp-add s d -- lsp-set-type d router -- lsp-set-options d router-port=r_s", "does not exist"],
  ["dangling-peer", "lrp-add r p 0a:00:00:00:00:09 10.7.0.1/24", "attached to nothing"],
  ["dangling-peer", "lrp-add r p 0a:00:00:00:00:09 10.7.0.1/24 peer=r-s", "does not name it in return"],
  ["unknown-chassis", "lrp-set-gateway-chassis r-ext hv3", "hv3"],
  ["option-misspelled", "lr-add q -- set Logical_Router q options:chasis=hv1", "options:chasis"],
];

/** Faults that are reported at a line of the network itself. */
const FAULTS_ELSEWHERE: [code: string, commands: string, says: string, line: string][] = [
  ["missing-bridge-mapping", "lrp-set-gateway-chassis r-ext hv2", "gateway port r-ext", "ln:"],
  ["missing-bridge-mapping", `${GATEWAY} 2\nlrp-set-gateway-chassis r-ext hv2 1`, "chassis hv2", "ln:"],
  ["missing-bridge-mapping", "set Logical_Router r options:chassis=hv2", "chassis hv2", "ln:"],
  [
    "missing-bridge-mapping",
    `${GATEWAY}\nlr-nat-add r dnat_and_snat 172.16.0.9 10.0.0.12 b 0a:00:00:00:00:09`,
    "floating IP of b",
    "ln:",
  ],
  ["dhcp-ignored", dhcp("10.5.0.0/24", SERVER), "no address in 10.5.0.0/24", "a: {ip"],
  ["dhcp-ignored", dhcp("10.0.0.0/24", SERVER, "dhcpv6_options"), "dhcpv6_options", "a: {ip"],
  ["binding-refused", "lsp-set-options a requested-chassis=hv2", "plugged into hv1", "a: {ip"],
  ["port-incomplete", "clear Logical_Switch_Port s-r addresses", "lacks the MAC", "r-s:"],
  ["port-incomplete", `${GATEWAY}\nset Logical_Router r options:chassis=hv1`, "are ignored", "r-ext:"],
  ["duplicate-ip", `${GATEWAY}\nlr-nat-add r dnat 172.16.0.100 10.0.0.11`, "a NAT rule of r", "x:"],
];

/** Near misses. */
const SOUND: [what: string, commands: string][] = [
  ["an exception above a default", "acl-add s to-lport 9 'tcp.dst == 22' allow-related\nacl-add s to-lport 1 ip drop"],
  [
    "a needless rule that changes nothing",
    "acl-add s to-lport 9 tcp allow\nacl-add s to-lport 1 'tcp.dst == 22' allow-related",
  ],
  ["equal priorities that agree", "acl-add s to-lport 5 tcp allow\nacl-add s to-lport 5 ip4 allow-related"],
  [
    "equal priorities that never meet",
    "acl-add s to-lport 5 'tcp.dst < 22' allow\nacl-add s to-lport 5 'tcp.dst >= 22' drop",
  ],
  [
    "a tie that a higher rule settles",
    "acl-add s to-lport 9 'ip4 && tcp' drop\nacl-add s to-lport 5 tcp allow\nacl-add s to-lport 5 ip4 drop",
  ],
  [
    "rules in different stages",
    "acl-add s from-lport 9 ip drop\n--apply-after-lb acl-add s from-lport 1 tcp allow\nacl-add s to-lport 1 tcp allow",
  ],
  [
    "a rule that is hidden on only one switch",
    "pg-add g a c\nacl-add s to-lport 9 ip drop\nacl-add g to-lport 1 'outport == @g && tcp' allow",
  ],
  [
    "empty groups and sets",
    "pg-add g\npg-add h a\nacl-add g to-lport 1 'outport == @g' drop\nacl-add h to-lport 1 'outport == @h && ip4.src == $g_ip4' allow",
  ],
  ["a drop of everything, with ARP allowed", "acl-add s to-lport 9 'tcp || arp' allow\nacl-add s to-lport 1 1 drop"],
  [
    "ACLs in different tiers",
    "acl-add s to-lport 9 1 drop\n-- --id=@a create ACL direction=to-lport priority=1 match=tcp action=allow tier=1 -- add Logical_Switch s acls @a",
  ],
  ["a quarantine", `acl-add s to-lport 9 'outport == "a"' drop\nacl-add s to-lport 1 tcp allow`],
  ["a bare || in a stateless reject", "acl-add s to-lport 1 'tcp || icmp' reject"],
  [
    "NAT and a VIP at a gateway",
    `${GATEWAY}\nlr-nat-add r snat 172.16.0.1 10.0.0.0/24\nlb-add l 172.16.0.5:80 10.0.0.11:80 -- lr-lb-add r l`,
  ],
  [
    "a VIP that the router answers for",
    `${GATEWAY}\nlb-add l 10.0.0.200:80 10.0.0.12:80 -- ls-lb-add s l -- lr-lb-add r l`,
  ],
  [
    "a VIP on a router and all its switches",
    "lb-add l 30.0.0.1:80 10.0.0.12:80 -- lr-lb-add r l -- ls-lb-add s l -- ls-lb-add t l -- ls-lb-add ext l",
  ],
  [
    "a routed policy",
    "lr-route-add r 0.0.0.0/0 172.16.0.254\nlr-policy-add r 1 'ip4.dst == 8.8.8.8' reroute 10.0.1.11",
  ],
  ["a next hop that a guest may have added", "lr-route-add r 8.0.0.0/8 10.0.1.99"],
  ["one address on two switches", `lsp-add t d -- lsp-set-addresses d "02:00:0a:00:00:0b 10.0.0.11"`],
  ["DHCP", dhcp("10.0.0.0/24", `${SERVER} options:domain_name='"\\"example.org\\""'`)],
  ["an option of a later OVN", "set Logical_Router r options:dynamic-routing=true"],
];

describe("findings", () => {
  test.each(FAULTS)("%s: %s", (code, commands, says) => {
    const line = FIRST_LINE + commands.split("\n").length - 1;
    expect(findingsOf(withCommands(commands))).toMatchObject([
      { code, message: expect.stringContaining(says), source: { line } },
    ]);
  });

  test.each(FAULTS_ELSEWHERE)("%s: %s", (code, commands, says, part) => {
    const line = NETWORK.split("\n").findIndex((text) => text.trim().startsWith(part)) + 1;
    expect(findingsOf(withCommands(commands))).toMatchObject([
      { code, message: expect.stringContaining(says), source: { line } },
    ]);
  });

  test.each(SOUND)("none for %s", (_, commands) => expect(findingsOf(withCommands(commands))).toEqual([]));

  test("a MAC binding goes stale when its address moves", () => {
    const learned = `${withCommands(GATEWAY)}steps:\n  - ping: {from: a, to: 172.16.0.100}`;
    expect(findingsOf(learned, true)).toEqual([]);
    const old = `sbctl: -- --id=@d get Datapath_Binding r -- create MAC_Binding logical_port=r-ext ip=172.16.0.100 mac='"0a:00:00:00:00:77"' datapath=@d`;
    expect(findingsOf(`${withCommands(GATEWAY)}steps:\n  - ${old}`, true)).toMatchObject([
      { code: "stale-mac-binding", message: expect.stringContaining("at 0a:00:00:00:00:77, but host x") },
    ]);
  });

  // Real OVN 23.03 delivers an ARP request at each of the smaller sizes, and no copy of it at the larger.
  test.each([
    [313, 0, 0],
    [314, 0, 1],
    [2, 225, 0],
    [2, 226, 1],
  ])("a flood to %i ports and %i routers has %i findings", (vifs, routers, count) => {
    const ports = Array.from({ length: vifs }, (_, n) => `p${n}: {chassis: hv1}`);
    const others = Array.from(
      { length: routers },
      (_, n) => `r${n}: {ports: {rp${n}: {switch: s, ip: 10.0.9.${n}/16}}}`,
    );
    const text = `chassis: {hv1: {}}\nswitches: {s: {ports: {${ports.join(", ")}}}}\nrouters: {${others.join(", ")}}`;
    expect(findingsOf(text).map(({ code }) => code)).toEqual(Array(count).fill("flood-too-large"));
  });

  test("the manual lists every kind", () => {
    const documented = readFileSync(projectPath("docs/lint.md"), "utf8").match(/(?<=^\| `)[a-z][a-z-]+(?=`)/gm);
    expect(documented).toEqual(Object.keys(REASONS));
  });
});

describe("the command", () => {
  const { ovnlab, path, save } = workspace();
  const faulty = save("faulty.yaml", withCommands("acl-add s to-lport 1 'ip4.dst == <nil>' drop"));

  test("is silent on sound networks", async () => {
    const sound = save("sound.yaml", withCommands(GATEWAY));
    expect(await ovnlab("lint", sound, projectPath("scenarios/two-tier.yaml"))).toEqual({
      status: 0,
      stdout: "",
      stderr: "",
    });
  });

  test("is silent on the recorded networks", async () => {
    const folders = ["clouds", "gateways", "import-nb", "import-sb", "routing", "services", "switching"];
    expect(await ovnlab("lint", ...folders.map((name) => projectPath(`test/cases/${name}`)))).toMatchObject({
      status: 0,
      stdout: "",
    });
  });

  test("names the cause of each recorded surprise that is a fault", async () => {
    const { findings } = JSON.parse((await ovnlab("lint", projectPath("test/cases/surprises"), "--json")).stdout);
    expect(findings.map(({ file, code }) => `${/[\w-]+(?=\.yaml)/.exec(file)[0]} ${code}`)).toEqual([
      "dhcp-without-a-server dhcp-without-server",
      "missing-bridge-mapping missing-bridge-mapping",
      "policy-without-a-route policy-without-route",
      "snat-without-a-gateway nat-without-gateway",
      "unparsable-acl match-unparsable",
      "unparsable-acl match-unparsable",
      "vip-inside-the-subnet vip-in-subnet",
      "vip-on-a-distributed-router balancer-without-gateway",
    ]);
  });

  test("names the row in a saved database", async () => {
    await ovnlab("export", faulty, "--output", path("faulty.db"));
    const { status, stdout } = await ovnlab("lint", path("faulty.db"));
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/^faulty.db.*\[match-unparsable\]\n {2}row: ACL [\da-f-]{36}\n/),
    ]);
  });

  test("gives the line, the reason and the fix, once", async () => {
    const { status, stdout, stderr } = await ovnlab("lint", faulty);
    expect([status, stderr]).toEqual([1, ""]);
    expect(stdout).toMatch(
      new RegExp(`^faulty.yaml:${FIRST_LINE}: .* \\[match-unparsable\\]\n  why: .+\n  fix: .+\n\n1 finding\n$`),
    );
    expect(JSON.parse((await ovnlab("lint", faulty, "--json")).stdout).findings).toMatchObject([
      { code: "match-unparsable", line: FIRST_LINE, table: "ACL" },
    ]);
  });

  test("leaves out the kinds that it is told to", async () => {
    expect(await ovnlab("lint", faulty, "--ignore", "match-unparsable")).toMatchObject({ status: 0, stdout: "" });
    expect(await ovnlab("lint", faulty, "--ignore", "match-unparseable")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"match-unparsable"'),
    });
  });

  test("goes on after a bad file", async () => {
    expect(await ovnlab("lint", save("bad.yaml", "swiches: {}"), faulty)).toMatchObject({
      status: 2,
      stdout: expect.stringContaining("1 finding"),
    });
  });

  test("spells out control characters in names", async () => {
    const { stdout } = await ovnlab(
      "lint",
      save("odd.yaml", 'routers:\n  "r\\e[2J": {nat: [{type: snat, external-ip: 1.1.1.1, logical-ip: 10.0.0.0/8}]}'),
    );
    expect(stdout).toContain("r\\x1b[2J");
    expect(stdout).not.toContain("\x1b");
  });

  test("prints what the manual shows", async () => {
    const [, scenario, output] = /```yaml\n(.*?)```.*?```text\n\$.*?\n(.*?)```/s.exec(
      readFileSync(projectPath("docs/lint.md"), "utf8"),
    );
    expect((await ovnlab("lint", save("web.yaml", scenario))).stdout).toBe(output);
  });
});
