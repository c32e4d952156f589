/** Why a match does not hold for a packet: each of its terms, judged alone, with what the packet has instead. */
import { InputError } from "../../../datapath/base/errors.ts";
import { readSubfield, subfield } from "../../../datapath/openflow/field.ts";
import { fieldNames } from "../../../datapath/openflow/fields.ts";
import { formatMatch } from "../../../datapath/openflow/format-match.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { formatValue } from "../../../datapath/openflow/values.ts";
import { ones } from "../../../datapath/packet/address.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import { evaluateMatch } from "../../lflow/match/evaluate.ts";
import type { Comparison, Expression } from "../../lflow/match/expression.ts";
import { parseMatch } from "../../lflow/match/parse.ts";
import type { MatchScope } from "../../lflow/scope.ts";
import { Lexer } from "../../lflow/syntax/lexer.ts";

export interface Term {
  readonly text: string;
  readonly holds: boolean;
  /** Of a term that fails. */
  readonly because?: string | undefined;
}

/** A packet at a lookup. */
export interface Subject extends MatchScope {
  readonly key: Key;
  readonly chassis: string;
  portName(portKey: number): string | undefined;
}

const PROTOCOLS = ["arp", "rarp", "tcp", "udp", "sctp", "icmp4", "icmp6", "igmp", "ip4", "ip6"];
const MAX_NAMED_MEMBERS = 6;

