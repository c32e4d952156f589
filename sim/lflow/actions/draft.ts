/** Actions from the first draft of the southbound manual: aliases for some, and pointers to the others' successors. */
import { subfield } from "../../../datapath/openflow/field.ts";
import { reg } from "../../../datapath/openflow/fields.ts";
import { Register } from "../layout.ts";
import { parenthesized } from "./arguments.ts";
import { parseAssignment } from "./assignment.ts";
import { next, output } from "./control.ts";
import type { Encode, Statements } from "./declaration.ts";
import { load } from "./encoder.ts";

const SUCCESSORS: ReadonlyMap<string, string> = new Map([
  ["learn", "put_fdb(inport, eth.src), put_arp and put_nd"],
  ["conntrack", "ct_next and ct_commit"],
  ["with", "clone { field = value; ... }"],
  ["dec_ttl", "ip.ttl--, with a flow of higher priority on ip.ttl == {0, 1} for the failure"],
  ["icmp_reply", "icmp4 { ... } and icmp6 { ... }"],
  ["push_vlan", "a port's tag, or an assignment to vlan.tci"],
  ["pop_vlan", "a port's tag, or an assignment to vlan.tci"],
]);

export function successorOf(name: string): string | undefined {
  if (name === "push_mpls" || name === "pop_mpls") return "That draft action has no successor: OVN has no MPLS.";
  const successor = SUCCESSORS.get(name);
  return successor && `That draft action was replaced by ${successor}.`;
}

/** Output never returns a packet to its inport, so that port needs no special care. */
const broadcast: Encode = (out) => {
  const outport = subfield(reg(Register.outport));
  const flood = out.scope.portKey("_MC_flood");
  for (const key of flood === undefined ? (out.scope.portKeys?.() ?? []) : [flood]) {
    out.emit({ type: "clone", actions: [load(outport, BigInt(key)), ...out.nested(output)] });
  }
};

export const DRAFT_STATEMENTS: Statements = {
  resubmit: { parse: () => next },
  broadcast: { parse: () => broadcast },
  set: {
    parse: (parser) =>
      parenthesized(parser.lexer, () => {
        const target = parser.target();
        parser.lexer.expect("=");
        return parseAssignment(parser, target);
      }),
  },
};
