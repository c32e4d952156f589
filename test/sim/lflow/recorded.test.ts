/** recorded-flows.jsonl holds what ovn-controller 23.03 made of each logical flow, in table 3 of the switch of scope.ts. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError } from "../../../datapath/base/errors.ts";
import { Random } from "../../../datapath/base/random.ts";
import type { Flow } from "../../../datapath/openflow/flow.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { parseFlow } from "../../../datapath/openflow/parse-flow.ts";
import { parseGroup } from "../../../datapath/openflow/parse-group.ts";
import { type Key, newKey, Word } from "../../../datapath/packet/key.ts";
import { tableLayout } from "../../../sim/lflow/layout.ts";
import { accepts, compile } from "./scope.ts";

const recorded = readFileSync(new URL("recorded-flows.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const layout = { ...tableLayout(), remoteOutput: 37, egress: 42 };

/** The same bits have several names, such as reg0 and xxreg0[96..127]. This gives each one spelling. */
function canonical(value: unknown): unknown {
  const text = JSON.stringify(value, (name, item) => {
    if (typeof item === "bigint") return `${item}`;
    if (name === "userdata") return item[3];
    if (name === "request" || item === false) return undefined;
    if (item?.type === "set_field") return Match.all.with(item.field, item.value, item.mask).id;
    if (!item?.field) return item;
    return `${(item.field.word + item.field.words) * 32 - item.field.shift - item.offset}/${item.bits}`;
  });
  return JSON.parse(text ?? "null");
}

/** Packets that fit some flow, and packets one bit away from those. */
function* samples(flows: readonly Flow[]) {
  const random = new Random(1);
  for (let count = 0; count < 100 && flows.length > 0; count++) {
    const key = newKey().map(() => random.uint32());
    const chosen = [0, 1, 2].map(() => flows[random.below(flows.length)].match.terms);
    for (const terms of chosen) {
      for (let at = 0; at < terms.length; at += 3) key[terms[at]] = (key[terms[at]] & ~terms[at + 1]) | terms[at + 2];
    }
    key[Word.conjId] = 0;
    yield key;
    const word = chosen[2][3 * random.below(chosen[2].length / 3)];
    if (word !== Word.conjId) yield key.with(word, key[word] ^ (1 << random.below(count % 2 ? 8 : 32)));
  }
}

/** No frame gives a protocol or an ARP opcode of more than 8 bits, or is a later fragment without being a fragment. */
function possible(key: Key): Key {
  key[Word.ipProto] &= 0xff;
  key[Word.ipFrag] |= (key[Word.ipFrag] >> 1) & 1;
  return key;
}

const isConjunction = (flow: Flow) => flow.actions[0]?.type === "conjunction";

test.each(recorded)("$match => $actions", ({ match, actions, pipeline, refused, flows, group }) => {
  const run = () => compile(match, actions, { layout }, pipeline);
  if (refused) return expect(run).toThrow(InputError);
  const ours = run();
  const real: Flow[] = flows.map((text: string) => parseFlow(text, { isDumped: true }));
  const packets = [...samples(real), ...samples(ours.flows)].map(possible);
  const disagreements = packets.filter((key) => accepts(real, key) !== accepts(ours.flows, key));
  expect(disagreements.length).toBe(0);
  expect(ours.flows.some(isConjunction)).toBe(real.some(isConjunction));
  const actionsOf = (list: readonly Flow[]) => canonical(list.find((flow) => !isConjunction(flow))?.actions);
  expect(actionsOf(ours.flows)).toEqual(actionsOf(real));
  expect(canonical(ours.groups)).toEqual(canonical(group ? [parseGroup(group)] : []));
});
