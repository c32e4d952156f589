/** The pieces that NAT flows are made of, on either kind of gateway. */
import { isHost, subnet } from "../model/addresses.ts";
import type { Nat } from "../model/nat.ts";
import { actions, all, type Code, match, next, verbatim } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { routerIn, type Stage } from "../pipeline/stages.ts";

export function outsideSet({ set }: { readonly set: string }): Code {
  // A name that the language cannot spell must fail to parse, not add to the match.
  return verbatim(/^[\w.]+$/.test(set) ? `$${set}` : `$${JSON.stringify(set)}`);
}

export function toExternal({ external }: Nat): Code {
  return match`ip && ${external.family}.dst == ${external}`;
}

export function fromLogical({ logical }: Nat): Code {
  return match`ip && ${logical.family}.src == ${isHost(logical) ? logical : subnet(logical)}`;
}

function withPorts({ row }: Nat, address: Nat["external"]): Code {
  const range = row.external_port_range;
  return /^\d+(?:-\d+)?$/.test(range) ? actions`${address},${verbatim(range)}` : address.text;
}

/** Rewrites the destination, by way of the conntrack action `verb` unless the rule is stateless. */
export function translateDestination(nat: Nat, verb: Code): Code {
  const { logical } = nat;
  return nat.stateless
    ? actions`${logical.family}.dst = ${logical}; next;`
    : actions`${verb}(${withPorts(nat, logical)});`;
}

export function translateSource(nat: Nat, verb: Code): Code {
  const { external } = nat;
  if (nat.stateless) return actions`${external.family}.src = ${external}; next;`;
  return actions`${verb}(${withPorts(nat, external)});`;
}

/** Narrows `packets` to the outside hosts that the rule allows, or lets those that it exempts past it. */
export function filtered(flows: Flows, stage: Stage, priority: number, nat: Nat, packets: Code): Code {
  const { filter, external } = nat;
  if (!filter) return packets;
  const outside = stage === routerIn.dnat ? match`src` : match`dst`;
  const listed = all(packets, match`${external.family}.${outside} == ${outsideSet(filter)}`);
  if (!filter.exempts) return listed;
  flows.add(stage, priority + 2, listed, next);
  return packets;
}
