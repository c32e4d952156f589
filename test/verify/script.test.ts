import { expect, test } from "vitest";
import { writePcap } from "../../datapath/capture/pcap-writer.ts";
import { describeFrame } from "../../datapath/packet/codec.ts";
import { batches, invocations } from "../../sim/verify/real/command-lines.ts";
import { scriptOf } from "../../sim/verify/script.ts";
import { loadScenario, parseScenario } from "../../topology/scenario/load.ts";
import { NETWORK, scratch } from "../support/cli.ts";
import { projectPath } from "../support/lab.ts";

const { save } = scratch();
const scriptFor = (text: string) => scriptOf(parseScenario(text, save("lab.yaml", text)));
const sent = (moves) => moves.map(({ from, frame }) => `${from.text} ${describeFrame(frame)}`);

test("a conversation becomes the frames that its guests sent", () => {
  expect(sent(scriptFor(`${NETWORK}steps:\n- ping: {from: a, to: b}\n`).moves[0])).toEqual([
    expect.stringMatching(/^a .*ARP who has 10.0.0.2/),
    expect.stringMatching(/^a .*echo request/),
    expect.stringMatching(/^b .*ARP who has 10.0.0.1/),
    expect.stringMatching(/^b .*echo reply/),
  ]);
});

test("a container's frame goes tagged from its parent", () => {
  const text = `${NETWORK}nbctl: lsp-add s pod a 7\nsteps:\n- send: {from: pod, hex: ffffffffffff0a000000000988b50000}\n`;
  expect(sent(scriptFor(text).moves[0])).toEqual([expect.stringMatching(/^a .*VLAN 7/)]);
});

test("a replay is repeated, up to a limit", () => {
  save("one.pcap", writePcap([{ time: 0, frame: new Uint8Array(60) }]));
  const replaying = (repeat) => scriptFor(`${NETWORK}steps:\n- replay: {from: a, pcap: one.pcap, repeat: ${repeat}}\n`);
  expect(replaying(3).moves[0]).toHaveLength(3);
  expect(() => replaying(100_001)).toThrow("at most 100000 frames");
});

test.each([
  ["health-checks", "a health check"],
  ["vtep", "a VTEP gateway"],
])("the example %s is refused, since the real side cannot follow it", (name, what) => {
  expect(() => scriptOf(loadScenario(projectPath(`scenarios/${name}.yaml`)))).toThrow(`cannot run ${what}`);
});

test.each([
  ["--db=unix:elsewhere.sock ls-add s", "ls-add s"],
  ["--db unix:elsewhere.sock --may-exist ls-add s", "--may-exist ls-add s"],
  ["-t 5 -vdbg --log-file=x --wait=hv --detach -- ls-add s", "-- ls-add s"],
  ["--format csv --db=x list ACL", "--format csv list ACL"],
  ["--log-f=x --unix y --log acl-add s to-lport 1 ip drop", "--log acl-add s to-lport 1 ip drop"],
])("options that name a connection or a file are left out of %s", (text, kept) => {
  expect(invocations("nbctl", { text })[0].words.join(" ")).toBe(kept);
});

test.each([
  "set-controller br0 tcp:127.0.0.1:6653",
  "set Open_vSwitch . external_ids:ovn-remote=x",
  "set Interface p options:tx_pcap=x",
  "set Interface p options:pstream=x",
  "set Interface p type=tap",
  "set Bridge br0 datapath_type=netdev",
  "-- --id=@s create sFlow agent=p",
])("real Open vSwitch is not given %s", (text) => {
  expect(() => invocations("vsctl", { text })).toThrow("could reach outside");
});

test("lines share a transaction only where that changes nothing", () => {
  const lines = [
    "ls-add a",
    "--id=@x create DNS",
    "--id=@x create DNS",
    "ls-add b",
    "ls-del b",
    "ls-add b",
    "ls-add c",
  ];
  expect(batches(invocations("nbctl", { text: lines.join("\n") })).map(({ length }) => length)).toEqual([2, 2, 1, 2]);
});
