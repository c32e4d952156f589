import { expect, test } from "vitest";
import { formatSource, InputError } from "../../../datapath/base/errors.ts";
import { closest, didYouMean } from "../../../datapath/base/suggest.ts";

test("an error keeps the first place that it is given", () => {
  const placed = new InputError("bad", { hint: "Fix it." }).at({ file: "a.yaml", line: 3 });
  expect(placed.at({ file: "b.yaml", line: 1 })).toMatchObject({
    message: "bad",
    hint: "Fix it.",
    source: { file: "a.yaml", line: 3 },
  });
});

test("a place has a column only if one is known", () => {
  expect(formatSource({ file: "a.yaml", line: 3 })).toBe("a.yaml:3");
  expect(formatSource({ file: "a.yaml", line: 3, column: 9 })).toBe("a.yaml:3:9");
});

test.each([
  ["swithces", "switches"],
  ["Routers", "routers"],
  ["route", "routes"],
  ["chassis", undefined],
  ["s".repeat(10_000), undefined],
])("suggestion %#", (word, expected) => {
  expect(closest(word, ["switches", "routers", "routes"])).toBe(expected);
});

test("a hint quotes its candidate", () => {
  expect(didYouMean("vm", ["vm1"])).toBe('Did you mean "vm1"?');
  expect(didYouMean("vm", [])).toBeUndefined();
});
