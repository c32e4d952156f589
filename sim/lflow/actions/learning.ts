/** Actions that remember a choice in the switch itself, with OpenFlow's `learn`. lookups.ts reads it back. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { LearnAction, LearnSpec } from "../../../datapath/openflow/action.ts";
import { type Field, type Subfield, subfield } from "../../../datapath/openflow/field.ts";
import { fields, reg, xxreg } from "../../../datapath/openflow/fields.ts";
import { DEFAULT_PRIORITY } from "../../../datapath/openflow/flow.ts";
import type { IpVersion } from "../../../datapath/packet/address.ts";
import { Flag } from "../layout.ts";
import type { Lexer } from "../syntax/lexer.ts";
import { type Endpoint, endpoint, keyword, namedArguments, parenthesized, quoted, required } from "./arguments.ts";
import type { Encode, Statements } from "./declaration.ts";
import { type Encoder, flag } from "./encoder.ts";

interface Header {
  /** The Ethernet type or IP protocol that announces it. */
  readonly number: bigint;
  readonly source: Field;
  readonly destination: Field;
}

const NETWORKS: Readonly<Record<IpVersion, Header>> = {
  4: { number: 0x800n, source: fields.ip_src, destination: fields.ip_dst },
  6: { number: 0x86ddn, source: fields.ipv6_src, destination: fields.ipv6_dst },
};

const TRANSPORTS = {
  tcp: { number: 6n, source: fields.tcp_src, destination: fields.tcp_dst },
  udp: { number: 17n, source: fields.udp_src, destination: fields.udp_dst },
  sctp: { number: 132n, source: fields.sctp_src, destination: fields.sctp_dst },
} as const;

const NEXT_HOP_TIMEOUTS = { idleTimeout: 20, hardTimeout: 30 };

function parseTransport(lexer: Lexer): Header {
  return TRANSPORTS[keyword(lexer, "a protocol", ["tcp", "udp", "sctp"])];
}

/** The learned flow requires of `field` a constant, or what this packet has in `from`. */
function match(field: Field, from: Field | bigint = field): LearnSpec {
  return { type: "match", from: typeof from === "bigint" ? from : subfield(from), to: subfield(field) };
}

function set(to: Subfield, value: bigint): LearnSpec {
  return { type: "load", from: value, to };
}

function learn(table: number, specs: readonly LearnSpec[]): LearnAction {
  const all = [match(fields.metadata), ...specs];
  return { type: "learn", table, priority: DEFAULT_PRIORITY, specs: all, deleteLearned: true };
}

function parseNextHop(lexer: Lexer): Encode {
  let network = NETWORKS[4];
  let given: Header | undefined;
  namedArguments(lexer, {
    ipv6: () => (network = NETWORKS[keyword(lexer, "a truth", ["true", "false"]) === "true" ? 6 : 4]),
    proto: () => (given = parseTransport(lexer)),
  });
  const transport = required<Header>(lexer, given, "proto");
  const connection = (pair: (header: Header) => LearnSpec[]): LearnSpec[] => [
    match(fields.eth_type, network.number),
    ...pair(network),
    match(fields.nw_proto, transport.number),
    ...pair(transport),
    set(flag(Flag.lookupEcmpNextHop), 1n),
  ];
  const forward = connection(({ source, destination }) => [match(source), match(destination)]);
  const reply = connection(({ source, destination }) => [match(source, destination), match(destination, source)]);
  return (out) => {
    const { ecmpNextHopMac, ecmpNextHop } = out.scope.layout;
    out.emit({ ...learn(ecmpNextHopMac, [match(fields.eth_src), ...forward]), ...NEXT_HOP_TIMEOUTS });
    out.emit({ ...learn(ecmpNextHop, reply), ...NEXT_HOP_TIMEOUTS });
  };
}

/** The client's later connections to the VIP find the backend and its port in registers. */
function affinitySpecs(vip: Endpoint, backend: Endpoint, transport: Header | undefined, out: Encoder): LearnSpec[] {
  const isConsolidated = out.flow.dialect?.hasConsolidatedRegisters;
  const ipv6 = xxreg(isConsolidated || !out.scope.isSwitch ? 1 : 0);
  const network = NETWORKS[vip.address.version];
  const specs = [
    match(fields.eth_type, network.number),
    match(network.source),
    match(network.destination, vip.address.value),
  ];
  if (transport && vip.port) {
    specs.push(match(fields.nw_proto, transport.number), match(transport.destination, BigInt(vip.port)));
  }
  specs.push(set(flag(Flag.useAffinity), 1n));
  specs.push(set(subfield(vip.address.version === 4 ? reg(4) : ipv6), backend.address.value));
  if (backend.port) specs.push(set(subfield(reg(isConsolidated ? 2 : 8), 0, 16), BigInt(backend.port)));
  return specs;
}

function parseAffinity(lexer: Lexer): Encode {
  const { offset } = lexer.token;
  const given: { vip?: Endpoint; backend?: Endpoint; transport?: Header; timeout?: number } = {};
  namedArguments(lexer, {
    vip: () => (given.vip = quoted(lexer, "an address", endpoint)),
    backend: () => (given.backend = quoted(lexer, "an address", endpoint)),
    proto: () => (given.transport = parseTransport(lexer)),
    timeout: () => (given.timeout = lexer.number("seconds", 0, 0xffff)),
  });
  const vip = required(lexer, given.vip, "vip");
  const backend = required(lexer, given.backend, "backend");
  const idleTimeout = required(lexer, given.timeout, "timeout");
  if (vip.address.version !== backend.address.version) {
    throw new InputError("the VIP and the backend must be of one IP version", { offset });
  }
  const transport = vip.port ? required(lexer, given.transport, "proto") : undefined;
  return (out) =>
    out.emit({ ...learn(out.scope.layout.checkAffinity, affinitySpecs(vip, backend, transport, out)), idleTimeout });
}

export const LEARNING_STATEMENTS: Statements = {
  commit_ecmp_nh: { parse: ({ lexer }) => parenthesized(lexer, () => parseNextHop(lexer)) },
  commit_lb_aff: { parse: ({ lexer }) => parenthesized(lexer, () => parseAffinity(lexer)) },
};
