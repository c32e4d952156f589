/** A logical flow becomes OpenFlow flows. */
import type { Action } from "../../datapath/openflow/action.ts";
import { fields } from "../../datapath/openflow/fields.ts";
import type { Flow, Group } from "../../datapath/openflow/flow.ts";
import type { Match } from "../../datapath/openflow/match.ts";
import { Encoder } from "./actions/encoder.ts";
import { parseActions } from "./actions/parse.ts";
import type { LogicalFlow } from "./logical-flow.ts";
import { compileMatch } from "./match/compile-match.ts";
import type { CompileScope } from "./scope.ts";
import { expandTemplates } from "./syntax/template.ts";

export interface CompiledFlow {
  readonly flows: readonly Flow[];
  readonly groups: readonly Group[];
}

/** Throws an `InputError` for a flow that OVN would skip. */
export function compileLogicalFlow(flow: LogicalFlow, scope: CompileScope): CompiledFlow {
  const variable = (name: string): string | undefined => scope.templateVariable(name);
  const { encode, prerequisites } = parseActions(expandTemplates(flow.actions, variable));
  const { plain, conjunctions } = compileMatch(expandTemplates(flow.match, variable), scope, prerequisites);
  if (plain.length + conjunctions.length === 0) return { flows: [], groups: [] };

  const out = new Encoder(scope, flow);
  encode(out);
  const table = out.table(flow.pipeline, flow.table);
  const { cookie, origin, datapathKey } = scope;
  const flows: Flow[] = [];
  const add = (match: Match, actions: readonly Action[]): void => {
    flows.push({
      table,
      priority: flow.priority,
      match: match.with(fields.metadata, datapathKey),
      actions,
      cookie,
      origin,
    });
  };
  for (const match of plain) add(match, out.actions);
  conjunctions.forEach(({ base, dimensions }, n) => {
    const id = scope.conjunctionId(n);
    dimensions.forEach((matches, index) => {
      const actions: Action[] = [{ type: "conjunction", id, clause: index + 1, clauses: dimensions.length }];
      for (const match of matches) add(match, actions);
    });
    add(base.with(fields.conj_id, id), out.actions);
  });
  return { flows, groups: out.groups };
}
