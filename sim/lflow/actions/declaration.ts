/** The shape of an action's declaration. Each family of actions is a file of these. */
import type { Lexer } from "../syntax/lexer.ts";
import type { FieldOperand, Names } from "../syntax/operands.ts";
import type { Encoder } from "./encoder.ts";

/** A parsed action. It is shared by every flow with the same text, and writes OpenFlow actions for one of them. */
export type Encode = (out: Encoder) => void;

/** What a declaration can ask of the parser. */
export interface ActionParser {
  readonly lexer: Lexer;
  readonly names: Names;
  /** Adds a predicate to the flow's match. */
  require(prerequisite: string): void;
  /** A field to read. Its prerequisite joins the match. */
  field(expected?: "port" | number): FieldOperand;
  /** A field to write. */
  target(): FieldOperand;
  /** `{ action; ... }`. If it runs on a new packet, its prerequisites do not join the match. */
  block(kind: BlockKind): Encode;
  /** The actions after this one's semicolon, as a block that runs on a new packet. */
  rest(): Encode;
}

export type BlockKind = "samePacket" | "newPacket" | "connection";

/** `name ...;`. `parse` starts after the name and stops before the semicolon. */
export interface Statement {
  readonly prerequisite?: string;
  parse(parser: ActionParser): Encode;
}

/** `result = name(...);`. `parse` starts after the opening parenthesis and stops before the closing one. */
export interface Call {
  readonly prerequisite?: string;
  /** The width that the result must have, if it is fixed. */
  readonly resultBits?: number;
  parse(parser: ActionParser, result: FieldOperand): Encode;
}

export type Statements = Readonly<Record<string, Statement>>;
export type Calls = Readonly<Record<string, Call>>;
