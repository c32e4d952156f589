/** The last pass: products become OpenFlow matches, with a conjunction wherever two or more clauses remain. */
import { fields } from "../../../datapath/openflow/fields.ts";
import type { Match } from "../../../datapath/openflow/match.ts";
import { Word } from "../../../datapath/packet/key.ts";
import { distinct } from "./annotate.ts";
import { MAX_MATCH_FLOWS, tooManyFlows } from "./limits.ts";
import { narrow, type Product } from "./normalize.ts";

/** Holds if some match of every dimension does. Each of those includes `base`. */
interface Conjunction {
  readonly base: Match;
  readonly dimensions: readonly (readonly Match[])[];
}

/** A packet is accepted if any plain match or any conjunction holds. */
export interface CompiledMatch {
  readonly plain: readonly Match[];
  readonly conjunctions: readonly Conjunction[];
}

/** Clauses that an OpenFlow conjunction can have. */
const MAX_DIMENSIONS = 64;

/**
 * Negating a predicate such as `ip4.mcast` negates its prerequisite too, which tests single bits of the Ethernet
 * type. OpenFlow cannot, and OVN silently leaves those tests out, so that the flow matches any type.
 */
function withoutPartialEthType(match: Match): Match {
  const { terms } = match;
  for (let index = 0; index < terms.length; index += 3) {
    if (terms[index] === Word.ethType && (terms[index + 1] & 0xffff) !== 0xffff) return match.without(fields.eth_type);
  }
  return match;
}

export function conjoin(products: readonly Product[]): CompiledMatch {
  const plain: Match[] = [];
  const conjunctions: Conjunction[] = [];
  let flows = 0;
  for (const product of products) {
    flows += product.clauses.reduce((sum, clause) => sum + clause.options.length, 1);
    if (flows > MAX_MATCH_FLOWS || product.clauses.length > MAX_DIMENSIONS) throw tooManyFlows();
    const base = withoutPartialEthType(product.base);
    const dimensions = product.clauses
      .filter(({ options }) => !options.some((option) => option.covers(base)))
      .map(({ options }) => narrow(options, base));
    if (dimensions.some((dimension) => dimension.length === 0)) continue;
    if (dimensions.length > 1) conjunctions.push({ base, dimensions });
    else for (const match of dimensions[0] ?? [base]) plain.push(match);
  }
  return { plain: products.length > 1 ? distinct(plain) : plain, conjunctions };
}
