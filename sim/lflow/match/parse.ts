/** The first pass: text to an expression, refusing whatever OVN refuses. */
import { InputError } from "../../../datapath/base/errors.ts";
import { memoize } from "../memo.ts";
import { Lexer } from "../syntax/lexer.ts";
import {
  checkConstant,
  type ConstantSet,
  type FieldOperand,
  type Names,
  noNames,
  parseBitRange,
  parseConstantSet,
  parseSymbol,
} from "../syntax/operands.ts";
import type { PredicateSymbol } from "../syntax/symbols.ts";
import type { Expression, Ordering } from "./expression.ts";

/** How deep parentheses may nest. */
export const MAX_MATCH_DEPTH = 100;

export interface ParsedMatch {
  readonly expression: Expression;
  readonly names: Names;
  /** Whether it tests a nominal field, which makes it impossible to negate. */
  readonly isNominal: boolean;
}

type Operator = "==" | "!=" | Ordering;
type Subject = FieldOperand | { readonly predicate: PredicateSymbol; readonly offset: number };

const MIRRORED = { "==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

class MatchParser {
  readonly names = noNames();
  isNominal = false;
  private readonly lexer: Lexer;
  private depth = 0;
  /** Whether an odd number of `!` enclose the current token. */
  private negated = false;

  constructor(text: string) {
    this.lexer = new Lexer(text);
  }

  parse(): Expression {
    const expression = this.junction();
    const hint = this.lexer.at("-") ? "Write a range as 80 <= tcp.dst <= 90." : undefined;
    if (!this.lexer.atEnd()) throw this.lexer.expected('"&&", "||" or the end', hint);
    return expression;
  }

  private junction(): Expression {
    const { lexer } = this;
    const first = this.operand();
    const operator = lexer.at("&&") ? "&&" : "||";
    if (!lexer.at(operator)) return first;
    const operands = [first];
    while (lexer.accept(operator)) operands.push(this.operand());
    if (lexer.at("&&") || lexer.at("||")) {
      throw new InputError("&& and || need parentheses when they are used together", {
        offset: lexer.token.offset,
        hint: "Write (a && b) || c, or a && (b || c).",
      });
    }
    return this.join(operator, operands);
  }

  private join(operator: "&&" | "||", operands: Expression[]): Expression {
    return { kind: (operator === "&&") === this.negated ? "or" : "and", operands };
  }

  private operand(): Expression {
    if (!this.lexer.accept("!")) return this.primary(false);
    this.negated = !this.negated;
    const expression = this.primary(true);
    this.negated = !this.negated;
    return expression;
  }

  private primary(afterNot: boolean): Expression {
    const { lexer } = this;
    if (lexer.at("(")) return this.parenthesized();
    if (lexer.at("is_chassis_resident")) return this.residency();
    if (lexer.atEnd()) throw lexer.expected("a condition", "The match that accepts every packet is 1.");
    return lexer.token.kind === "name" ? this.subjectFirst(afterNot) : this.constantFirst(afterNot);
  }

  private parenthesized(): Expression {
    const { offset } = this.lexer.take();
    if (++this.depth > MAX_MATCH_DEPTH) {
      throw new InputError(`parentheses are nested more than ${MAX_MATCH_DEPTH} deep`, { offset });
    }
    const expression = this.junction();
    this.depth--;
    this.lexer.expect(")");
    return expression;
  }

  private residency(): Expression {
    const { lexer } = this;
    lexer.take();
    lexer.expect("(");
    const { offset } = lexer.token;
    const port = lexer.string("a port's name");
    lexer.expect(")");
    this.names.ports.push({ name: port, offset });
    return { kind: "resident", port, negated: this.negated };
  }

  private subjectFirst(afterNot: boolean): Expression {
    const subject = this.subject();
    const operator = this.operator(afterNot);
    if (operator) return this.compare(subject, operator, parseConstantSet(this.lexer));
    const { offset } = subject;
    if (this.lexer.at("=")) throw this.lexer.expected("a comparison", 'Equality is written "==".');
    if ("symbol" in subject && subject.symbol.kind === "port") throw this.lexer.expected('"=="');
    if ("symbol" in subject && subject.storage.bits > 1 && !this.negated) {
      const { name } = subject.symbol;
      throw new InputError(`${name} is wider than one bit, so it needs a comparison`, {
        offset,
        hint: `Write ${name} == VALUE, or ${name} != 0.`,
      });
    }
    const zero = { kind: "integer", notation: "decimal", value: 0n, mask: undefined, offset } as const;
    return this.compare(subject, "!=", { members: [zero], inBraces: false });
  }

  /** A literal, `80 == tcp.src`, or a range. */
  private constantFirst(afterNot: boolean): Expression {
    const left = parseConstantSet(this.lexer);
    const first = this.operator(afterNot);
    if (!first) {
      const [only] = left.members;
      const isDecimal = only.kind === "integer" && only.notation === "decimal" && only.mask === undefined;
      if (left.inBraces || !isDecimal || only.value > 1n) throw this.lexer.expected("a comparison");
      return { kind: "literal", value: (only.value === 1n) !== this.negated };
    }
    const subject = this.subject();
    const { offset } = this.lexer.token;
    const second = this.operator(false);
    if (!second) return this.compare(subject, MIRRORED[first], left);
    if (first[0] !== second[0] || first === "==" || first === "!=") {
      const hint = "Write LOW <= field <= HIGH.";
      throw new InputError("both operators of a range must point the same way", { offset, hint });
    }
    const right = parseConstantSet(this.lexer);
    return this.join("&&", [this.compare(subject, MIRRORED[first], left), this.compare(subject, second, right)]);
  }

  private subject(): Subject {
    const { offset } = this.lexer.token;
    const symbol = parseSymbol(this.lexer);
    return symbol.kind === "predicate" ? { predicate: symbol, offset } : parseBitRange(this.lexer, symbol, offset);
  }

  private operator(afterNot: boolean): Operator | undefined {
    const { token } = this.lexer;
    if (token.kind !== "punctuation" || !Object.hasOwn(MIRRORED, token.text)) return undefined;
    if (afterNot) {
      const hint = "Write !(field == value).";
      throw new InputError("! needs parentheses around a comparison", { offset: token.offset, hint });
    }
    this.lexer.take();
    return token.text as Operator;
  }

  private compare(subject: Subject, operator: Operator, constants: ConstantSet): Expression {
    const symbol = "symbol" in subject ? subject.symbol : subject.predicate;
    for (const constant of constants.members) {
      checkConstant(constant, symbol);
      if (constant.kind === "integer") continue;
      const { addressSets, portGroups, ports } = this.names;
      const list = constant.kind === "string" ? ports : constant.kind === "addressSet" ? addressSets : portGroups;
      list.push({ name: constant.text, offset: constant.offset });
    }
    if (operator !== "==" && operator !== "!=") checkOrdering(subject, operator, constants);
    if ("predicate" in subject) return this.testPredicate(subject.predicate, operator, constants, subject.offset);
    const negated = (operator === "!=") !== this.negated;
    if (symbol.kind !== "ordinal") {
      this.isNominal = true;
      if (negated) throw notNegatable(symbol.name, subject.offset);
    }
    const relation = operator === "!=" ? "==" : operator;
    return { kind: "comparison", field: subject, relation, constants: constants.members, negated };
  }

  private testPredicate(symbol: PredicateSymbol, operator: Operator, set: ConstantSet, offset: number): Expression {
    const { isNominal } = parseMatch(symbol.expansion);
    this.isNominal ||= isNominal;
    const tests = set.members.map((constant): Expression => {
      if (constant.kind !== "integer") throw new InputError(`${symbol.name} can only be 0 or 1`, { offset });
      const negated = ((constant.value === 0n) === (operator === "==")) !== this.negated;
      if (negated && isNominal) throw notNegatable(symbol.name, offset);
      return { kind: "predicate", symbol, negated };
    });
    return tests.length === 1 ? tests[0] : this.join(operator === "==" ? "||" : "&&", tests);
  }
}

function checkOrdering(subject: Subject, operator: Ordering, { members: [first], inBraces }: ConstantSet): void {
  if ("predicate" in subject || subject.symbol.kind !== "ordinal") {
    const { name } = "predicate" in subject ? subject.predicate : subject.symbol;
    throw new InputError(`${name} has no order, so ${operator} does not apply to it`, {
      offset: subject.offset,
      hint: `List the values, as in ${name} == {0, 1}.`,
    });
  }
  if (inBraces || (first.kind === "integer" && first.mask !== undefined)) {
    throw new InputError(`${operator} takes one constant with no mask`, {
      offset: first.offset,
      hint: "Only == and != take sets and masks.",
    });
  }
}

function notNegatable(name: string, offset: number): InputError {
  return new InputError(`${name} is nominal, so it cannot be tested for inequality or negated`, {
    offset,
    hint: "Match it in a rule of higher priority, and leave it out of this one.",
  });
}

export const parseMatch: (text: string) => ParsedMatch = memoize((text) => {
  const parser = new MatchParser(text);
  const expression = parser.parse();
  return { expression, names: parser.names, isNominal: parser.isNominal };
});