/** The terms that must all hold. A match that OVN cannot use is one term, which fails. */
export function judgeMatch(match: string, subject: Subject): Term[] {
  try {
    parseMatch(match);
    return conjuncts(match).map((text) => {
      const holds = evaluateMatch(text, subject.key, subject);
      return { text, holds, because: holds ? undefined : [...new Set(facts(text, subject))].join("; ") };
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [{ text: match, holds: false, because: `OVN skips this match: ${error.message}` }];
  }
}

/** Splits at each operator outside parentheses, after taking off those around the whole. */
function split(match: string, operator: "&&" | "||"): string[] {
  const lexer = new Lexer(match);
  const parts: string[] = [];
  const opening = lexer.at("(") ? lexer.token.offset : undefined;
  let [start, depth] = [0, 0];
  let isFirstGroup = opening !== undefined;
  while (!lexer.atEnd()) {
    const [isOperator, isClosing] = [lexer.at(operator), lexer.at(")")];
    depth += lexer.at("(") ? 1 : isClosing ? -1 : 0;
    const { offset } = lexer.take();
    if (depth > 0) continue;
    if (isFirstGroup && lexer.atEnd()) return split(match.slice((opening ?? 0) + 1, offset), operator);
    isFirstGroup = false;
    if (!isOperator) continue;
    parts.push(match.slice(start, offset));
    start = offset + operator.length;
  }
  return [...parts, match.slice(start)].map((part) => part.trim());
}

function conjuncts(match: string): string[] {
  const parts = split(match, "&&");
  return parts.length === 1 ? parts : parts.flatMap(conjuncts);
}

/** What is true of the packet that makes this match fail. */
function facts(match: string, subject: Subject): string[] {
  const terms = conjuncts(match);
  const parts = terms.length > 1 ? terms : split(match, "||");
  if (parts.length === 1) return factsOf(parseMatch(match).expression, subject);
  return parts.flatMap((part) => (evaluateMatch(part, subject.key, subject) ? [] : facts(part, subject)));
}

function factsOf(expression: Expression, subject: Subject): string[] {
  switch (expression.kind) {
    case "literal":
      return ["it is never true"];
    case "resident":
      return [`${expression.port} is ${expression.negated ? "" : "not "}on ${subject.chassis}`];
    case "comparison":
      return comparisonFacts(expression, subject);
    case "predicate": {
      const { name, expansion } = expression.symbol;
      if (expression.negated) return [`the packet is ${name}`];
      return [...PROTOCOLS, "ip", "icmp"].includes(name) ? [kindOf(name, subject)] : facts(expansion, subject);
    }
    default:
      return expression.operands.flatMap((operand) => factsOf(operand, subject));
  }
}

function kindOf(wanted: string, subject: Subject): string {
  const { key } = subject;
  const isWantedNetwork = /^(?:ip|r?arp)/.test(wanted);
  const candidates = isWantedNetwork ? ["arp", "rarp", "ip4", "ip6"] : PROTOCOLS;
  const actual = candidates.find((protocol) => evaluateMatch(protocol, key, subject));
  return `the packet is ${actual ?? `of type 0x${key[Word.ethType].toString(16)}`}, not ${wanted}`;
}

function comparisonFacts({ field, constants }: Comparison, subject: Subject): string[] {
  const { symbol, storage } = field;
  const { prerequisite } = symbol;
  if (prerequisite && !evaluateMatch(prerequisite, subject.key, subject)) {
    return prerequisite === "ct.trk" ? ["the packet has not been through conntrack"] : facts(prerequisite, subject);
  }
  const sets = constants.flatMap((constant) => {
    if (constant.kind === "addressSet") return membersOf(`$${constant.text}`, subject.addressSet(constant.text));
    return constant.kind === "portGroup" ? membersOf(`@${constant.text}`, subject.portGroup(constant.text)) : [];
  });
  const value = readSubfield(subject.key, storage);
  if (symbol.kind === "port") return [`${symbol.name} is ${subject.portName(Number(value)) ?? "not set"}`, ...sets];
  const low = storage.offset - symbol.storage.offset;
  const isRegister = /reg\d/.test(symbol.name);
  if (isRegister && storage.bits < symbol.storage.bits) {
    return [`${symbol.name}[${storage.bits === 1 ? low : `${low}..${low + storage.bits - 1}`}] is ${value}`];
  }
  const whole = readSubfield(subject.key, symbol.storage);
  const isWholeField = symbol.storage.bits === storage.field.bits;
  const shown = isWholeField ? formatValue(storage.field, { value: whole, mask: ones(storage.field.bits) }, {}) : whole;
  return [`${symbol.name} is ${shown}`, ...sets];
}

function membersOf(name: string, members: readonly string[] = []): string {
  if (members.length === 0) return `${name} is empty`;
  const rest = members.length - MAX_NAMED_MEMBERS;
  return `${name} holds ${members.slice(0, MAX_NAMED_MEMBERS).join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`;
}

/** The same for an OpenFlow match, a term for each field as it is printed. */
export function judgeOpenflowMatch(match: Match, key: Key): Term[] {
  const fields = [...new Set(fieldNames().values())].filter(({ name }) => !/^(?:x+reg|tun_metadata)/.test(name));
  const protocol = [Word.ethType, Word.ipProto, Word.ctState].reduce(
    (base, word) => base.withWord(word, match.valueAt(word), match.maskAt(word)),
    Match.all,
  );
  const implied = formatMatch(protocol).split(",");
  const faults = new Map<string, string>();
  for (const field of fields) {
    const required = match.get(field);
    const value = readSubfield(key, subfield(field));
    if (!required || (value & required.mask) === required.value) continue;
    const printed = formatMatch(protocol.with(field, required.value, required.mask)).split(",");
    const isProtocol = [Word.ethType, Word.ipProto, Word.ctState].includes(field.word);
    const isOwn = (text: string): boolean =>
      isProtocol ? text.startsWith("ct_state") === (field.word === Word.ctState) : !implied.includes(text);
    for (const text of printed.filter(isOwn)) {
      const name = /^(\w+)=/.exec(text)?.[1];
      const isNamed = name === undefined || fieldNames().get(name)?.format === field.format;
      const actual = formatValue(field, { value, mask: ones(field.bits) }, {});
      if (isNamed && !faults.has(text)) faults.set(text, `${name ?? field.name} is ${actual}`);
    }
  }
  const terms = formatMatch(match)
    .split(",")
    .filter(Boolean)
    .map((text): Term => ({ text, holds: !faults.has(text), because: faults.get(text) }));
  if (match.matches(key) || terms.some(({ holds }) => !holds)) return terms;
  return [{ text: formatMatch(match), holds: false, because: "the packet's fields differ" }];
}
