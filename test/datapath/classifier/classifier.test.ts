import fc from "fast-check";
import { expect, test } from "vitest";
import { Classifier } from "../../../datapath/classifier/classifier.ts";
import { compareRules, Rule } from "../../../datapath/classifier/rule.ts";
import { Wildcards } from "../../../datapath/classifier/wildcards.ts";
import type { Action } from "../../../datapath/openflow/action.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { parseFlow } from "../../../datapath/openflow/parse-flow.ts";
import { parseMatch } from "../../../datapath/openflow/parse-match.ts";
import { keyOf } from "../../../datapath/openflow/prerequisites.ts";
import { type Key, newKey, Word } from "../../../datapath/packet/key.ts";

/** The reference: every rule in order of precedence, with no subtables or chains. */
function scan(rules: readonly Rule[], key: Key): Rule | undefined {
  const matching = (key: Key) => rules.filter((rule) => rule.flow.match.matches(key)).sort(compareRules);
  const matched = matching(key);
  const ordinary = matched.find((rule) => !rule.isClause);
  for (const { priority } of matched.filter((rule) => rule.priority > (ordinary?.priority ?? -1))) {
    const clauses = matched
      .filter((rule) => rule.priority === priority)
      .flatMap((rule) => rule.flow.actions.filter((action) => action.type === "conjunction"));
    const found = clauses
      .filter(({ id }) => new Set(clauses.filter((other) => other.id === id).map(({ clause }) => clause)).size === 2)
      .flatMap(({ id }) => {
        const all = matching(key.with(Word.conjId, id));
        const isHidden = (rule: Rule) => all.find((other) => other.flow.match.equals(rule.flow.match))?.isClause;
        return all.filter((rule) => !isHidden(rule));
      });
    if (found.length > 0) return found.sort(compareRules)[0];
  }
  return ordinary;
}

const WORDS = [Word.reg0, Word.ethType, Word.ipSrc, Word.tpDst];
const value = fc.constantFrom(0, 1, 2, 3, 7, 0x100, -1, 1 << 31, 0x7fff_ffff);
const term = fc.tuple(fc.constantFrom(...WORDS), value, fc.constantFrom(-1, -1, 1, 3, ~0xff, 1 << 31));
const clause = fc.record({
  type: fc.constant("conjunction" as const),
  id: fc.integer({ min: 1, max: 2 }),
  clause: fc.integer({ min: 1, max: 2 }),
  clauses: fc.constant(2),
});
const flow = fc.record({
  terms: fc.array(term, { maxLength: 2 }),
  priority: fc.nat(3),
  kind: fc.oneof(fc.array(clause, { minLength: 1, maxLength: 2 }), fc.nat(2)),
});
const key = fc.array(value, { minLength: WORDS.length, maxLength: WORDS.length }).map((values) => {
  const made = newKey();
  WORDS.forEach((word, index) => (made[word] = values[index]));
  return made;
});
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ flow }) },
  { weight: 1, arbitrary: fc.record({ remove: fc.nat() }) },
  { weight: 3, arbitrary: fc.record({ key, other: key }) },
);

test("agrees with a linear scan, and the bits that it examined decide the answer", () => {
  let conjunctions = 0;
  fc.assert(
    fc.property(fc.array(step, { maxLength: 120, size: "max" }), (steps) => {
      const classifier = new Classifier<Rule>();
      const rules: Rule[] = [];
      for (const [index, step] of steps.entries()) {
        if ("flow" in step) {
          const { terms, priority, kind } = step.flow;
          let match = terms.reduce((match, [word, value, mask]) => match.withWord(word, value, mask), Match.all);
          if (typeof kind === "number" && kind > 0) match = match.withWord(Word.conjId, kind);
          const actions: Action[] = typeof kind === "number" ? [{ type: "output", port: 1 }] : kind;
          rules.push(new Rule({ table: 0, priority, match, actions, cookie: BigInt(index) }));
          classifier.insert(rules[rules.length - 1]);
        } else if ("remove" in step) {
          if (rules.length > 0) classifier.remove(rules.splice(step.remove % rules.length, 1)[0]);
        } else {
          const wildcards = new Wildcards();
          const found = classifier.lookup(step.key, wildcards);
          const { examined } = wildcards;
          const alike = step.other.map((bits, word) => (bits & ~examined[word]) | (step.key[word] & examined[word]));
          expect(found).toBe(scan(rules, step.key));
          expect(found).toBe(scan(rules, alike));
          if (found?.flow.match.maskAt(Word.conjId)) conjunctions++;
        }
      }
      expect(new Set(classifier.rules())).toEqual(new Set(rules));
    }),
    { seed: 1, numRuns: 400 },
  );
  expect(conjunctions).toBeGreaterThan(100);
});

function classifierOf(flows: readonly string[]): Classifier<Rule> {
  const classifier = new Classifier<Rule>();
  for (const text of flows) classifier.insert(new Rule(parseFlow(text)));
  return classifier;
}

function examined(flows: readonly string[], packet: string): Key {
  const wildcards = new Wildcards();
  classifierOf(flows).lookup(keyOf(parseMatch(packet)), wildcards);
  return wildcards.examined;
}

test("a large subtable finds every rule while others are removed around it", () => {
  const classifier = new Classifier<Rule>();
  const rules = Array.from({ length: 3000 }, (_, index) => new Rule(parseFlow(`reg0=${index},actions=1`)));
  for (const rule of rules) classifier.insert(rule);
  for (const rule of rules.filter((_, index) => index % 3 > 0)) classifier.remove(rule);
  const found = rules.map((rule) => classifier.lookup(keyOf(rule.flow.match)) === rule);
  expect(found).toEqual(rules.map((_, index) => index % 3 === 0));
});

test("a miss in an early word leaves the later ones unexamined", () => {
  const bits = examined(["tcp,metadata=1,tp_src=80,actions=1"], "tcp,metadata=2,tp_src=80");
  expect([bits[Word.metadata + 1], bits[Word.ethType], bits[Word.tpSrc]]).toEqual([-1, 0, 0]);
});

test("a miss on an address examines only the prefix that rules the flows out", () => {
  const bits = examined(["ip,nw_dst=10.1.2.3,actions=1", "ip,nw_dst=192.168.0.1,actions=1"], "ip,nw_dst=10.129.0.1");
  expect(bits[Word.ipDst] >>> 0).toBe(0xff80_0000);
});

test("the order of insertion does not settle a tie in priority", () => {
  const flows = ["reg0=1,actions=1", "reg1=1,actions=2", "cookie=1,reg0=1,actions=3", "reg1=1,actions=drop"];
  const winner = (order: string[]) => classifierOf(order).lookup(keyOf(parseMatch("reg0=1,reg1=1")))?.flow.actions;
  expect(winner(flows)).toEqual([{ type: "output", port: 1 }]);
  expect(winner(flows.toReversed())).toEqual(winner(flows));
});
