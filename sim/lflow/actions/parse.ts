/** Reads a list of actions, handing each to its declaration. */
import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import { memoize } from "../memo.ts";
import { Lexer } from "../syntax/lexer.ts";
import { type FieldOperand, type Names, noNames, parseField } from "../syntax/operands.ts";
import { symbols, UnknownName } from "../syntax/symbols.ts";
import { checkWidth, parseAssignment, parseExchange } from "./assignment.ts";
import { CALLS, STATEMENTS } from "./catalog.ts";
import type { ActionParser, BlockKind, Call, Encode, Statement } from "./declaration.ts";
import { successorOf } from "./draft.ts";

/** How deep blocks of actions may nest. */
export const MAX_ACTION_DEPTH = 32;

export interface ParsedActions {
  readonly encode: Encode;
  /** A condition that the flow's match must be narrowed to. */
  readonly prerequisites: string;
  readonly names: Names;
}

class Parser implements ActionParser {
  readonly lexer: Lexer;
  readonly names = noNames();
  prerequisites = new Set<string>();
  private depth = 0;
  private isInCommit = false;
  /** Set when an action has read the rest of its list, semicolons and all. */
  private isListTaken = false;

  constructor(text: string) {
    this.lexer = new Lexer(text);
  }

  require(prerequisite: string | undefined): void {
    if (prerequisite) this.prerequisites.add(prerequisite);
  }

  field(expected?: "port" | number): FieldOperand {
    const operand = parseField(this.lexer);
    if (expected !== undefined) checkWidth(operand, expected);
    this.require(operand.symbol.prerequisite);
    return operand;
  }

  target(): FieldOperand {
    const operand = this.field();
    const { field } = operand.storage;
    const isOfConnection = field === fields.ct_mark || field === fields.ct_label;
    if (field.writable && isOfConnection === this.isInCommit) return operand;
    const hint = isOfConnection || this.isInCommit ? "ct_commit { ... } sets ct_mark and ct_label alone." : undefined;
    throw new InputError(`${operand.symbol.name} cannot be changed${hint ? " here" : ""}`, {
      offset: operand.offset,
      hint,
    });
  }

  block(kind: BlockKind): Encode {
    this.lexer.expect("{");
    const encode = this.nestedList(kind);
    this.lexer.expect("}");
    return encode;
  }

  rest(): Encode {
    this.lexer.expect(";");
    const encode = this.nestedList("newPacket");
    this.isListTaken = true;
    return encode;
  }

  list(): Encode {
    const { lexer } = this;
    const atEnd = (): boolean => lexer.atEnd() || lexer.at("}");
    if (lexer.accept("drop")) {
      lexer.expect(";");
      if (!atEnd()) throw dropIsAlone(lexer.token.offset);
    }
    const steps: Encode[] = [];
    while (!atEnd()) {
      steps.push(this.action());
      if (!this.isListTaken) lexer.expect(";", "Every action ends with a semicolon.");
      this.isListTaken = false;
    }
    return (out) => {
      for (const step of steps) step(out);
    };
  }

  private nestedList(kind: BlockKind): Encode {
    const { prerequisites, isInCommit } = this;
    if (++this.depth > MAX_ACTION_DEPTH) {
      throw new InputError(`actions are nested more than ${MAX_ACTION_DEPTH} deep`, {
        offset: this.lexer.token.offset,
      });
    }
    if (kind === "newPacket") this.prerequisites = new Set();
    this.isInCommit = kind === "connection";
    const encode = this.list();
    this.prerequisites = prerequisites;
    this.isInCommit = isInCommit;
    this.depth--;
    return encode;
  }

  private action(): Encode {
    const { lexer } = this;
    const { token } = lexer;
    if (token.kind !== "name") throw lexer.expected("an action");
    const statement = STATEMENTS.get(token.text);
    if (statement && !this.isInCommit) return this.statement(statement);
    if (!symbols().has(token.text) && !lexer.before("=") && !lexer.before("["))
      throw this.unknownAction(token.text, token.offset);
    const target = this.target();
    if (lexer.accept("<->")) return parseExchange(this, target);
    if (target.symbol.name === "ip.ttl" && lexer.accept("--")) return (out) => out.emit({ type: "dec_ttl" });
    lexer.expect("=");
    const source = lexer.token;
    if (source.kind !== "name" || this.isInCommit) return parseAssignment(this, target);
    const call = CALLS.get(source.text);
    if (call) return this.call(call, target);
    if (symbols().has(source.text) || !lexer.before("(")) return parseAssignment(this, target);
    throw this.unknownAction(source.text, source.offset);
  }

  private statement(statement: Statement): Encode {
    this.lexer.take();
    this.require(statement.prerequisite);
    return statement.parse(this);
  }

  private call(call: Call, result: FieldOperand): Encode {
    if (call.resultBits !== undefined) checkWidth(result, call.resultBits);
    this.lexer.take();
    this.require(call.prerequisite);
    this.lexer.expect("(");
    const encode = call.parse(this, result);
    this.lexer.expect(")");
    return encode;
  }

  private unknownAction(name: string, offset: number): InputError {
    if (this.isInCommit) return new InputError("ct_commit { ... } can only set ct_mark and ct_label", { offset });
    if (name === "drop") return dropIsAlone(offset);
    if (CALLS.has(name)) {
      return new InputError(`${name} needs a place for its result`, { offset, hint: `Write reg0[0] = ${name}(...);` });
    }
    const hint = successorOf(name) ?? didYouMean(name, ["drop", ...STATEMENTS.keys(), ...CALLS.keys()]);
    return new UnknownName("action", name, { offset, hint });
  }
}

function dropIsAlone(offset: number): InputError {
  const hint = "A packet is dropped when its actions end without next or output.";
  return new InputError("drop must be the only action", { offset, hint });
}

export const parseActions: (text: string) => ParsedActions = memoize((text) => {
  const parser = new Parser(text);
  const encode = parser.list();
  if (!parser.lexer.atEnd()) throw parser.lexer.expected("an action");
  return { encode, prerequisites: [...parser.prerequisites].join(" && ") || "1", names: parser.names };
});
