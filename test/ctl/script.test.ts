import fc from "fast-check";
import { expect, test } from "vitest";
import { locateText, locateWord, MAX_LINE_LENGTH, splitCommands } from "../../topology/ctl/script.ts";

const block = { file: "lab.yaml", line: 10, column: 3 };
const words = (text: string) => splitCommands(text, block).map((line) => line.words);

test.each([
  [`a 'b c' "d e" f\\ g`, ["a", "b c", "d e", "f g"]],
  [`a k='"x y"' "" ''`, ["a", 'k="x y"', "", ""]],
  [`a "p == \\"x\\" \\\\ \\n"`, ["a", 'p == "x" \\ \\n']],
  [`a $set "$set" "\\$set" '$(text)' "\\$(text)"`, ["a", "$set", "$set", "$set", "$(text)", "$(text)"]],
  ["a b#c '#d' # it's a comment", ["a", "b#c", "#d"]],
  ["#!/bin/sh\r\n\r\n$ sudo ovn-nbctl a \\\r\n  -- b\r\n", ["a", "--", "b"]],
  ["# a comment ends with its line \\\na", ["a"]],
  ["a \\", ["a"]],
])("%j is one line", (text, expected) => {
  expect(words(text)).toEqual([expected]);
});

test("a line remembers the tool that it named", () => {
  expect(splitCommands("vtep-ctl show\nshow").map((line) => line.tool)).toEqual(["vtep-ctl", undefined]);
});

test("each word has a place, across continued lines", () => {
  const [, { source }] = splitCommands("first\novn-nbctl ls-add 'a b' \\\n  -- ls-list", block);
  const places = [0, 1, 3].map((word) => locateWord(source, word));
  expect(places.map((place) => `${place?.line}:${place?.column}`)).toEqual(["11:13", "11:20", "12:8"]);
  expect(locateText(source, 1)?.column).toBe(21);
});

test.each([
  ["a\nb 'c", "' quote is never closed", 11, 5],
  ['a "b\\"', '" quote is never closed', 10, 5],
  ['a "${name}"', "${name} needs a shell", 10, 5],
  ["a x=$(date)", "$(date) needs a shell", 10, 5],
  ["a `date`", "`date` needs a shell", 10, 5],
  ["id=5", "id is a shell variable", 10, 3],
  ["export id=5", "id is a shell variable", 10, 3],
])("%j is refused", (text, message, line, column) => {
  const source = expect.objectContaining({ line, column });
  expect(() => words(text)).toThrow(expect.objectContaining({ message: expect.stringContaining(message), source }));
});

test("the longest line is read, however it is quoted, and a longer one is refused", () => {
  const half = MAX_LINE_LENGTH / 2 - 1;
  expect(words("\\a".repeat(half))).toEqual([["a".repeat(half)]]);
  expect(words(`"${'\\"'.repeat(half)}"`)).toEqual([['"'.repeat(half)]]);
  expect(() => words("a".repeat(MAX_LINE_LENGTH + 1))).toThrow("longer than");
});

test("any word survives each way of quoting it", () => {
  const word = fc.string({ unit: fc.constantFrom(..."ab $`'\"\\#(){}=-é".split("")), minLength: 1 });
  const property = fc.property(word, (text) => {
    const quoted = [
      `'${text.replaceAll("'", `'\\''`)}'`,
      `"${text.replace(/["\\$`]/g, "\\$&")}"`,
      text.replace(/./g, "\\$&"),
    ];
    expect(words(`a ${quoted.join(" ")} z`)).toEqual([["a", text, text, text, "z"]]);
  });
  fc.assert(property, { seed: 1 });
});
