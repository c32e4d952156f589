import { describe, expect, test } from "vitest";
import { formatActions } from "../../../datapath/openflow/format-actions.ts";
import { MAX_ACTION_DEPTH } from "../../../sim/lflow/actions/parse.ts";
import { checkActions } from "../../../sim/lflow/check.ts";
import { compileLogicalFlow } from "../../../sim/lflow/compile.ts";
import type { CompileScope } from "../../../sim/lflow/scope.ts";
import { compile, SCOPE } from "./scope.ts";

const encoded = (actions: string, scope: Partial<CompileScope> = {}) =>
  formatActions(compile("ip4", actions, scope).flows[0].actions);

describe("older spellings", () => {
  test.each([
    ["resubmit;", "next;"],
    ['output("a");', 'outport = "a"; output;'],
    ["output(inport);", "outport = inport; output;"],
    ["set(reg0=1); set(xreg1 = xreg2);", "reg0 = 1; xreg1 = xreg2;"],
    ["broadcast;", 'clone { outport = "_MC_flood"; output; };'],
    ['inport = "";', 'inport = "nothing"; flags.loopback = 1;'],
    ["ct_commit(ct_mark=1/1, ct_label=2);", "ct_commit { ct_mark = 1/1; ct_label = 2; };"],
    ["ct_lb(10.0.0.1:80, 10.0.0.2);", "ct_lb(backends=10.0.0.1:80,10.0.0.2);"],
    ['ct_lb("10.0.0.1:80,10.0.0.2");', "ct_lb(backends=10.0.0.1:80,10.0.0.2);"],
    ["nd.ttl = eth.src;", "nd.tll = eth.src;"],
    ["log(verdict=deny);", "log(verdict=drop);"],
    ["reg0[0] = check_ecmp_nh();", "reg0[0] = chk_ecmp_nh();"],
  ])("%s means %s", (old, current) => expect(compile("1", old)).toEqual(compile("1", current)));

  test("na is nd_na", () => {
    expect(compile("nd_ns", "na { output; };")).toEqual(compile("nd_ns", "nd_na { output; };"));
  });

  test("broadcast goes port by port where there is no flood group", () => {
    expect(encoded("broadcast;", { portKey: () => undefined, portKeys: () => [1, 2] })).toBe(
      encoded('clone { outport = "a"; output; }; clone { outport = "b"; output; };'),
    );
  });

  test.each([
    ["learn;", /put_fdb/],
    ["conntrack;", /ct_next/],
    ["with(reg0=1) { next; };", /clone/],
    ["dec_ttl { next; } { drop; };", /ip.ttl--/],
    ["icmp_reply { output; };", /icmp4/],
  ])("%s names its successor", (text, hint) => {
    expect(() => checkActions(text)).toThrow(expect.objectContaining({ offset: 0, hint: expect.stringMatching(hint) }));
  });
});

test.each([
  ["next; otuput;", 6, /"output"/],
  ["reg0[0] = lookup_apr(inport);", 10, /"lookup_arp"/],
  ["next", 4, /semicolon/],
  ["eth.dts = 1;", 0, /"eth.dst"/],
  ["ct_mark = 1;", 0, /ct_commit/],
  ["dns_lookup();", 0, /reg0\[0\] =/],
  ["reg0[0] = put_dhcp_opts(offerip = 1.2.3.4, ruoter = 1.1.1.1);", 43, /"router"/],
])("%s is refused with a hint", (text, offset, hint) => {
  expect(() => checkActions(text)).toThrow(expect.objectContaining({ offset, hint: expect.stringMatching(hint) }));
});

test("nesting is limited", () => {
  const nested = (depth: number) => `${"clone { ".repeat(depth)}${"}; ".repeat(depth)}`;
  expect(compile("1", nested(MAX_ACTION_DEPTH)).flows).toHaveLength(1);
  expect(() => checkActions(nested(50_000))).toThrow(/nested/);
});

test("ct_commit's block takes only marks", () => {
  expect(() => checkActions("ct_commit { next; };")).toThrow(/only set ct_mark/);
});

test("next cannot run off the end of a pipeline", () => {
  expect(() => compile("1", "next(24);")).toThrow(/ends at table 23/);
});

test("a router tracks connections in its DNAT zone", () => {
  expect(encoded("ct_next;", { isSwitch: false })).toBe("ct(table=12,zone=NXM_NX_REG11[0..15])");
});

test("groups that differ have different descriptions", () => {
  const descriptions = new Set<string>();
  const groupId = (description: string) => descriptions.add(description).size;
  const texts = [
    "ct_lb(backends=10.0.0.1);",
    "ct_lb(backends=10.0.0.1:80);",
    "ct_lb(backends=10.0.0.1; skip_snat);",
    'ct_lb(backends=10.0.0.1; hash_fields="ip_src");',
    "ct_lb_mark(backends=10.0.0.1);",
    "reg0 = select(1, 2);",
    "reg0 = select(1=5, 2);",
    "reg1 = select(1, 2);",
  ];
  for (const text of [...texts, ...texts]) compile("1", text, { groupId });
  for (const text of texts) compile("1", text, { groupId }, "egress");
  expect(descriptions.size).toBe(2 * texts.length);
});

test("fwd_group can watch each port's tunnel", () => {
  const tunnelPort = (name: string) => (name === "a" ? 7 : 8);
  const [group] = compile("1", 'fwd_group(liveness=true, childports="a", "b");', { tunnelPort }).groups;
  expect(group.buckets.map(({ watchPort }) => watchPort)).toEqual([7, 8]);
});

test("a flow's controller meter limits what it sends to the controller", () => {
  const flow = { pipeline: "ingress", table: 0, stage: "", priority: 1, match: "1", actions: "igmp;" } as const;
  const scope = { ...SCOPE, meterId: (name: unknown) => (name === "slow" ? 9 : undefined) };
  expect(compileLogicalFlow({ ...flow, controllerMeter: "slow" }, scope).flows[0].actions).toMatchObject([
    { meter: 9 },
  ]);
});
