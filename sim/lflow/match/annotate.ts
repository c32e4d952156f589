/** The second pass: spells out predicates, prerequisites, sets and ports, leaving only tests of bits. */
import type { Field } from "../../../datapath/openflow/field.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { ones } from "../../../datapath/packet/address.ts";
import { memoize } from "../memo.ts";
import { EMPTY_SCOPE, type MatchScope } from "../scope.ts";
import type { Integer } from "../syntax/number.ts";
import type { FieldOperand } from "../syntax/operands.ts";
import { checkMembers, integersOf, portKeysOf } from "./constants.ts";
import type { Comparison, Expression } from "./expression.ts";
import { parseMatch } from "./parse.ts";
import { complement, ordered, type Pattern } from "./patterns.ts";

/** Holds if the prerequisite does and the field matches any of the options. */
export interface Test {
  readonly kind: "test";
  readonly field: Field;
  readonly options: readonly Match[];
  readonly prerequisite: Formula;
}

export type Formula = boolean | Test | { readonly kind: "and" | "or"; readonly operands: readonly Formula[] };

const whenTrue = memoize((text) => annotate(parseMatch(text).expression, EMPTY_SCOPE, false));
const whenFalse = memoize((text) => annotate(parseMatch(text).expression, EMPTY_SCOPE, true));

/** The formula of a predicate or prerequisite. */
export const condition: (text: string) => Formula = whenTrue;

/** With `inverted`, gives the exact opposite, prerequisites and all. That is what negating a predicate means. */
export function annotate(expression: Expression, scope: MatchScope, inverted: boolean = false): Formula {
  switch (expression.kind) {
    case "literal":
      return expression.value !== inverted;
    case "resident":
      return (scope.isChassisResident(expression.port) !== expression.negated) !== inverted;
    case "predicate":
      return (expression.negated === inverted ? whenTrue : whenFalse)(expression.symbol.expansion);
    case "comparison":
      return inverted ? oppositeOf(expression, scope) : testOf(expression, scope);
    default: {
      const operands = expression.operands.map((operand) => annotate(operand, scope, inverted));
      return (expression.kind === "and") === inverted ? anyOf(operands) : { kind: "and", operands };
    }
  }
}

/** Alternatives on one field become one test, so that they can be one dimension of a conjunction. */
function anyOf(operands: readonly Formula[]): Formula {
  const [first] = operands;
  if (!isTest(first)) return { kind: "or", operands };
  const isAlike = (other: Formula): other is Test =>
    isTest(other) && other.field === first.field && other.prerequisite === first.prerequisite;
  if (!operands.every(isAlike)) return { kind: "or", operands };
  return { ...first, options: distinct(operands.flatMap((test) => test.options)) };
}

function isTest(formula: Formula): formula is Test {
  return typeof formula === "object" && formula.kind === "test";
}

export function distinct(matches: readonly Match[]): readonly Match[] {
  return matches.length < 2 ? matches : [...new Map(matches.map((match) => [match.id, match])).values()];
}

function testOf(comparison: Comparison, scope: MatchScope): Formula {
  const { symbol, storage } = comparison.field;
  const { field } = storage;
  if (symbol.kind === "port") {
    const options = portKeysOf(comparison, scope).map((key) => Match.all.with(field, key));
    return { kind: "test", field, options, prerequisite: true };
  }
  const { constants } = comparison;
  const members =
    constants.length === 1 ? integersOf(constants[0], scope) : constants.flatMap((each) => integersOf(each, scope));
  // OVN compares with no member of an empty set, so the prerequisite never comes into play.
  if (members.length === 0 && comparison.relation === "==") return comparison.negated;
  const isLoneSet = constants.length === 1 && constants[0].kind === "addressSet";
  const options = isLoneSet ? optionsForSet(comparison, members) : optionsFor(comparison, members);
  return { kind: "test", field, options, prerequisite: symbol.prerequisite ? whenTrue(symbol.prerequisite) : true };
}

function oppositeOf(comparison: Comparison, scope: MatchScope): Formula {
  const { symbol, storage } = comparison.field;
  const members = comparison.constants.flatMap((constant) => integersOf(constant, scope));
  const options = optionsFor({ ...comparison, negated: !comparison.negated }, members);
  const test: Test = { kind: "test", field: storage.field, options, prerequisite: true };
  return symbol.prerequisite ? { kind: "or", operands: [test, whenFalse(symbol.prerequisite)] } : test;
}

const optionsBySet = new WeakMap<readonly Integer[], Map<string, readonly Match[]>>();

/** Many flows compare the same field with the same large set. */
function optionsForSet(comparison: Comparison, members: readonly Integer[]): readonly Match[] {
  const { field, relation, negated } = comparison;
  const key = `${field.symbol.name} ${field.storage.offset} ${field.storage.bits} ${relation} ${negated}`;
  let known = optionsBySet.get(members);
  if (!known) optionsBySet.set(members, (known = new Map()));
  let options = known.get(key);
  if (!options) known.set(key, (options = optionsFor(comparison, members)));
  return options;
}

function optionsFor(comparison: Comparison, members: readonly Integer[]): readonly Match[] {
  checkMembers(comparison, members);
  const { field, offset } = comparison.field.storage;
  const shift = BigInt(offset);
  const patterns = patternsFor(comparison, members);
  const options = patterns.map(({ value, mask }) => Match.all.with(field, value << shift, mask << shift));
  // A complement never repeats itself, and may be far too long to check.
  return comparison.negated ? options : distinct(options);
}

function patternsFor({ field, relation, negated }: Comparison, members: readonly Integer[]): readonly Pattern[] {
  const patterns = members.map((member) => patternOf(member, field));
  const { bits } = field.storage;
  if (relation === "==") return negated ? complement(patterns, bits) : patterns;
  const bounds = patterns.map(({ value }) => value);
  return ordered(relation, bounds, bits, negated);
}

/**
 * Bits beyond a bit range are dropped. OpenFlow cannot mask a nominal field, so OVN leaves such a test out.
 * OVN 23.03 takes ip.dscp and ip.ecn, which do not fill their byte, to be masked always.
 */
export function patternOf(constant: Integer, { symbol, storage }: FieldOperand): Pattern {
  const all = ones(storage.bits);
  const mask = (constant.mask ?? all) & all;
  const isMasked = mask !== all || storage.bits % 8 !== 0;
  return symbol.kind === "nominal" && isMasked ? { value: 0n, mask: 0n } : { value: constant.value & mask, mask };
}
