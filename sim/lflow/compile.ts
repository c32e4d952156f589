/** A logical flow becomes OpenFlow flows. */
import type { Action } from "../../datapath/openflow/action.ts";
import { fields } from "../../datapath/openflow/fields.ts";
import type { Flow, FlowOrigin, Group } from "../../datapath/openflow/flow.ts";
import type { Match } from "../../datapath/openflow/match.ts";
import { Word } from "../../datapath/packet/key.ts";
import { encodeActions } from "./actions/encode.ts";
import { parseActions } from "./actions/parse.ts";
import type { LogicalFlow } from "./logical-flow.ts";
import { compileMatch } from "./match/compile-match.ts";
import type { CompileScope } from "./scope.ts";
import { expandTemplates } from "./syntax/template.ts";
import { unknownIn, widened } from "./unknown.ts";

const VLAN_PRIORITY = 0xe000;
const BARE_PRIORITY = { ...fields.vlan_pcp, presence: undefined };

interface CompiledFlow {
  readonly flows: readonly Flow[];
  readonly groups: readonly Group[];
}

/** Throws an `InputError` for a flow that OVN would skip. */
export function compileLogicalFlow(flow: LogicalFlow, scope: CompileScope): CompiledFlow {
  const unknown = unknownIn(flow);
  if (unknown === undefined) return compileKnown(flow, scope, scope.origin);
  const origin = scope.origin && { ...scope.origin, unknown };
  return compileKnown({ ...flow, match: widened(flow.match), actions: "drop;" }, scope, origin);
}

/** OpenFlow 1.5 cannot mask a tag's priority, nor test that of a frame without a tag. */
export function changesOnTheWire(match: Match): boolean {
  return (match.maskAt(Word.vlanTci) & VLAN_PRIORITY) !== 0;
}

function onTheWire(match: Match): Match {
  if (!changesOnTheWire(match)) return match;
  const tci = match.valueAt(Word.vlanTci);
  return tci & ~VLAN_PRIORITY ? match.withWord(Word.vlanTci, tci, VLAN_PRIORITY) : match.without(BARE_PRIORITY);
}

function compileKnown(flow: LogicalFlow, scope: CompileScope, origin: FlowOrigin | undefined): CompiledFlow {
  const variable = (name: string): string | undefined => scope.templateVariable(name);
  const parsed = parseActions(expandTemplates(flow.actions, variable));
  const { plain, conjunctions } = compileMatch(expandTemplates(flow.match, variable), scope, parsed.prerequisites);
  if (plain.length + conjunctions.length === 0) return { flows: [], groups: [] };

  const { table, actions: encoded, groups } = encodeActions(parsed, flow, scope);
  const { cookie, datapathKey } = scope;
  const flows: Flow[] = [];
  const add = (match: Match, actions: readonly Action[]): void => {
    flows.push({
      table,
      priority: flow.priority,
      match: onTheWire(match).inDatapath(datapathKey),
      actions,
      cookie,
      origin,
    });
  };
  for (const match of plain) add(match, encoded);
  conjunctions.forEach(({ base, dimensions }, n) => {
    const id = scope.conjunctionId(n);
    dimensions.forEach((matches, index) => {
      const actions: Action[] = [{ type: "conjunction", id, clause: index + 1, clauses: dimensions.length }];
      for (const match of matches) add(match, actions);
    });
    add(base.with(fields.conj_id, id), encoded);
  });
  return { flows, groups };
}
