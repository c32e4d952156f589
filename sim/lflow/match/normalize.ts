/**
 * The third pass: a formula becomes a list of products, of which any one may hold.
 *
 * Plain disjunctive normal form would multiply sets out: 100 ports, 1,000 addresses and 10 TCP ports would make a
 * million flows. So a choice among values of one field stays whole, as a clause of its product, and only choices
 * that span fields are multiplied. The formula is applied from left to right to the products found so far, which
 * lets `ip4` prune the IPv6 half of every prerequisite after it before that half is built.
 */
import type { Field } from "../../../datapath/openflow/field.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { distinct, type Formula, type Test } from "./annotate.ts";
import { MAX_MATCH_FLOWS, tooManyFlows } from "./limits.ts";

interface Clause {
  readonly field: Field;
  readonly options: readonly Match[];
}

/** Holds if `base` does, and one option of every clause. */
export interface Product {
  readonly base: Match;
  readonly clauses: readonly Clause[];
}

/** Two clauses on one field are intersected if that takes at most this many steps. Otherwise both are kept. */
const MAX_INTERSECTION = 65_536;

/** Other fields' prerequisites. Every OpenFlow flow must name them, so they cannot be left to a clause. */
function selectsProtocol(field: Field): boolean {
  const { eth_type, nw_proto, icmpv6_type, icmpv6_code } = fields;
  return field === eth_type || field === nw_proto || field === icmpv6_type || field === icmpv6_code;
}

/** Each option, narrowed by `match`, but for those that contradict it. */
export function narrow(options: readonly Match[], match: Match): Match[] {
  const narrowed: Match[] = [];
  for (const option of options) {
    const both = match.and(option);
    if (both) narrowed.push(both);
  }
  return narrowed;
}

class Normalizer {
  private steps = 0;

  apply(products: readonly Product[], formula: Formula): readonly Product[] {
    this.spend(products.length);
    if (formula === true || products.length === 0) return products;
    if (formula === false) return [];
    if (formula.kind === "and") return formula.operands.reduce((so, operand) => this.apply(so, operand), products);
    const result: Product[] = [];
    if (formula.kind === "test") {
      for (const product of this.apply(products, formula.prerequisite)) this.applyTest(product, formula, result);
    } else {
      for (const operand of formula.operands) for (const each of this.apply(products, operand)) result.push(each);
    }
    return result;
  }

  private applyTest(product: Product, { field, options }: Test, result: Product[]): void {
    const { base, clauses } = product;
    if (options.length > 1 && !selectsProtocol(field)) {
      result.push({ base, clauses: this.withClause(clauses, { field, options }) });
      return;
    }
    this.spend(options.length);
    if (options.some((option) => option.covers(base))) result.push(product);
    else for (const narrowed of narrow(options, base)) result.push({ base: narrowed, clauses });
  }

  private withClause(clauses: readonly Clause[], added: Clause): Clause[] {
    const { field, options } = added;
    this.spend(clauses.length);
    const twin = clauses.find(
      (clause) => clause.field === field && clause.options.length * options.length <= MAX_INTERSECTION,
    );
    if (!twin) return [...clauses, added];
    this.spend(twin.options.length * options.length);
    const common = distinct(twin.options.flatMap((option) => narrow(options, option)));
    return clauses.map((clause) => (clause === twin ? { field, options: common } : clause));
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps > 2 * MAX_MATCH_FLOWS) throw tooManyFlows();
  }
}

export function normalize(formula: Formula): readonly Product[] {
  return new Normalizer().apply([{ base: Match.all, clauses: [] }], formula);
}
