import { test } from "vitest";
import { formatFlow } from "../../datapath/openflow/format-flow.ts";
import { parseFlow } from "../../datapath/openflow/parse-flow.ts";
import { parseGroup, parseMeter, parseTlvMappings } from "../../datapath/openflow/parse-group.ts";
import { parseMicroflow } from "../../sim/lflow/microflow.ts";
import { compile } from "../sim/lflow/scope.ts";
import { readText } from "./corpus.ts";
import { expectBothOutcomes, fuzz } from "./fuzz.ts";
import { mutate } from "./mutate.ts";

const linesOf = (path: string) => readText(path).match(/^[^#\n].*/gm) ?? [];
const recorded = linesOf("test/sim/lflow/recorded-flows.jsonl").map((line) => JSON.parse(line));
const distinct = (key: string) => [...new Set<string>(recorded.flatMap((each) => each[key] ?? []))];
const printed = ({ flows }: ReturnType<typeof compile>) => flows.slice(0, 4).map((flow) => formatFlow(flow));

const MICROFLOWS = [
  'inport == "a" && eth.src == 0a:00:00:00:00:01 && ip4.src == 10.0.0.1 && ip.ttl == 64 && tcp.dst == 80',
  "eth.dst == ff:ff:ff:ff:ff:ff && vlan.tci == 0x1005 && arp.op == 1 && arp.tpa == 10.0.0.2",
  "ip6.src == fd00::1 && ip6.dst == ff02::1 && nd_ns && nd.target == fd00::2 && nd.sll == 0a:00:00:00:00:01",
  "ip4 && icmp4.type == 8 && ip.dscp == 4 && ip.frag == 1 && reg0[0..7] == 1 && ct.est",
];
const GROUPS = [
  ...distinct("group"),
  "group_id=1,type=ff,bucket=watch_port:1,actions=output:1,bucket=bucket_id:7,watch_group:2,actions=group:2",
  "group_id=2,type=select,selection_method=hash,fields(ip_src,ip_dst=255.0.0.0),bucket=weight:5,actions=drop",
];
const METERS = ["meter=1,kbps,burst,stats,bands=type=drop,rate=100,burst_size=10"];

test.each<[string, string[], (text: string) => unknown]>([
  ["a match", distinct("match"), (text) => printed(compile(text))],
  ["a list of actions", distinct("actions"), (text) => printed(compile("1", text))],
  ["a microflow", MICROFLOWS, parseMicroflow],
  ["a flow", linesOf("test/datapath/openflow/recorded-flows.txt"), (text) => formatFlow(parseFlow(text))],
  ["a group", GROUPS, parseGroup],
  ["a meter", METERS, parseMeter],
  ["a TLV map", ["{class=0xffff,type=0,len=4}->tun_metadata0,{class=1,type=2,len=8}->tun_metadata1"], parseTlvMappings],
])("%s gives a result or an input error", (_, samples, read) => {
  const totals = fuzz(10, (round) => {
    for (let count = 0; count < 100; count++) {
      const text = mutate(round, round.pick(samples), samples);
      round.attempt(text, () => read(text));
    }
  });
  expectBothOutcomes(totals);
});
