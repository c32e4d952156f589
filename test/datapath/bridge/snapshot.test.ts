import fc from "fast-check";
import { expect, test } from "vitest";
import { WorkingKey } from "../../../datapath/bridge/translate/working-key.ts";
import { KEY_WORDS, newKey } from "../../../datapath/packet/key.ts";

const step = fc.oneof(
  fc.record({ word: fc.nat(KEY_WORDS - 1), value: fc.constantFrom(0, 1, -1), mask: fc.constantFrom(1, -1) }),
  fc.constantFrom("mark", "restore", "begin"),
);

test("snapshots that share their words each stay equal to a plain copy of the key", () => {
  const property = fc.property(fc.array(step, { maxLength: 60, size: "max" }), (steps) => {
    const working = new WorkingKey();
    let marks: number[] = [];
    const taken = steps.map((each, index) => {
      if (each === "begin") {
        working.begin(newKey().fill(index), []);
        marks = [];
      } else if (each === "mark") marks.push(working.mark());
      else if (each === "restore") working.restore(marks.pop() ?? 0);
      else working.write(each.word, each.value, each.mask);
      return { snapshot: working.snapshot(), copy: working.key.join() };
    });
    expect(taken.map(({ snapshot }) => snapshot.key.join())).toEqual(taken.map(({ copy }) => copy));
  });
  fc.assert(property, { seed: 1 });
});
