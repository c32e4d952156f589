import type { MatchScope } from "../scope.ts";
import { annotate, condition } from "./annotate.ts";
import { type CompiledMatch, conjoin } from "./conjoin.ts";
import { normalize } from "./normalize.ts";
import { type ParsedMatch, parseMatch } from "./parse.ts";

/** Results that name nothing in the database, and so hold on every datapath, by their extra prerequisites. */
const shared = new WeakMap<ParsedMatch, Map<string, CompiledMatch>>();

function runPasses({ expression }: ParsedMatch, prerequisites: string, scope: MatchScope): CompiledMatch {
  const formula = annotate(expression, scope);
  const products = normalize({ kind: "and", operands: [formula, condition(prerequisites)] });
  return conjoin(products);
}

/** `prerequisites` is a further condition, which the flow's actions impose. */
export function compileMatch(text: string, scope: MatchScope, prerequisites: string = "1"): CompiledMatch {
  const parsed = parseMatch(text);
  const { addressSets, portGroups, ports } = parsed.names;
  if (addressSets.length + portGroups.length + ports.length > 0) return runPasses(parsed, prerequisites, scope);
  let known = shared.get(parsed);
  if (!known) shared.set(parsed, (known = new Map()));
  let compiled = known.get(prerequisites);
  if (!compiled) known.set(prerequisites, (compiled = runPasses(parsed, prerequisites, scope)));
  return compiled;
}
