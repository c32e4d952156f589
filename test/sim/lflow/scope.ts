import type { Flow } from "../../../datapath/openflow/flow.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import { compileLogicalFlow } from "../../../sim/lflow/compile.ts";
import { tableLayout } from "../../../sim/lflow/layout.ts";
import type { Pipeline } from "../../../sim/lflow/logical-flow.ts";
import type { CompileScope } from "../../../sim/lflow/scope.ts";

const PORTS = new Map(Object.entries({ a: 1, b: 2, c: 3, _MC_flood: 0x8000 }));

const SETS = new Map(
  Object.entries({
    v4: ["10.0.0.1", "10.0.0.2", "10.1.0.0/16"],
    empty: [],
    mixed: ["10.0.0.1", "fd00::1"],
    junk: ["10.0.0.1", "banana"],
  }),
);

/** Switch 1, with ports a and b on this chassis and in the group pg, and c elsewhere. */
export const SCOPE: CompileScope = {
  layout: tableLayout(),
  datapathKey: 1,
  isSwitch: true,
  cookie: 0n,
  origin: undefined,
  portKey: (name) => PORTS.get(name),
  addressSet: (name) => SETS.get(name),
  portGroup: (name) => (name === "pg" ? ["a", "b"] : undefined),
  isChassisResident: (name) => name === "a" || name === "b",
  templateVariable: () => undefined,
  conjunctionId: (n) => n + 1,
  groupId: () => 1,
  meterId: () => 1,
};

export function compile(
  match: string,
  actions = "next;",
  scope: Partial<CompileScope> = {},
  pipeline: Pipeline = "ingress",
) {
  return compileLogicalFlow({ pipeline, table: 3, stage: "", priority: 1, match, actions }, { ...SCOPE, ...scope });
}

/** Whether flows of one priority accept a packet, by a linear scan. */
export function accepts(flows: readonly Flow[], key: Key): boolean {
  const missing = new Map<number, Set<number>>();
  for (const { match, actions } of flows) {
    if (!match.matches(key)) continue;
    if (actions[0]?.type !== "conjunction") return true;
    for (const action of actions) {
      if (action.type !== "conjunction") continue;
      const { id, clause, clauses } = action;
      if (!missing.has(id)) missing.set(id, new Set(Array.from({ length: clauses }, (_, index) => index + 1)));
      missing.get(id)?.delete(clause);
    }
  }
  return [...missing].some(([id, clauses]) => {
    const withId = key.with(Word.conjId, id);
    return clauses.size === 0 && flows.some(({ match }) => match.maskAt(Word.conjId) && match.matches(withId));
  });
}
