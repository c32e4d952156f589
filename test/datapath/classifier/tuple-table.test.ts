import { expect, test } from "vitest";
import { Random } from "../../../datapath/base/random.ts";
import { type Tuple, TupleTable } from "../../../datapath/classifier/tuple-table.ts";

test.each([2, 40, 3000])("a table of up to %i tuples finds what a map does", (range) => {
  const random = new Random(range);
  const termsOf = (n: number) => [0, -1, Math.imul(n >> 2, 0x9e3779b1), 1, 3, n & 3];
  const table = new TupleTable<Tuple>(termsOf(0));
  const plain = new Map<number, Tuple>();
  const wrong: number[] = [];
  for (let step = 0; step < 20_000; step++) {
    const n = random.below(range);
    const terms = termsOf(n);
    const found = table.find(Int32Array.of(terms[2], terms[5] | 0xf0));
    if (found !== plain.get(n) || (found && table.standingOf(found) !== found.standing)) wrong.push(step);
    if (random.below(3) === 0) {
      table.delete(terms);
      plain.delete(n);
    } else table.put(plain.set(n, { terms, standing: step - 5000 }).get(n)!);
  }
  expect([wrong, table.size]).toEqual([[], plain.size]);
});
