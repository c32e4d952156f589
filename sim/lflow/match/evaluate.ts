/** The plain meaning of a match, with no compiling. The compiler is tested against it. */
import { readSubfield } from "../../../datapath/openflow/field.ts";
import type { Key } from "../../../datapath/packet/key.ts";
import type { MatchScope } from "../scope.ts";
import { patternOf } from "./annotate.ts";
import { checkMembers, integersOf, portKeysOf } from "./constants.ts";
import type { Comparison, Expression } from "./expression.ts";
import { parseMatch } from "./parse.ts";

const ORDERINGS = {
  "<": (a: bigint, b: bigint): boolean => a < b,
  "<=": (a: bigint, b: bigint): boolean => a <= b,
  ">": (a: bigint, b: bigint): boolean => a > b,
  ">=": (a: bigint, b: bigint): boolean => a >= b,
};

function compare(comparison: Comparison, key: Key, scope: MatchScope): boolean {
  const { field, relation, constants, negated } = comparison;
  const actual = readSubfield(key, field.storage);
  if (field.symbol.kind === "port") return portKeysOf(comparison, scope).includes(Number(actual));
  const members = constants.flatMap((constant) => integersOf(constant, scope));
  checkMembers(comparison, members);
  if (members.length === 0) return negated;
  if (!evaluateMatch(field.symbol.prerequisite ?? "1", key, scope)) return false;
  const patterns = members.map((member) => patternOf(member, field));
  const holds =
    relation === "=="
      ? patterns.some(({ value, mask }) => (actual & mask) === value)
      : patterns.every(({ value }) => ORDERINGS[relation](actual, value));
  return holds !== negated;
}

function evaluate(expression: Expression, key: Key, scope: MatchScope): boolean {
  switch (expression.kind) {
    case "literal":
      return expression.value;
    case "resident":
      return scope.isChassisResident(expression.port) !== expression.negated;
    case "predicate":
      return evaluateMatch(expression.symbol.expansion, key, scope) !== expression.negated;
    case "comparison":
      return compare(expression, key, scope);
    case "and":
      return expression.operands.every((operand) => evaluate(operand, key, scope));
    case "or":
      return expression.operands.some((operand) => evaluate(operand, key, scope));
  }
}

export function evaluateMatch(text: string, key: Key, scope: MatchScope): boolean {
  return evaluate(parseMatch(text).expression, key, scope);
}
