/** What OVN added after 23.03. No such release is at hand to record, so the encodings follow its source. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatActions } from "../../../datapath/openflow/format-actions.ts";
import { formatGroup } from "../../../datapath/openflow/format-flow.ts";
import { newKey, Word } from "../../../datapath/packet/key.ts";
import { compileLogicalFlow } from "../../../sim/lflow/compile.ts";
import { dialectOf } from "../../../sim/lflow/dialect.ts";
import { widened } from "../../../sim/lflow/unknown.ts";
import { accepts, compile, SCOPE } from "./scope.ts";

const ROUTER = { isSwitch: false };

test.each([
  ["ct_next(snat);", "ct(table=12,zone=NXM_NX_REG12[0..15])"],
  ["ct_next(dnat);", "ct(table=12,zone=NXM_NX_REG11[0..15])"],
  ["ct_commit_to_zone(snat);", "ct(commit,table=12,zone=NXM_NX_REG12[0..15])"],
  ["ct_commit_nat(snat);", "ct(commit,table=12,zone=NXM_NX_REG12[0..15],nat)"],
  ["reg4 = ct_nw_dst();", "move:NXM_NX_CT_NW_DST[]->NXM_NX_REG4[]"],
  ["xxreg1 = ct_ip6_dst();", "move:NXM_NX_CT_IPV6_DST[]->NXM_NX_XXREG1[]"],
  ["reg1[0..15] = ct_tp_dst();", "move:NXM_NX_CT_TP_DST[]->NXM_NX_REG1[0..15]"],
  ["reg1[16..23] = ct_proto();", "move:NXM_NX_CT_NW_PROTO[]->NXM_NX_REG1[16..23]"],
  ["reg4[0..7] = ct_state_save();", "move:NXM_NX_CT_STATE[0..7]->NXM_NX_REG4[0..7]"],
  ["flags.network_id = 3;", "set_field:0x30000000/0xf0000000->reg10"],
  ["mac_cache_use; sample(probability=1, obs_point=ct_label.obs_point_id); next;", "resubmit(,12)"],
])("on a router, %s", (actions, expected) => {
  expect(formatActions(compile("ip4", actions, ROUTER).flows[0].actions)).toBe(expected);
});

test("a switch has one zone, whichever is named", () => {
  expect(compile("ip4", "ct_next(snat);")).toEqual(compile("ip4", "ct_next;"));
});

test("select can hash chosen fields", () => {
  const { groups } = compile("1", 'reg8[16..31] = select(values=(1, 2=50); hash_fields="ip_src,ip_dst");');
  expect(formatGroup(groups[0])).toMatch(/selection_method=hash,fields\(ip_src,ip_dst\).*weight:100.*weight:50/);
});

test("ct_lb_mark_local uses the backends on this chassis", () => {
  const local = (backends: string) => compile("ip4", `ct_lb_mark_local(backends=${backends});`);
  expect(local('"a":10.0.0.1:80,"c":10.0.0.3:80')).toEqual(compile("ip4", "ct_lb_mark(backends=10.0.0.1:80);"));
  expect(local('"c":10.0.0.3:80').flows[0].actions).toEqual([]);
});

test.each([
  ["false", true, "XXREG0[],load:0x50->NXM_NX_REG8"],
  ["false", false, "XXREG1[],load:0x50->NXM_NX_REG8"],
  ["true", true, "XXREG1[],load:0x50->NXM_NX_REG2"],
])("with register_consolidation=%s, affinity on a switch (%s) is learnt into %s", (option, isSwitch, expected) => {
  const dialect = dialectOf(new Map([["register_consolidation", option]]));
  const actions = 'commit_lb_aff(vip = "[fd10::1]:80", backend = "[fd00::5]:80", proto = tcp, timeout = 60);';
  const flow = { pipeline: "ingress", table: 3, stage: "", priority: 1, match: "1", actions, dialect } as const;
  expect(formatActions(compileLogicalFlow(flow, { ...SCOPE, isSwitch }).flows[0].actions)).toContain(expected);
});

test("a widened match keeps the conditions that parse", () => {
  expect(widened('inport == "a && (" && (new.x == 1 && tcp) && !(new.y || udp)').replace(/ /g, "")).toBe(
    'inport=="a&&("&&(1&&tcp)&&1',
  );
});

test("a widened match accepts whatever the match might, for any meaning of the unknown field", () => {
  const { expression } = fc.letrec<{ expression: string }>((tie) => ({
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("reg0[0]", "reg0[1]", "new.bit"),
      tie("expression").map((inner) => `!(${inner})`),
      fc
        .tuple(tie("expression"), fc.constantFrom("&&", "||"), tie("expression"))
        .map(([a, op, b]) => `(${a}) ${op} (${b})`),
    ),
  }));
  const property = fc.property(expression, fc.nat(7), (match, bits) => {
    const key = newKey();
    key[Word.metadata + 1] = 1;
    key[Word.reg0] = bits;
    const might = accepts(compile(match.replaceAll("new.bit", "reg0[2]")).flows, key);
    return !might || accepts(compile(widened(match)).flows, key);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
