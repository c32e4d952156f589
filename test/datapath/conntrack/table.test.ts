import { expect, test } from "vitest";
import { Clock } from "../../../datapath/base/clock.ts";
import { Random } from "../../../datapath/base/random.ts";
import { ConnectionTable, NOT_FOUND, Row, rowAt } from "../../../datapath/conntrack/table.ts";

/** An IPv4 tuple, or an IPv6 one that differs only in its last word. */
function tuple(n: number): Int32Array {
  return n % 3 === 0 ? Int32Array.of(0x111, 0, 0, 0, 0, 0, 0, 0, 0, n) : Int32Array.of(17, 0, n, 0, 0, 0, 0, 0, 0, 0);
}

test("the table finds what a list, searched from its newest end, finds", () => {
  const random = new Random(1);
  const clock = new Clock();
  const table = new ConnectionTable(clock);
  const list: { ends: number[]; expires: number }[] = [];
  for (let step = 0; step < 8000; step++) {
    const n = random.below(600);
    const index = list.findLastIndex(({ ends, expires }) => expires > clock.now && ends.includes(n));
    const found = table.find(tuple(n));
    const answer = found === NOT_FOUND ? [-1] : [table.words[rowAt(found) + Row.mark], found & 1];
    expect(answer).toEqual(index < 0 ? [-1] : [index, list[index].ends.indexOf(n)]);
    if (index < 0) {
      const ends = [n, 3 * random.below(200) + (n % 3)];
      const timeout = 1 + random.below(300);
      const added = table.add(tuple(ends[0]), tuple(ends[1]), timeout);
      table.words[rowAt(added) + Row.mark] = list.push({ ends, expires: clock.now + timeout }) - 1;
    } else if (random.below(4) === 0) {
      table.remove(found);
      list[index].expires = 0;
    }
    if (random.below(20) === 0) clock.advance(random.below(20));
  }
});

test("a full table refuses connections until some end", () => {
  const clock = new Clock();
  const table = new ConnectionTable(clock, 128);
  const add = (n: number) => table.add(tuple(n), tuple(-n), 5000) !== NOT_FOUND;
  expect(Array.from({ length: 130 }, (_, n) => add(n + 1)).filter(Boolean)).toHaveLength(128);
  table.removeAll([table.find(tuple(1))]);
  expect([add(200), add(201)]).toEqual([true, false]);
  clock.advance(5000);
  expect(add(201)).toBe(true);
});

test("it holds a million connections", () => {
  const table = new ConnectionTable(new Clock());
  const [original, reply] = [tuple(1), tuple(2)];
  for (let n = 0; n < 1_000_000; n++) table.add(original.fill(n, 1, 2), reply.fill(n, 1, 2), 1000);
  let found = 0;
  for (let n = 0; n < 1_000_000; n += 10) if (table.find(reply.fill(n, 1, 2)) === 2 * n + 1) found++;
  expect(found).toBe(100_000);
});
