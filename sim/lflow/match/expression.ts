/** A match as it was written, except that each `!` has been pushed down to the tests beneath it. */
import type { Constant, FieldOperand } from "../syntax/operands.ts";
import type { PredicateSymbol } from "../syntax/symbols.ts";

export type Ordering = "<" | "<=" | ">" | ">=";

/**
 * `==` holds if the field equals any constant, and an ordering if it holds for every one. `!=` is a negated `==`.
 * The field's prerequisite must hold whether or not the comparison is negated.
 */
export interface Comparison {
  readonly kind: "comparison";
  readonly field: FieldOperand;
  readonly relation: "==" | Ordering;
  readonly constants: readonly Constant[];
  readonly negated: boolean;
}

export type Expression =
  | Comparison
  | { readonly kind: "literal"; readonly value: boolean }
  | { readonly kind: "predicate"; readonly symbol: PredicateSymbol; readonly negated: boolean }
  | { readonly kind: "resident"; readonly port: string; readonly negated: boolean }
  | { readonly kind: "and" | "or"; readonly operands: readonly Expression[] };
