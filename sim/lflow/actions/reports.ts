/** Actions that tell the controller of a packet, and leave the packet as it is. */
import { reg } from "../../../datapath/openflow/fields.ts";
import { isUuid } from "../../../topology/ovsdb/uuid.ts";
import { Register } from "../layout.ts";
import type { Lexer } from "../syntax/lexer.ts";
import { endpoint, keyword, namedArguments, parenthesized, portName, quoted, required } from "./arguments.ts";
import type { ActionParser, Encode, Statements } from "./declaration.ts";

const LONGEST_LOG_NAME = 63;

function parseLog(lexer: Lexer): Encode {
  const given: { name?: string; verdict?: string; severity: string; meter?: string } = { severity: "info" };
  namedArguments(lexer, {
    name() {
      const isTooLong = lexer.token.kind === "string" && lexer.token.text.length > LONGEST_LOG_NAME;
      if (isTooLong) throw lexer.expected(`a name of at most ${LONGEST_LOG_NAME} characters`);
      given.name = lexer.string("a name");
    },
    verdict: () => (given.verdict = keyword(lexer, "a verdict", ["allow", "drop", "reject", "pass", "deny"])),
    severity: () => (given.severity = keyword(lexer, "a severity", ["alert", "warning", "notice", "info", "debug"])),
    meter: () => (given.meter = lexer.string("a meter's name")),
  });
  const { name, severity, meter } = given;
  const verdict = given.verdict === "deny" ? "drop" : required(lexer, given.verdict, "verdict");
  return (out) => out.askController({ kind: "log", name, verdict, severity, pipeline: out.flow.pipeline }, { meter });
}

function parseEvent(lexer: Lexer): Encode {
  const details = new Map<string, string>();
  let meter: string | undefined;
  const detail = (key: string, what: string, check: (inner: Lexer) => unknown): void => {
    if (lexer.token.kind === "string") details.set(key, lexer.token.text);
    quoted(lexer, what, check);
  };
  lexer.expect("event");
  lexer.expect("=");
  const event = quoted(lexer, "an event", (inner) => keyword(inner, "an event", ["empty_lb_backends"] as const));
  lexer.accept(",");
  namedArguments(lexer, {
    vip: () => detail("vip", "an address", endpoint),
    protocol: () => detail("protocol", "a protocol", (inner) => keyword(inner, "a protocol", ["tcp", "udp", "sctp"])),
    load_balancer() {
      if (lexer.token.kind === "string" && !isUuid(lexer.token.text)) throw lexer.expected("a UUID");
      details.set("load_balancer", lexer.string("a UUID"));
    },
    meter: () => (meter = lexer.string("a meter's name") || undefined),
  });
  return (out) => out.askController({ kind: "trigger_event", event, details }, { meter });
}

/** IPFIX export is not simulated, and sampling changes no packet, so the arguments are only checked. */
function parseSample(parser: ActionParser): Encode {
  const { lexer } = parser;
  let probability: number | undefined;
  namedArguments(lexer, {
    probability: () => (probability = lexer.number("a probability", 1, 0xffff)),
    collector_set: () => lexer.number("a collector set", 0, 0xffff_ffff),
    obs_domain: () => lexer.number("an observation domain", 0, 0xff),
    obs_point() {
      const { token } = lexer;
      if (token.kind !== "integer" && token.text === "cookie") lexer.take();
      else if (token.kind === "name") parser.field(32);
      else lexer.number("$cookie or a number", 0, 0xffff_ffff);
    },
  });
  required(lexer, probability, "probability");
  return () => undefined;
}

function parseBindVirtualPort(parser: ActionParser): Encode {
  const name = portName(parser);
  parser.lexer.expect(",");
  const parent = parser.field("port").storage;
  return (out) => {
    const portKey = out.scope.portKey(name);
    if (portKey === undefined) return;
    out.withArguments([[parent, reg(Register.inport)]], () => out.askController({ kind: "bind_vport", portKey }));
  };
}

export const REPORT_STATEMENTS: Statements = {
  log: { parse: ({ lexer }) => parenthesized(lexer, () => parseLog(lexer)) },
  trigger_event: { parse: ({ lexer }) => parenthesized(lexer, () => parseEvent(lexer)) },
  sample: { parse: (parser) => parenthesized(parser.lexer, () => parseSample(parser)) },
  bind_vport: { parse: (parser) => parenthesized(parser.lexer, () => parseBindVirtualPort(parser)) },
  igmp: { parse: () => (out) => out.askController({ kind: "igmp" }) },
  handle_svc_check: {
    parse(parser) {
      const port = parenthesized(parser.lexer, () => parser.field("port")).storage;
      return (out) =>
        out.withArguments([[port, reg(Register.inport)]], () => out.askController({ kind: "handle_svc_check" }));
    },
  },
  handle_dhcpv6_reply: { parse: () => (out) => out.askController({ kind: "handle_dhcpv6_reply" }) },
  handle_bfd_msg: {
    parse({ lexer }) {
      if (lexer.accept("(")) lexer.expect(")");
      return (out) => out.askController({ kind: "handle_bfd_msg" });
    },
  },
};
