import type { Rule } from "./rule.ts";

/** The conjunctions that have every clause among the rules of this priority at the front of the given chains. */
export function completeConjunctions(chains: readonly (Rule | undefined)[], priority: number): number[] {
  const clausesSeen = new Map<number, Set<number>>();
  const complete: number[] = [];
  for (const chain of chains) {
    for (let rule = chain; rule?.priority === priority; rule = rule.next) {
      for (const action of rule.flow.actions) {
        if (action.type !== "conjunction") continue;
        const seen = clausesSeen.get(action.id) ?? new Set();
        clausesSeen.set(action.id, seen.add(action.clause));
        if (seen.size === action.clauses) complete.push(action.id);
      }
    }
  }
  return complete;
}
