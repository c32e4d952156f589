import { expect, test } from "vitest";
import { runScenario } from "../../sim/lab/run.ts";
import { loadScenario } from "../../topology/scenario/load.ts";
import { scratch } from "../support/cli.ts";

const { save } = scratch();
const HEADER = "OFPST_FLOW reply (OF1.5) (xid=0x2):";

/** Loads a dump, and sends a UDP and a TCP packet into port 1. */
function load(dump: string | Buffer) {
  save("dump.txt", dump);
  const lab = `chassis:
  hv1:
    vsctl: add-br br0 -- set-fail-mode br0 secure -- add-port br0 in -- set Interface in ofport_request=1 -- add-port br0 the-way-out-of-here
    ofctl: add-flows br0 dump.txt
steps:
- send: {from: in, packet: ip4 && udp}
- send: {from: in, packet: ip4 && tcp}
- ofctl: {hv1: dump-flows --no-stats br0}`;
  const { steps, warnings } = runScenario(loadScenario(save("lab.yaml", lab)));
  const fates = steps.slice(0, 2).map(({ frames, drop }) => (frames?.size ? "delivered" : drop?.code));
  return { fates, flows: steps[2].output, warnings: warnings.map(({ message }) => message) };
}

const FLOW = " cookie=0x0, duration=1.5s, table=0, n_packets=1, n_bytes=2, in_port=in actions=output:2";

test.each([
  [
    "a title and prompts",
    `Flows of node 1\n\n[root@n1 ~]# ovs-ofctl dump-flows br0\n${HEADER}\n${FLOW}\n[root@n1 ~]# \n`,
  ],
  ["UTF-16", Buffer.from(`\ufeff${HEADER}\r\n${FLOW}\r\n`, "utf16le")],
  ["colours", FLOW.replace("actions=", "\x1b[31m\x1b[Kactions=\x1b[m\x1b[K")],
  ["a name that OpenFlow cut short", FLOW.replace("output:2", 'output:"the-way-out-of-"')],
  [
    "bridge/dump-flows",
    "duration=9s, n_packets=0, n_bytes=0, in_port=1,actions=output:2\ntable_id=254, duration=9s, priority=2,recirc_id=0,actions=drop",
  ],
])("a dump with %s loads as a clean one does", (_, dump) => {
  expect(load(dump)).toEqual({
    fates: ["delivered", "delivered"],
    flows: " in_port=1 actions=output:2\n",
    warnings: [],
  });
});

test("named tables are numbered in their order, around those with numbers", () => {
  const { fates, warnings } = load(` table=Classify, udp actions=goto_table:Filter
 table=1, actions=drop
 table=Filter, actions=resubmit(,Empty),resubmit(,"Last-one")
 table="Last-one", actions=output:2`);
  expect(fates[0]).toBe("delivered");
  expect(warnings).toEqual([expect.stringContaining("Classify=0, Filter=2, Last-one=3, Empty=4")]);
});

test("what the bridge lacks is named", () => {
  const dump = `${HEADER}\n actions=meter:1,set_field:0x1->tun_metadata0,output:"tap-1",output:2`;
  expect(load(dump)).toMatchObject({
    fates: ["delivered", "delivered"],
    warnings: [
      "tun_metadata0 of br0 is taken to be OVN's Geneve option",
      "the dump names ports that br0 lacks: tap-1",
      "the dump uses meters that br0 lacks, so those rates are not limited",
    ],
  });
});

test.each([
  ["udp actions=push_mpls:0x8847,output:2", "action push_mpls"],
  ["udp,reg20=0x1,nsh_spi=0x2 actions=drop", "field reg20"],
  ["udp actions=group:7", "a group that was not added"],
  ["udp actions=controller(userdata=00.00.00.02,pause),output:2", "a request to the switch's controller"],
])("traffic that reaches %s is unknown, and no other", (flow, what) => {
  expect(load(`${HEADER}\n priority=9,${flow}\n priority=1 actions=output:2`)).toMatchObject({
    fates: ["unknown", "delivered"],
    warnings: [`some flows of the dump cannot be followed:\n${what} (1 flow)`],
  });
});

test("a controller's flows need not have the prerequisites that ovs-ofctl asks for", () => {
  expect(load(`${HEADER}\n ipv6 actions=ct(commit,nat(src=1.2.3.4))`).flows).toContain("nat(src=1.2.3.4)");
});

test("sample prints as it was written", () => {
  const sample = "sample(probability=9,collector_set_id=1,obs_domain_id=2,obs_point_id=3,sampling_port=2,egress)";
  expect(load(`actions=${sample},output:2`)).toMatchObject({
    fates: ["delivered", "delivered"],
    flows: ` actions=${sample},output:2\n`,
  });
});

test.each([
  ["wrapped", `${HEADER}\n${FLOW},outp\nut:1`, 3],
  ["cut", `${HEADER}\n${FLOW}\n cookie=0x0, duration=1`, 3],
  ["written by hand, with a typing mistake", "udp,actions=outptu:2", 1],
])("a file that is %s is refused at its line", (_, dump, line) => {
  const source = expect.objectContaining({ file: expect.stringMatching(/ovnlab-.*dump\.txt$/), line });
  expect(() => load(dump)).toThrow(expect.objectContaining({ source }));
});
