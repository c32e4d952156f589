import type { Action } from "../openflow/action.ts";
import type { Flow } from "../openflow/flow.ts";

const isConjunction = ({ type }: Action): boolean => type === "conjunction";

/** A flow's place in one classifier. What a lookup needs of the flow is copied here, to save it following pointers. */
export class Rule {
  readonly flow: Flow;
  readonly terms: readonly number[];
  readonly priority: number;
  /** The priority, or its complement for a clause. */
  readonly standing: number;
  /** The next rule with the same match, in the order of `compareRules`. */
  next: this | undefined = undefined;

  constructor(flow: Flow) {
    this.flow = flow;
    this.terms = flow.match.terms;
    this.priority = flow.priority;
    this.standing = flow.actions.some(isConjunction) ? ~flow.priority : flow.priority;
  }

  /** Whether the flow is one clause of a conjunctive match, and so no match on its own. */
  get isClause(): boolean {
    return this.standing < 0;
  }
}

function rank({ isClause, flow }: Rule): number {
  if (isClause) return 2;
  return flow.actions.length === 0 ? 1 : 0;
}

/**
 * Negative if `a` wins over `b`. OpenFlow leaves a tie in priority open. Here the flows alone settle it, so that the
 * order in which they were installed changes no answer.
 */
export function compareRules(a: Rule, b: Rule): number {
  const order = b.priority - a.priority || rank(a) - rank(b) || b.terms.length - a.terms.length;
  if (order !== 0) return order;
  if (a.flow.cookie !== b.flow.cookie) return a.flow.cookie < b.flow.cookie ? -1 : 1;
  for (let at = 0; at < a.terms.length; at++) if (a.terms[at] !== b.terms[at]) return a.terms[at] - b.terms[at];
  return 0;
}

export function better<R extends Rule>(best: R | undefined, rule: R): R {
  return best === undefined || compareRules(rule, best) < 0 ? rule : best;
}
