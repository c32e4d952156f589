/** The operands that matches and actions share: fields and constants. */
import { InputError } from "../../../datapath/base/errors.ts";
import { type Subfield, subfield } from "../../../datapath/openflow/field.ts";
import type { Lexer, TextToken } from "./lexer.ts";
import { fitsIn, type Integer } from "./number.ts";
import { type FieldSymbol, type LogicalSymbol, symbolNamed, symbols } from "./symbols.ts";

/** A field, or some of its bits. */
export interface FieldOperand {
  readonly symbol: FieldSymbol;
  readonly storage: Subfield;
  readonly offset: number;
}

export type Constant = Integer | TextToken<"string"> | TextToken<"addressSet"> | TextToken<"portGroup">;

export interface ConstantSet {
  readonly members: readonly Constant[];
  readonly inBraces: boolean;
}

interface Mention {
  readonly name: string;
  readonly offset: number;
}

/** The database objects that a match or a list of actions refers to. */
export interface Names {
  readonly addressSets: Mention[];
  readonly portGroups: Mention[];
  readonly ports: Mention[];
}

export function noNames(): Names {
  return { addressSets: [], portGroups: [], ports: [] };
}

export function parseSymbol(lexer: Lexer): LogicalSymbol {
  const { token } = lexer;
  if (token.kind !== "name") throw lexer.expected("a field");
  const symbol = symbolNamed(token.text, token.offset);
  lexer.take();
  return symbol;
}

/** Reads the `[BIT]` or `[LOW..HIGH]` that may follow a field's name. */
export function parseBitRange(lexer: Lexer, symbol: FieldSymbol, offset: number): FieldOperand {
  const { storage } = symbol;
  if (!lexer.accept("[")) return { symbol, storage, offset };
  const low = lexer.number(`a bit of ${symbol.name}`, 0, storage.bits - 1);
  const high = lexer.accept("..") ? lexer.number("the last bit", low, storage.bits - 1) : low;
  lexer.expect("]");
  const bits = high - low + 1;
  if (symbol.kind === "port" || (symbol.kind === "nominal" && bits !== storage.bits)) {
    throw new InputError(`${symbol.name} can only be used whole`, { offset, hint: "Remove the bit range." });
  }
  return { symbol, storage: subfield(storage.field, storage.offset + low, bits), offset };
}

export function parseField(lexer: Lexer): FieldOperand {
  const { offset } = lexer.token;
  const symbol = parseSymbol(lexer);
  if (symbol.kind !== "predicate") return parseBitRange(lexer, symbol, offset);
  throw new InputError(`${symbol.name} is a predicate, but a field is needed here`, {
    offset,
    hint: `It stands for ${symbol.expansion}.`,
  });
}

export function parseConstant(lexer: Lexer): Constant {
  const { token } = lexer;
  switch (token.kind) {
    case "integer":
    case "string":
    case "addressSet":
    case "portGroup":
      lexer.take();
      return token;
    default: {
      const isBareWord = token.kind === "name" && !symbols().has(token.text);
      throw lexer.expected("a constant", isBareWord ? "Put a port's name in double quotes." : undefined);
    }
  }
}

/** One constant, or several in braces. Commas between them are optional. */
export function parseConstantSet(lexer: Lexer): ConstantSet {
  if (!lexer.accept("{")) return { members: [parseConstant(lexer)], inBraces: false };
  const members: Constant[] = [];
  do {
    members.push(parseConstant(lexer));
    lexer.accept(",");
  } while (!lexer.accept("}"));
  return { members, inBraces: true };
}

/** Refuses a constant of the wrong type, or one wider than the symbol. A bit range does not narrow what is allowed. */
export function checkConstant(constant: Constant, symbol: LogicalSymbol): void {
  const { offset } = constant;
  const isName = constant.kind === "string" || constant.kind === "portGroup";
  if (symbol.kind === "port" && !isName) {
    const hint = 'Write a "port" in double quotes, or a @port_group.';
    throw new InputError(`${symbol.name} holds a port's name, not a number or an address`, { offset, hint });
  }
  if (symbol.kind !== "port" && isName) {
    const hint =
      constant.kind === "string"
        ? "Remove the quotes."
        : `The group's addresses are $${constant.text}_ip4 and $${constant.text}_ip6.`;
    throw new InputError(`${symbol.name} holds a number or an address, not a name`, { offset, hint });
  }
  const bits = symbol.kind === "predicate" ? 1 : symbol.storage.bits;
  if (constant.kind === "integer" && !fitsIn(constant, bits)) {
    const hint = constant.notation === "ipv6" ? "IPv6 addresses go with ip6.src and ip6.dst." : undefined;
    throw new InputError(`the constant is too wide for the ${bits}-bit field ${symbol.name}`, { offset, hint });
  }
}
