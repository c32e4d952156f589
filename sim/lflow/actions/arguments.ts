/** Forms of argument that several actions take. */
import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { IpAddress } from "../../../datapath/packet/address.ts";
import { Lexer } from "../syntax/lexer.ts";
import type { FieldOperand } from "../syntax/operands.ts";
import type { ActionParser } from "./declaration.ts";

export function parenthesized<T>(lexer: Lexer, parse: () => T): T {
  lexer.expect("(");
  const result = parse();
  lexer.expect(")");
  return result;
}

/** Fields between commas, each a port or of the given width. */
export function fieldArguments(parser: ActionParser, ...expected: ("port" | number)[]): FieldOperand[] {
  return expected.map((each, index) => {
    if (index > 0) parser.lexer.expect(",");
    return parser.field(each);
  });
}

export function keyword<Word extends string>(lexer: Lexer, what: string, words: readonly Word[]): Word {
  const word = words.find((each) => lexer.at(each));
  if (word === undefined) {
    const typo = lexer.token.kind === "name" ? didYouMean(lexer.token.text, words) : undefined;
    throw lexer.expected(what, typo ?? `Choose from ${words.join(", ")}.`);
  }
  lexer.take();
  return word;
}

/** `key = value` pairs up to a closing parenthesis, which is left unread. Each key's function reads its value. */
export function namedArguments(lexer: Lexer, readers: Readonly<Record<string, () => void>>): void {
  const keys = Object.keys(readers);
  while (!lexer.at(")")) {
    const key = keyword(lexer, "an argument", keys);
    lexer.expect("=");
    readers[key]();
    lexer.accept(",");
  }
}

export function required<T>(lexer: Lexer, value: T | undefined, what: string): T {
  if (value === undefined) throw new InputError(`${what} is missing`, { offset: lexer.token.offset });
  return value;
}

export function ipAddress(lexer: Lexer): IpAddress {
  const { token } = lexer;
  if (
    token.kind !== "integer" ||
    token.mask !== undefined ||
    (token.notation !== "ipv4" && token.notation !== "ipv6")
  ) {
    throw lexer.expected("an IP address");
  }
  lexer.take();
  return { version: token.notation === "ipv4" ? 4 : 6, value: token.value };
}

export interface Endpoint {
  readonly address: IpAddress;
  readonly port: number | undefined;
}

/** `IP`, `IP:PORT` or `[IPV6]:PORT`. */
export function endpoint(lexer: Lexer): Endpoint {
  const isBracketed = lexer.accept("[");
  const address = ipAddress(lexer);
  if (isBracketed) lexer.expect("]");
  return { address, port: lexer.accept(":") ? lexer.number("a port", 0, 0xffff) : undefined };
}

export function portName({ lexer, names }: ActionParser): string {
  const { offset } = lexer.token;
  const name = lexer.string("a port's name");
  if (name !== "") names.ports.push({ name, offset });
  return name;
}

/** Reads a string that has a syntax of its own. Faults within it are placed at the string. */
export function quoted<T>(lexer: Lexer, what: string, parse: (inner: Lexer) => T): T {
  const { offset } = lexer.token;
  const text = lexer.string(what);
  try {
    const inner = new Lexer(text);
    const result = parse(inner);
    if (!inner.atEnd()) throw inner.expected("the end of the string");
    return result;
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, { hint: error.hint, offset }) : error;
  }
}
