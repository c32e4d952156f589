import { expect, test } from "vitest";
import { hashText, Random } from "../../../datapath/base/random.ts";

const draw = (random: Random) => Array.from({ length: 4 }, () => random.uint32());

test("a seed decides the stream", () => {
  expect(draw(new Random(7))).toEqual(draw(new Random(7)));
  expect(draw(new Random(7))).not.toEqual(draw(new Random(8)));
});

test("a fork depends on its label, and not on what its parent has drawn", () => {
  const used = new Random(7);
  draw(used);
  expect(draw(used.fork("a"))).toEqual(draw(new Random(7).fork("a")));
  expect(draw(used.fork("a"))).not.toEqual(draw(used.fork("b")));
});

test("below spreads evenly over its range", () => {
  const random = new Random(1);
  const counts = Array<number>(10).fill(0);
  for (let index = 0; index < 10_000; index++) counts[random.below(10)]++;
  expect(counts).toHaveLength(10);
  for (const count of counts) expect(Math.abs(count - 1000)).toBeLessThan(120);
});

test("similar names hash apart", () => {
  expect(new Set(Array.from({ length: 5000 }, (_, index) => hashText(`port-${index}`))).size).toBe(5000);
});
