import { expect, test } from "vitest";
import { InputError } from "../../../datapath/base/errors.ts";
import { Random } from "../../../datapath/base/random.ts";
import { Wildcards } from "../../../datapath/classifier/wildcards.ts";
import { newKey } from "../../../datapath/packet/key.ts";
import { guardOf, passes } from "../../../sim/lflow/guard.ts";
import { compileMatch } from "../../../sim/lflow/match/compile-match.ts";
import { EMPTY_SCOPE } from "../../../sim/lflow/scope.ts";
import { symbols } from "../../../sim/lflow/syntax/symbols.ts";
import { pick } from "../../support/frames.ts";

const FORMS = ["X", "X", "!X", "X == 0", "X == 1", "X != 0", "X == {1, 2}", "X != $empty", "0 == X", "X > 0", "X[0]"];
const ODDITIES = ['inport == "a && (tcp"', "1", "0", "/* && arp */ ip", "(ip4) && (tcp)", "(arp) || (ip6)", "((udp))"];
const SCOPE = { ...EMPTY_SCOPE, addressSet: () => [], portKey: () => 1 };

/** A packet that the text accepts matches one of these. */
function matchesOf(text: string) {
  try {
    const { plain, conjunctions } = compileMatch(text, SCOPE);
    const met = conjunctions.map(({ base, dimensions }) => [base, ...dimensions.map(([first]) => first)]);
    return [...plain.map((match) => [match]), ...met];
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const CONDITIONS = [...symbols().keys()]
  .flatMap((name) => FORMS.map((form) => form.replace("X", name)))
  .filter(matchesOf);

function randomMatch(random: Random, depth: number): string {
  const operands = Array.from({ length: 1 + random.below(3) }, () =>
    depth > 0 && random.below(3) === 0
      ? `${pick(random, ["", "", "!"])}(${randomMatch(random, depth - 1)})`
      : pick(random, random.below(8) === 0 ? ODDITIES : CONDITIONS),
  );
  return operands.join(pick(random, [" && ", " && ", " || ", "&&"]));
}

function randomKey(random: Random) {
  return newKey().map(() => pick(random, [0, 1, -1, random.below(2 ** 31)]));
}

function keyMatching(random: Random, matches) {
  const key = randomKey(random);
  for (const { terms } of matches) {
    for (let at = 0; at < terms.length; at += 3) key[terms[at]] = (key[terms[at]] & ~terms[at + 1]) | terms[at + 2];
  }
  return matches.every((match) => match.matches(key)) ? key : undefined;
}

test("a packet that a match's flows accept passes its guard", () => {
  const random = new Random(1);
  let checked = 0;
  for (const text of [...CONDITIONS, ...Array.from({ length: 3000 }, () => randomMatch(random, 2))]) {
    const keys = (matchesOf(text) ?? []).slice(0, 8).flatMap((matches) => keyMatching(random, matches) ?? []);
    for (const key of keys) if (!passes(guardOf(text), key, undefined)) expect.fail(text);
    checked += keys.length;
  }
  expect(checked).toBeGreaterThan(5000);
});

test("a guard that turns a packet away does so to every packet with the same examined bits", () => {
  const random = new Random(2);
  let refusals = 0;
  for (let count = 0; count < 2000; count++) {
    const text = randomMatch(random, 1);
    const [key, wildcards] = [randomKey(random), new Wildcards()];
    if (passes(guardOf(text), key, wildcards)) continue;
    refusals++;
    for (const matches of (matchesOf(text) ?? []).slice(0, 8)) {
      const other = keyMatching(random, matches) ?? randomKey(random);
      const like = other.map((word, at) => (word & ~wildcards.examined[at]) | (key[at] & wildcards.examined[at]));
      if (passes(guardOf(text), like, undefined)) expect.fail(text);
    }
  }
  expect(refusals).toBeGreaterThan(500);
});

test.each(["ip4 && (tcp", "tcp) && (udp", "no.such.field == 1", "tcp.dst == ^port"])(
  "%s is left to the compiler",
  (text) => {
    const key = keyMatching(new Random(3), matchesOf("ip4 && icmp4")![0])!;
    expect(passes(guardOf(text), key, undefined)).toBe(true);
  },
);
