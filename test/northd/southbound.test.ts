import { expect, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { Lab } from "../../sim/lab/lab.ts";
import type { Network } from "../../sim/network/network.ts";
import { Central } from "../../sim/verify/real/central.ts";
import { Installation } from "../../sim/verify/real/installation.ts";
import { Sandbox } from "../../sim/verify/real/sandbox.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { newCloud, randomChange } from "../network/random-cloud.ts";
import { hasOvn } from "../support/tools.ts";

const link = (ls: string, port: string, options = "") =>
  `lsp-add ${ls} to-${port} -- lsp-set-type to-${port} router -- lsp-set-addresses to-${port} router -- lsp-set-options to-${port} router-port=${port} ${options}`;

const NETWORK = `set NB_Global . options:mac_prefix=0a:11:22 options:svc_monitor_mac=0a:00:00:00:00:ff
ls-add s -- set Logical_Switch s other_config:subnet=10.0.0.0/24 other_config:ipv6_prefix=fd00:: other_config:exclude_ips=10.0.0.2..10.0.0.4 other_config:mcast_snoop=true other_config:vlan-passthru=true
lsp-add s a -- lsp-set-addresses a dynamic -- lsp-set-options a mcast_flood=true
lsp-add s b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.9" unknown -- lsp-set-port-security b 0a:00:00:00:00:02
lsp-add s c a 0 -- lsp-set-addresses c "dynamic 10.0.0.77"
ls-add pub -- lsp-add pub ln "" 7 -- lsp-set-type ln localnet -- lsp-set-addresses ln unknown -- lsp-set-options ln network_name=net
lr-add r -- lrp-add r rs 0a:00:00:00:01:01 10.0.0.1/24 fd00::1/64
set Logical_Router_Port rs ipv6_ra_configs:address_mode=slaac ipv6_ra_configs:send_periodic=true ipv6_ra_configs:mtu=1400 options:reside-on-redirect-chassis=true
${link("s", "rs")}
lrp-add r rp 0a:00:00:00:01:02 172.16.0.1/24 -- lrp-set-gateway-chassis rp hv1 20 -- lrp-set-gateway-chassis rp hv9 10
${link("pub", "rp", "nat-addresses=router")}
lr-nat-add r snat 172.16.0.5 10.0.0.0/24 -- lr-nat-add r dnat_and_snat 172.16.0.6 10.0.0.9 b 0a:00:00:00:06:06
lr-add g -- set Logical_Router g options:chassis=hv2 -- lrp-add g gp 0a:00:00:00:01:03 172.16.0.2/24
${link("pub", "gp", "nat-addresses=router")}
lrp-add g gr 0a:00:00:00:01:04 100.0.0.1/30 peer=rg -- lrp-add r rg 0a:00:00:00:01:05 100.0.0.2/30 peer=gr
lb-add lb 172.16.0.9:80 10.0.0.9:80 -- ls-lb-add s lb -- lr-lb-add r lb
--id=@h create Load_Balancer_Health_Check vip='"172.16.0.9:80"' options:interval=3 -- set Load_Balancer lb health_check=@h ip_port_mappings:10.0.0.9=b:10.0.0.254
pg-add group a b to-rs ln
meter-add m drop 10 pktps
--id=@d create DNS records:foo=10.0.0.9 -- add Logical_Switch s dns_records @d
static-mac-binding-add rp 172.16.0.99 0a:00:00:00:00:99`;

/** The columns that hold no UUID or tunnel key, which northds hand out in orders of their own. */
const COLUMNS = {
  Port_Binding: "logical_port,type,options,mac,port_security,nat_addresses,parent_port,tag",
  Multicast_Group: "name,tunnel_key",
  Address_Set: "addresses",
  Port_Group: "ports",
  Load_Balancer: "name,vips,protocol,options",
  Service_Monitor: "logical_port,ip,port,protocol,src_ip,src_mac,options",
  HA_Chassis_Group: "name",
  HA_Chassis: "priority,external_ids",
  IP_Multicast: "enabled,querier,table_size,idle_timeout,query_interval,query_max_resp",
  DNS: "records",
  Meter: "name,unit",
  Static_MAC_Binding: "logical_port,ip,mac",
};
const LISTINGS = Object.entries(COLUMNS).map(([table, columns]) => [
  "-f",
  "csv",
  `--columns=${columns}`,
  "list",
  table,
]);
const CONTEXT = { warn() {}, readFile: () => "" };

const sortedLines = (text: string) => text.trim().split("\n").sort();
const listings = (network: Network) =>
  LISTINGS.map((words) => sortedLines(network.command("sbctl", undefined, words, CONTEXT)));

function labWith(commands: string) {
  const lab = Lab.build(parseScenario(`nbctl: |\n  ${commands.replaceAll("\n", "\n  ")}`, "lab.yaml"));
  const tool = (kind) => (text: string) => lab.runStep({ kind, blocks: [{ text }] }).output!.trim();
  return { lab, nbctl: tool("nbctl"), sbctl: tool("sbctl") };
}

test.skipIf(!hasOvn)("the rows are those that real northd writes", async () => {
  const sandbox = new Sandbox(new Installation(process.env.PATH, true));
  try {
    const central = new Central(sandbox);
    await central.start({ northbound: [], southbound: [] });
    await central.nbctl({ text: NETWORK }, async () => {});
    await central.startNorthd();
    // Dynamic addresses reach the address sets in a later turn.
    for (let turn = 0; turn < 2; turn++)
      await central.run("nbctl", { words: ["--wait=sb", "sync"], source: undefined });
    const real = await Promise.all(LISTINGS.map((words) => central.run("sbctl", { words, source: undefined })));
    expect(listings(labWith(NETWORK).lab.network)).toEqual(real.map(sortedLines));
  } finally {
    await sandbox.close();
  }
});

test.each([1, 2, 3, 4])("changes made one by one leave the rows that a fresh start makes (seed %i)", (seed) => {
  const random = new Random(seed);
  const [incremental, fresh] = [newCloud(), newCloud()];
  for (let count = 0; count < 60; count++) {
    const change = randomChange(random);
    incremental.settle();
    change(incremental);
    change(fresh);
  }
  expect(listings(incremental)).toEqual(listings(fresh));
});

test("what is removed in the north leaves nothing in the south, though it has flows and learnt MACs", () => {
  const { lab, nbctl, sbctl } = labWith(NETWORK);
  expect(sbctl("lflow-list")).toContain("lr_in_ip_routing");
  sbctl(
    `create MAC_Binding logical_port=rp ip=172.16.0.8 mac='"0a:00:00:00:00:08"' datapath=${lab.network.sb.find("Port_Binding", "logical_port", "rp")!.datapath._uuid}`,
  );
  nbctl("ls-del s -- ls-del pub -- lr-del r -- lr-del g -- pg-del group -- meter-del m");
  const { sb } = lab.network;
  const filled = Object.keys(sb.schema.tables).filter((table) => sb.untyped.count(table) > 0);
  expect(filled.sort()).toEqual(["Address_Set", "DHCP_Options", "DHCPv6_Options", "SB_Global"]);
});

test("what others write in its tables is undone", () => {
  const { lab, sbctl } = labWith(NETWORK);
  const before = listings(lab.network);
  sbctl("destroy Port_Binding b\nset Port_Binding a type=localport\ncreate Address_Set name=stray addresses=10.9.9.9");
  expect(listings(lab.network)).toEqual(before);
});

test("a port keeps its dynamic address until somebody else declares it", () => {
  const { nbctl } = labWith(`ls-add s -- set Logical_Switch s other_config:subnet=10.0.0.0/29
lsp-add s a -- lsp-set-addresses a "0a:00:00:00:00:01 dynamic" -- lsp-add s b -- lsp-set-addresses b "0a:00:00:00:00:02 dynamic"`);
  const addressOfB = () => nbctl("get Logical_Switch_Port b dynamic_addresses");
  nbctl("lsp-del a");
  expect(addressOfB()).toBe('"0a:00:00:00:00:02 10.0.0.3"');
  nbctl(`lsp-add s c -- set Logical_Switch_Port c addresses='"0a:00:00:00:00:03 10.0.0.3"'`);
  expect(addressOfB()).toBe('"0a:00:00:00:00:02 10.0.0.2"');
});

test("a requested tunnel key is taken from the port that happens to have it", () => {
  const { nbctl, sbctl } = labWith("ls-add s -- lsp-add s a -- lsp-add s b");
  nbctl("lsp-set-options b requested-tnl-key=1");
  expect(sbctl("get Port_Binding a tunnel_key -- get Port_Binding b tunnel_key")).toBe("2\n1");
});

test("a MAC binding lasts as long as its router's threshold", () => {
  const { lab } = labWith(
    "lr-add r -- set Logical_Router r options:mac_binding_age_threshold=10 -- lrp-add r p 0a:00:00:00:00:01 10.0.0.1/24",
  );
  const { sb } = lab.network;
  sb.insert("MAC_Binding", {
    logical_port: "p",
    ip: "10.0.0.2",
    mac: "0a:00:00:00:00:02",
    datapath: sb.first("Datapath_Binding"),
  });
  const countAfter = (milliseconds: number) => (lab.network.wait(milliseconds), sb.count("MAC_Binding"));
  expect([countAfter(9999), countAfter(1)]).toEqual([1, 0]);
});

test.each([
  ["ip4.src == $nobody", "there is no address set named nobody"],
  ["outport == @nobody", "there is no port group named nobody"],
  ["tcp.dst = 80", "is skipped"],
  ["ip.dscp == 46", "ignores ip.dscp"],
])("the ACL match %s gives a warning at its line", (match, message) => {
  const { lab } = labWith(`ls-add s\nacl-add s to-lport 1 '${match}' drop`);
  expect(lab.warnings).toMatchObject([{ message: expect.stringContaining(message), source: { line: 3 } }]);
});
