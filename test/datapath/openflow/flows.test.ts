import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, type Warning } from "../../../datapath/base/errors.ts";
import { formatFlow, formatGroup, formatMeter } from "../../../datapath/openflow/format-flow.ts";
import { parseFlow } from "../../../datapath/openflow/parse-flow.ts";
import { parseGroup, parseMeter, parseTlvMappings } from "../../../datapath/openflow/parse-group.ts";
import { MAX_FLOW_LENGTH, MAX_NESTING } from "../../../datapath/openflow/syntax.ts";
import { TlvMap } from "../../../datapath/tunnel/tlv-map.ts";

const tlvMap = new TlvMap();
const MAPPINGS = "{class=0x102,type=0x80,len=4}->tun_metadata0,{class=0xffff,type=1,len=8}->tun_metadata3";
tlvMap.add(...parseTlvMappings(MAPPINGS));
const ports = new Map(Object.entries({ p1: 1, "p-2": 2 }));
const names = { tlvMap, portNumber: (name: string) => ports.get(name), portNames: () => ports.keys() };
const reprint = (text: string) => formatFlow(parseFlow(text, names), names);

const recorded = readFileSync(new URL("recorded-flows.txt", import.meta.url), "utf8")
  .trim()
  .split("\n\n")
  .slice(1)
  .map((pair) => pair.split("\n"));

describe("as Open vSwitch does", () => {
  test.each(recorded.filter(([, dumped]) => dumped !== "refused"))("prints %s", (given, dumped) => {
    expect(reprint(given)).toBe(dumped);
    expect(reprint(dumped)).toBe(dumped);
  });

  test.each(recorded.filter(([, dumped]) => dumped === "refused"))("refuses %s", (given) => {
    expect(() => reprint(given)).toThrow(InputError);
  });
});

test.each([
  ["ip,nw_dts=1.2.3.4,actions=1", "nw_dts", 'Did you mean "nw_dst"?'],
  ["actions=clone(1,resubmt(,2))", "resubmt", 'Did you mean "resubmit"?'],
  ["ct_state=+trk-nwe,actions=1", "nwe", 'Did you mean "new"?'],
  ["actions=output:p-3", "p-3", 'Did you mean "p-2"?'],
  ["ip,actions=set_field:80->tcp_dst", "tcp_dst", "Add tcp to the match."],
  ["ip,actions=ct(comit)", "comit", 'Did you mean "commit"?'],
])("points at the fault in %s", (text, word, hint) => {
  expect(() => reprint(text)).toThrow(expect.objectContaining({ offset: text.indexOf(word), hint }));
});

test("warns of a field that it leaves out", () => {
  const warnings: Warning[] = [];
  parseFlow("ip,tp_dst=80,actions=drop", { warn: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([{ message: expect.stringContaining("tp_dst"), hint: "Add tcp to the match." }]);
});

test("OpenFlow 1.0's actions need no prerequisite, and keep their spelling", () => {
  const text = "actions=mod_nw_src:1.2.3.4,mod_tp_dst:80,pop_vlan,dec_ttl";
  expect(reprint(text)).toBe(text);
});

test("mod_vlan_vid adds no second tag in OpenFlow 1.0", () => {
  const flow = parseFlow("actions=mod_vlan_vid:5", { openFlow10: true });
  expect(formatFlow(flow)).toBe("actions=set_field:0x1005/0x1fff->vlan_tci");
});

const GROUPS = [
  "group_id=1,type=select,selection_method=hash,fields(ip_src,ip_dst=255.255.0.0),bucket=bucket_id:0,actions=output:1,bucket=bucket_id:1,weight:5,actions=output:2",
  "group_id=2,type=select,selection_method=hash,fields=ip_src,bucket=bucket_id:0,actions=ct(commit,nat(dst=10.0.0.1:80))",
  "group_id=3,type=ff,bucket=bucket_id:7,watch_port:1,actions=drop",
];
const METER = "meter=1 kbps burst stats bands=\ntype=drop rate=10 burst_size=5\ntype=drop rate=20 burst_size=6";

test("groups and meters read back from their dumps", () => {
  expect(GROUPS.map((text) => formatGroup(parseGroup(text)))).toEqual(GROUPS);
  expect(formatMeter(parseMeter(METER))).toBe(METER);
});

test.each([
  "type=all",
  "group_id=1,type=indirect",
  "group_id=1,type=ff,bucket=1",
  "group_id=1,type=all,bucket=weight:2,1",
])("refuses the group %s", (text) => expect(() => parseGroup(text)).toThrow(InputError));

test("refuses what is past its limits", () => {
  const nested = (depth: number) => `actions=${"clone(".repeat(depth)}1${")".repeat(depth)}`;
  expect(parseFlow(nested(MAX_NESTING - 1)).actions).toHaveLength(1);
  expect(() => parseFlow(nested(MAX_NESTING + 1))).toThrow(/nest/);
  expect(() => parseFlow(`actions=${"1,".repeat(MAX_FLOW_LENGTH)}`)).toThrow(/characters/);
});

function mutationsOf(texts: string[]) {
  const pieces = [...new Set(texts.flatMap((text) => text.split(/\b/))), "", '"', "__proto__", "constructor", "\0"];
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...pieces));
  return fc.tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 2 })).map(([text, edits]) => {
    const tokens = text.split(/\b/);
    for (const [at, count, piece] of edits) tokens.splice(at % tokens.length, count, piece);
    return tokens.join("");
  });
}

test.each([
  ["flow", recorded.map(([given]) => given), reprint],
  ["group", GROUPS, (text: string) => formatGroup(parseGroup(text))],
  ["meter", [METER], (text: string) => formatMeter(parseMeter(text))],
])("a damaged %s is refused, or prints as something that reads back the same", (_, texts, print) => {
  const readsBack = (text: string) => {
    let printed: string;
    try {
      printed = print(text);
    } catch (error) {
      return error instanceof InputError;
    }
    return print(printed) === printed;
  };
  expect(() => fc.assert(fc.property(mutationsOf(texts), readsBack), { seed: 1, numRuns: 3000 })).not.toThrow();
});
