import { expect, test } from "vitest";
import { Random } from "../../../datapath/base/random.ts";
import { compileLogicalFlow } from "../../../sim/lflow/compile.ts";
import { tableLayout } from "../../../sim/lflow/layout.ts";
import type { CompileScope } from "../../../sim/lflow/scope.ts";
import { SCOPE } from "./scope.ts";

const ACTIONS = [
  "next;",
  "reg0[3] = 1; output;",
  "ct_snat;",
  "ct_commit { ct_mark.blocked = 1; }; next;",
  "reg0[6] = chk_lb_hairpin(); next;",
  'outport = "a"; output;',
  'clone { outport = "b"; output; }; next;',
  "ct_lb_mark(backends=10.0.0.1:80,10.0.0.2:80);",
  "arp { output; };",
  'log(verdict=allow, meter="m"); next;',
  "set_meter(100, 10); next;",
];
const LAYOUTS = [tableLayout(), tableLayout(30, 26)];

test.each([1, 2, 3])("actions that are encoded once serve every place as if encoded there (seed %i)", (seed) => {
  const random = new Random(seed);
  const pick = <Item>(items: readonly Item[]) => items[random.below(items.length)];
  const seen = new Set<unknown>();
  let reused = 0;
  for (let count = 0; count < 3000; count++) {
    const flow = {
      pipeline: pick(["ingress", "egress"] as const),
      table: random.below(2),
      stage: "",
      priority: 1,
      match: "ip4",
      actions: pick(ACTIONS),
      controllerMeter: pick([undefined, undefined, "m"]),
    };
    const [answer, questions] = [1 + random.below(3), [] as unknown[]];
    const ask = () => questions.push(answer) && answer;
    const plain: CompileScope = {
      ...SCOPE,
      layout: pick(LAYOUTS),
      isSwitch: pick([true, false]),
      datapathKey: answer,
      portKey: ask,
      meterId: ask,
      groupId: () => answer,
    };
    const shared = compileLogicalFlow(flow, { ...plain, questions });
    expect(shared).toEqual(compileLogicalFlow(flow, plain));
    if (seen.has(shared.flows[0].actions)) reused++;
    seen.add(shared.flows[0].actions);
  }
  expect(reused).toBeGreaterThan(300);
});
