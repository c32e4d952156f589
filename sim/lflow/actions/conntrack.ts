/** Connection tracking and NAT. */
import type { Action, CtAction, Nat, Range } from "../../../datapath/openflow/action.ts";
import { type Field, type Subfield, subfield } from "../../../datapath/openflow/field.ts";
import { fields, reg } from "../../../datapath/openflow/fields.ts";
import { Register } from "../layout.ts";
import type { Lexer } from "../syntax/lexer.ts";
import { checkConstant } from "../syntax/operands.ts";
import { symbolNamed } from "../syntax/symbols.ts";
import { ipAddress, keyword, namedArguments, parenthesized } from "./arguments.ts";
import type { ActionParser, Encode, Statement, Statements } from "./declaration.ts";
import { type Encoder, load } from "./encoder.ts";

function zoneIn(register: number): Subfield {
  return subfield(reg(register), 0, 16);
}

/** A switch tracks connections for each port, and a router in its DNAT zone. */
export function defaultZone(out: Encoder): Subfield {
  return zoneIn(out.scope.isSwitch ? Register.portZone : Register.dnatZone);
}

/** The older spelling, `ct_commit(ct_mark=1, ct_label=2)`. */
function parseMarks(lexer: Lexer): Encode {
  const actions: Action[] = [];
  const read = (field: Field): void => {
    const { token } = lexer;
    if (token.kind !== "integer") throw lexer.expected("a number");
    checkConstant(token, symbolNamed(field.name, token.offset));
    actions.push(load(subfield(field), token.value, token.mask));
    lexer.take();
  };
  namedArguments(lexer, { ct_mark: () => read(fields.ct_mark), ct_label: () => read(fields.ct_label) });
  return (out) => actions.forEach((action) => out.emit(action));
}

function parseCommit(parser: ActionParser): Encode {
  const { lexer } = parser;
  let marks: Encode | undefined;
  if (lexer.at("{")) marks = parser.block("connection");
  else if (lexer.at("(")) marks = parenthesized(lexer, () => parseMarks(lexer));
  return (out) => {
    const exec = marks && out.nested(marks);
    // Source NAT with no address changes the source port only when the reply tuple is already taken.
    const nat: Nat = { direction: "src" };
    out.emit({ type: "ct", commit: true, zone: defaultZone(out), nat, exec: exec?.length ? exec : undefined });
  };
}

function parsePortRange(lexer: Lexer): Range<number> {
  const min = lexer.number("a port", 1, 0xffff);
  return { min, max: lexer.accept("-") ? lexer.number("the range's last port", min + 1, 0xffff) : min };
}

/** With an address it commits a new translation, and without one it applies those that exist. */
function translation(direction: "src" | "dst", zoneRegister: number): Statement {
  return {
    prerequisite: "ip",
    parse({ lexer }) {
      const zone = zoneIn(zoneRegister);
      if (!lexer.accept("(")) return (out) => out.emit({ type: "ct", zone, table: out.table(), nat: {} });
      const address = ipAddress(lexer);
      const ports = lexer.accept(",") ? parsePortRange(lexer) : undefined;
      lexer.expect(")");
      const nat: Nat = { direction, addresses: { min: address, max: address }, ports };
      return (out) => out.emit({ type: "ct", commit: true, zone, table: out.table(), nat });
    },
  };
}

/** Goes through conntrack to the next table. On a router, `(snat)` chooses the other zone. */
function tracking(action: Pick<CtAction, "commit" | "nat">, zoneIs: "optional" | "required"): Statement {
  return {
    prerequisite: "ip",
    parse({ lexer }) {
      const isNamed = zoneIs === "required" || lexer.at("(");
      const isSnat = isNamed && parenthesized(lexer, () => keyword(lexer, "a zone", ["dnat", "snat"])) === "snat";
      return (out) => {
        const zone = isSnat && !out.scope.isSwitch ? zoneIn(Register.snatZone) : defaultZone(out);
        out.emit({ type: "ct", ...action, zone, table: out.table() });
      };
    },
  };
}

export const CONNTRACK_STATEMENTS: Statements = {
  ct_next: tracking({}, "optional"),
  ct_commit: { prerequisite: "ip", parse: parseCommit },
  ct_commit_nat: tracking({ commit: true, nat: {} }, "optional"),
  ct_commit_to_zone: tracking({ commit: true }, "required"),
  ct_clear: { parse: () => (out) => out.emit({ type: "ct_clear" }) },
  ct_dnat: translation("dst", Register.dnatZone),
  ct_snat: translation("src", Register.snatZone),
  ct_dnat_in_czone: translation("dst", Register.dnatZone),
  ct_snat_in_czone: translation("src", Register.dnatZone),
  ct_snat_to_vip: { parse: () => (out) => out.resubmit(out.scope.layout.snatHairpin) },
};
