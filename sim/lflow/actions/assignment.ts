/** Actions that move values between fields, constants and the stack. */
import { InputError } from "../../../datapath/base/errors.ts";
import { symbols } from "../syntax/symbols.ts";
import { Flag } from "../layout.ts";
import { checkConstant, type FieldOperand, parseConstant } from "../syntax/operands.ts";
import { parenthesized, portName } from "./arguments.ts";
import type { ActionParser, Encode, Statements } from "./declaration.ts";
import { flag, load } from "./encoder.ts";

export function checkWidth({ symbol, storage, offset }: FieldOperand, expected: "port" | number): void {
  const actual = symbol.kind === "port" ? "port" : storage.bits;
  if (actual === expected) return;
  const describe = (type: "port" | number): string => (type === "port" ? "a port field" : `a ${type}-bit field`);
  throw new InputError(`${symbol.name} is ${describe(actual)}, but ${describe(expected)} is needed here`, {
    offset,
    hint: expected === "port" || actual === "port" ? undefined : "A bit range such as reg0[0..15] narrows a field.",
  });
}

function typeOf({ symbol, storage }: FieldOperand): "port" | number {
  return symbol.kind === "port" ? "port" : storage.bits;
}

/** What follows `target =`: a field or a constant. */
export function parseAssignment(parser: ActionParser, target: FieldOperand): Encode {
  const { lexer } = parser;
  const { token } = lexer;
  if (target.symbol.kind === "port" && token.kind === "string") return assignPort(target, portName(parser));
  if (token.kind === "name" && (target.symbol.kind !== "port" || symbols().has(token.text))) {
    const move = { type: "move", from: parser.field(typeOf(target)).storage, to: target.storage } as const;
    return (out) => out.emit(move);
  }
  const constant = parseConstant(lexer);
  checkConstant(constant, target.symbol);
  if (constant.kind !== "integer") throw new InputError("a field cannot be set to a set", { offset: constant.offset });
  const action = load(target.storage, constant.value, constant.mask);
  return (out) => out.emit(action);
}

/** A port that does not exist has key 0, which nothing is delivered to. */
function assignPort({ symbol, storage }: FieldOperand, name: string): Encode {
  // Before flags.loopback, clearing inport was the way to send a packet back where it came from.
  const allowsLoopback = symbol.name === "inport" && name === "";
  return (out) => {
    out.emit({ type: "set_field", field: storage.field, value: BigInt(out.scope.portKey(name) ?? 0) });
    if (allowsLoopback) out.emit(load(flag(Flag.allowLoopback), 1n));
  };
}

/** What follows `left <->`. */
export function parseExchange(parser: ActionParser, left: FieldOperand): Encode {
  const right = parser.target();
  checkWidth(right, typeOf(left));
  return (out) =>
    out.emit(
      { type: "push", subfield: right.storage },
      { type: "push", subfield: left.storage },
      { type: "pop", subfield: right.storage },
      { type: "pop", subfield: left.storage },
    );
}

export const STACK_STATEMENTS: Statements = {
  push: {
    parse(parser) {
      const { storage } = parenthesized(parser.lexer, () => parser.field());
      return (out) => out.emit({ type: "push", subfield: storage });
    },
  },
  pop: {
    parse(parser) {
      const { storage } = parenthesized(parser.lexer, () => parser.target());
      return (out) => out.emit({ type: "pop", subfield: storage });
    },
  },
};
