/** A packet described in the match language, as `ovn-trace` takes it. */
import { InputError } from "../../datapath/base/errors.ts";
import { type Key, newKey } from "../../datapath/packet/key.ts";
import { compileMatch } from "./match/compile-match.ts";
import type { Expression } from "./match/expression.ts";
import { parseMatch } from "./match/parse.ts";
import { EMPTY_SCOPE, type MatchScope } from "./scope.ts";

interface Microflow {
  /** Fields that the text leaves open are zero, and so are the ports' registers. */
  readonly key: Key;
  readonly inport: string | undefined;
  readonly outport: string | undefined;
  /** The fields that the text sets, itself or through a predicate, by their names in the match language. */
  readonly given: ReadonlySet<string>;
}

function collect(expression: Expression, given: Set<string>, ports: Map<string, string>): void {
  if ("operands" in expression) for (const operand of expression.operands) collect(operand, given, ports);
  if (expression.kind === "predicate") collect(parseMatch(expression.symbol.expansion).expression, given, ports);
  if (expression.kind !== "comparison") return;
  const { name, prerequisite } = expression.field.symbol;
  given.add(name === "eth.mcast" ? "eth.dst" : name);
  if (prerequisite) collect(parseMatch(prerequisite).expression, given, ports);
  for (const constant of expression.constants) {
    if (constant.kind !== "string") continue;
    if ((ports.get(name) ?? constant.text) !== constant.text) {
      throw new InputError(`a packet has only one ${name}`, { offset: constant.offset });
    }
    ports.set(name, constant.text);
  }
}

/** `sets` resolves address sets. Port names are returned as they are, for the caller to look up. */
export function parseMicroflow(text: string, sets: Pick<MatchScope, "addressSet"> = EMPTY_SCOPE): Microflow {
  const given = new Set<string>();
  const ports = new Map<string, string>();
  collect(parseMatch(text).expression, given, ports);
  const scope = { ...EMPTY_SCOPE, portKey: () => 0, addressSet: (name: string) => sets.addressSet(name) };
  const { plain, conjunctions } = compileMatch(text, scope);
  if (plain.length + conjunctions.length === 0) {
    throw new InputError("no packet fits this description, because its conditions contradict each other");
  }
  if (plain.length > 1 || conjunctions.length > 0) {
    throw new InputError("more than one kind of packet fits this description", {
      hint: "Say ip4 or ip6, and give each field one value, joined by &&.",
    });
  }
  const key = newKey();
  const { terms } = plain[0];
  for (let index = 0; index < terms.length; index += 3) key[terms[index]] = terms[index + 2];
  return { key, inport: ports.get("inport"), outport: ports.get("outport"), given };
}
