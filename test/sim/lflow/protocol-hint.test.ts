import { expect, test } from "vitest";
import { InputError } from "../../../datapath/base/errors.ts";
import { Random } from "../../../datapath/base/random.ts";
import { newKey, Word } from "../../../datapath/packet/key.ts";
import { compileMatch } from "../../../sim/lflow/match/compile-match.ts";
import { acceptedProtocols, ALL_PROTOCOLS, needsIpProtocol, protocolOf } from "../../../sim/lflow/protocol-hint.ts";
import { EMPTY_SCOPE } from "../../../sim/lflow/scope.ts";
import { symbols } from "../../../sim/lflow/syntax/symbols.ts";
import { pick } from "../../support/frames.ts";

const NAMES = [...symbols().keys()];
const HEADERS = NAMES.filter((name) => !/^(?:x*reg|ct|flags)/.test(name));
const FORMS = ["X", "X", "!X", "X == 0", "X == 1", "X != 0", "X == $empty", "X != $empty", "0 == X", "X > 0", "X[0]"];
const SCOPE = { ...EMPTY_SCOPE, addressSet: () => [], portKey: () => 1 };
const KEYS = [0x800, 0x86dd, 0x806, 0x8035, 0x1234].flatMap((type) =>
  [0, 1, 2, 6, 17, 58, 132].map((protocol) =>
    Object.assign(newKey(), { [Word.ethType]: type, [Word.ipProto]: protocol }),
  ),
);

function compiled(text: string) {
  try {
    return compileMatch(text, SCOPE);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const CONDITIONS = HEADERS.flatMap((name) => FORMS.map((form) => form.replace("X", name))).filter(compiled);

function randomMatch(random: Random, depth: number): string {
  const operands = Array.from({ length: 1 + random.below(3) }, () =>
    depth > 0 && random.below(3) === 0
      ? `${pick(random, ["", "", "!"])}(${randomMatch(random, depth - 1)})`
      : pick(random, random.below(8) === 0 ? ['inport == "a && (tcp"', "1", "/* && arp */ ip"] : CONDITIONS),
  );
  return operands.join(pick(random, [" && ", " || ", "&&"]));
}

test("a match compiles to no flow for a protocol that it is said to leave out", () => {
  const random = new Random(1);
  let checked = 0;
  for (const text of [...CONDITIONS, ...Array.from({ length: 3000 }, () => randomMatch(random, 2))]) {
    const accepted = acceptedProtocols(text);
    const result = accepted === ALL_PROTOCOLS ? undefined : compiled(text);
    if (!result) continue;
    const matches = [...result.plain, ...result.conjunctions.map(({ base }) => base)];
    const admits = (key) => (match) =>
      [Word.ethType, Word.ipProto].every((word) => (key[word] & match.maskAt(word)) === match.valueAt(word));
    const leaked = KEYS.filter((key) => !(protocolOf(key) & accepted) && matches.some(admits(key)));
    expect(leaked, text).toEqual([]);
    checked++;
  }
  expect(checked).toBeGreaterThan(500);
});

test("the IP protocol matters only beside flows of the packet's own IP version", () => {
  const udp = protocolOf(Object.assign(newKey(), { [Word.ethType]: 0x800, [Word.ipProto]: 17 }));
  const needs = (text: string) => needsIpProtocol(udp, acceptedProtocols(text));
  expect(["tcp.dst == 80", "icmp4", "nd || arp", "ip6 && tcp"].map(needs)).toEqual([true, true, false, false]);
});
