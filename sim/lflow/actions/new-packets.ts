/** Actions that have the controller build a packet, and run a block of actions on it. */
import type { ComposeRequest } from "../requests.ts";
import type { Encode, Statement, Statements } from "./declaration.ts";

function compose(kind: ComposeRequest["kind"], body: Encode): Encode {
  return (out) => out.askController({ kind, actions: out.nested(body) });
}

function newPacket(kind: ComposeRequest["kind"], prerequisite?: string): Statement {
  return { prerequisite, parse: (parser) => compose(kind, parser.block("newPacket")) };
}

/** OpenFlow has no field for the MTU in an ICMP error, so the controller writes it. */
function fragmentMtu(kind: "icmp4.frag_mtu" | "icmp6.frag_mtu"): Statement {
  return {
    parse({ lexer }) {
      lexer.expect("=");
      const mtu = lexer.number("an MTU", 0, kind === "icmp4.frag_mtu" ? 0xffff : 0xffff_ffff);
      return (out) => out.askController({ kind, mtu }, { pause: true });
    },
  };
}

export const NEW_PACKET_STATEMENTS: Statements = {
  arp: newPacket("arp", "ip4"),
  nd_ns: newPacket("nd_ns", "ip6"),
  nd_na: newPacket("nd_na", "nd_ns"),
  nd_na_router: newPacket("nd_na_router", "nd_ns"),
  // The 2016 name of nd_na.
  na: newPacket("nd_na", "nd"),
  icmp4: newPacket("icmp", "ip4"),
  icmp6: newPacket("icmp", "ip6"),
  icmp4_error: newPacket("icmp4_error", "ip4"),
  icmp6_error: newPacket("icmp6_error", "ip6"),
  sctp_abort: newPacket("sctp_abort", "sctp"),
  reject: newPacket("reject"),
  tcp_reset: {
    prerequisite: "tcp",
    // The manuals' `tcp_reset;` has no block. It changes the packet in hand for the actions that follow.
    parse: (parser) =>
      parser.lexer.at(";")
        ? compose("tcp_reset_in_place", parser.rest())
        : compose("tcp_reset", parser.block("newPacket")),
  },
  "icmp4.frag_mtu": fragmentMtu("icmp4.frag_mtu"),
  "icmp6.frag_mtu": fragmentMtu("icmp6.frag_mtu"),
};
