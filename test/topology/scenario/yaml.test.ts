import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { InputError } from "../../../datapath/base/errors.ts";
import { readFully } from "../../../topology/scenario/yaml/full-reader.ts";
import type { Node } from "../../../topology/scenario/yaml/node.ts";
import { readQuickly } from "../../../topology/scenario/yaml/quick-reader.ts";
import { refusal } from "./support.ts";

const SAMPLE = `---
# A comment
name: It's "plain", a:b #c
chassis:
  hv1: {}
  hv2:
  "hv 3": {ip: fd00::3, encap: [stt, 'it''s'], none: ~}
nbctl: |
  ls-add a # kept

    lsp-add a "b"
kept: |-  # no final newline
    x
steps:
- ping: { from: a, to: "b\\"\\\\" }
  expect:
    {
      via: [a, b,],  # why
    }
-   - -1
    - ::1
-
  wait: 3s
`;

/** Whether the quick reader took the text. If it did, it must have read it as the full reader does. */
function readersAgree(text: string): boolean {
  let quick;
  try {
    quick = readQuickly(text, "f");
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    expect(() => readFully(text, "f")).toThrow(InputError);
    return true;
  }
  if (quick) expect(quick).toEqual(readFully(text, "f"));
  return quick !== undefined;
}

function plain(node: Node): unknown {
  if (node.kind === "mapping")
    return Object.fromEntries([...node.entries].map(([key, { value }]) => [key, plain(value)]));
  return node.kind === "sequence" ? node.items.map(plain) : node.kind === "scalar" ? node.text : null;
}

const PIECES = [
  "a",
  "1",
  " ",
  "  ",
  "\n",
  "\n  ",
  ": ",
  "- ",
  " #",
  "null",
  "é",
  "\u00a0",
  "\u2028",
  "---",
  "<<",
  ..."-:,[]{}#&*!|>'\"\\%@?~.\t".split(""),
];
const piece = fc.constantFrom(...PIECES);

describe("the quick reader", () => {
  test("takes the usual forms", () => {
    expect(readersAgree(SAMPLE)).toBe(true);
  });

  test("agrees with the full reader on generated documents", () => {
    const word = fc.oneof(
      { weight: 6, arbitrary: fc.stringMatching(/^[a-c][a-c0-9:./ ]{0,5}$/) },
      fc.string({ unit: piece, maxLength: 4 }),
    );
    const { tree } = fc.letrec((tie) => ({
      tree: fc.dictionary(word, tie("value"), { maxKeys: 3 }),
      value: fc.oneof({ maxDepth: 3 }, word, fc.constant(null), fc.array(tie("value"), { maxLength: 3 }), tie("tree")),
    }));
    const style = fc.record({
      collectionStyle: fc.constantFrom("any", "flow"),
      indentSeq: fc.boolean(),
      indent: fc.integer({ min: 1, max: 4 }),
      singleQuote: fc.boolean(),
    });
    const samples = fc.sample(fc.tuple(tree, style), { seed: 1, numRuns: 1000 });
    const taken = samples.filter(([value, options]) => readersAgree(stringify(value, options)));
    expect(taken.length).toBeGreaterThan(500);
  });

  test("agrees with the full reader on damaged documents", () => {
    const edit = fc.tuple(fc.nat(SAMPLE.length), fc.nat(3), fc.string({ unit: piece, maxLength: 2 }));
    const samples = fc.sample(fc.array(fc.noBias(edit), { minLength: 1, maxLength: 3 }), { seed: 1, numRuns: 3000 });
    const texts = samples.map((edits) =>
      edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), SAMPLE),
    );
    expect(texts.filter(readersAgree).length).toBeGreaterThan(300);
  });

  test("gives up on an unclosed quote without backtracking", () => {
    expect(readQuickly(`a: "${"x\\\\".repeat(900)}${"y".repeat(100_000)}\n`, "f")).toBeUndefined();
  });
});

describe("the full reader", () => {
  const refuse = (text: string) => refusal(() => readFully(text, "f"));

  test("keeps what looks like numbers as text", () => {
    const text = "a: [0800, 1e10, 0x10, 12:34:56:00:00:01, no, 000000000000]";
    expect(plain(readFully(text, "f"))).toEqual({
      a: ["0800", "1e10", "0x10", "12:34:56:00:00:01", "no", "000000000000"],
    });
  });

  test("follows anchors and merge keys", () => {
    const tree = readFully("a: &vm {x: 1, y: 2}\nb: {y: 3, <<: *vm}\nc: *vm\n", "f");
    expect(plain(tree)).toEqual({ a: { x: "1", y: "2" }, b: { x: "1", y: "3" }, c: { x: "1", y: "2" } });
  });

  test.each([
    ["a: 1\nb: 2\na: 3\n", 'f:3:1: the key "a" appears twice | The first is on line 1.'],
    ["a:\n\tb: 1\n", "f:2:1: not valid YAML: Tabs are not allowed as indentation | Indent with spaces."],
    ["match: !ip4 && tcp\n", "single quotes"],
    ["match: !ip4\n", "f:1:8: YAML reads !ip4 as a tag"],
    ["a: 1\n---\nb: 2\n", "f:2:1: a second YAML document starts here"],
    ["a: &a [*a]\n", "f:1:8: no anchor &a is complete before here"],
    ["? [a]\n: b\n", "f:1:3: a key must be text"],
    [`a: ${"[".repeat(1_000_000)}`, "nested more than 64 levels deep"],
    ["- ".repeat(100_000), "nested more than 64 levels deep"],
  ])("refuses bad input %#", (text, message) => {
    expect(refuse(text)).toContain(message);
    expect(() => readersAgree(text)).not.toThrow();
  });

  test("refuses an alias bomb", () => {
    const levels = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]`);
    expect(refuse(`a0: &a0 x\n${levels.join("\n")}\n`)).toContain("aliases repeat more than 1000000 values");
  });
});
