import { expect, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { requiredAddress } from "../../sim/controller/flows/address-index.ts";
import { compileMatch } from "../../sim/lflow/match/compile-match.ts";
import { EMPTY_SCOPE } from "../../sim/lflow/scope.ts";
import { pick } from "../support/frames.ts";

const TERMS = [
  ...["ip4.dst", "ip4.src", "arp.tpa", "reg0"].flatMap((field) =>
    ["== 10.0.0.1", "== 200.1.0.0/16", "== {10.0.0.1, 10.0.0.2}", "== 10.0.0.0/255.0.0.0", "== 0", "!= 10.0.0.1"].map(
      (test) => `${field} ${test}`,
    ),
  ),
  ...["fd00::1", "fd00:1::/32", "fd00:0:0:80::/57", "{fd00::1, ff02::1:ff00:1}"].map((text) => `ip6.dst == ${text}`),
  ...["nd.target == fe80::1", "eth.dst == 0a:00:80:00:00:01", "xxreg0 == fd00::1", "reg0[3]", "tcp", "ip", "1"],
  "/* && ip4.dst == 10.9.9.9 && */ udp",
];

function randomMatch(random: Random, depth: number): string {
  const operands = Array.from({ length: 1 + random.below(3) }, () =>
    depth > 0 && random.below(4) === 0 ? `(${randomMatch(random, depth - 1)})` : pick(random, TERMS),
  );
  return operands.join(pick(random, [" && ", " && ", " || "]));
}

test("every flow that a match compiles to has the address that it is said to require", () => {
  const random = new Random(1);
  let checked = 0;
  for (let round = 0; round < 3000; round++) {
    const text = randomMatch(random, 2);
    const hint = requiredAddress(text);
    if (!hint) continue;
    const { plain, conjunctions } = compileMatch(text, EMPTY_SCOPE);
    const holds = (match) =>
      (match.maskAt(hint.word) & hint.mask) === hint.mask && hint.values.includes(match.valueAt(hint.word) & hint.mask);
    expect(plain.every(holds), text).toBe(true);
    for (const { dimensions } of conjunctions)
      expect(
        dimensions.some((each) => each.every(holds)),
        text,
      ).toBe(true);
    checked += plain.length;
  }
  expect(checked).toBeGreaterThan(300);
});

test("a term inside a port's name is no term", () => {
  expect(requiredAddress('inport == "a && ip4.dst == 10.0.0.1 && b"')).toBeUndefined();
});
