import fc from "fast-check";
import { expect, test } from "vitest";
import { locateWord, MAX_LINE_LENGTH, splitCommands } from "../../topology/ctl/script.ts";

const block = { file: "lab.yaml", line: 10, column: 3 };
const words = (text: string) => splitCommands(text, block).map((line) => line.words);

test.each([
  [`a 'b c' "d e" f\\ g`, ["a", "b c", "d e", "f g"]],
  [`a k='"x y"' "" ''`, ["a", 'k="x y"', "", ""]],
  [`a "p == \\"x\\" \\\\ \\n"`, ["a", 'p == "x" \\ \\n']],
  [`a '$x' "\\$x" '$(text)' "\\$(text)" 5$`, ["a", "$x", "$x", "$(text)", "$(text)", "5$"]],
  [`a ip4.src==$set "ip4.dst != {$a, $b}"`, ["a", "ip4.src==$set", "ip4.dst != {$a, $b}"]],
  [
    "a ip&&tcp actions=load:1->reg0 tag>5 actions=next;",
    ["a", "ip&&tcp", "actions=load:1->reg0", "tag>5", "actions=next;"],
  ],
  ["#!/bin/bash\nset -euo pipefail\necho 'Making a'\novn-nbctl a >/dev/null 2>&1", ["a"]],
  ["[root@central ~]# ovn-nbctl a > /dev/null;", ["a"]],
  ["me@host:~/lab$ sudo -E /usr/bin/ovn-nbctl a \\ \t\n> b\u00a0c", ["a", "b", "c"]],
  ["central# a 'b &&\n c' d # e \\\n", ["a", "b &&  c", "d"]],
  ["a b#c '#d' # it's a comment", ["a", "b#c", "#d"]],
  ["#!/bin/sh\r\n\r\n$ sudo ovn-nbctl a \\\r\n  -- b\r\n", ["a", "--", "b"]],
  ["# a comment ends with its line \\\na", ["a"]],
  ["a \\", ["a"]],
  ["root@host:~# ovn-nbctl a", ["a"]],
  ["(overcloud) [stack@undercloud ~]$ ovn-nbctl a", ["a"]],
  ["()[root@controller /]# ovn-nbctl a", ["a"]],
  ["~]# ovn-nbctl a", ["a"]],
  ["sh-4.4# ovn-nbctl a", ["a"]],
  ["central:/etc/ovn # ovn-nbctl a", ["a"]],
  ["/ # ovn-nbctl a", ["a"]],
  ["me@mac lab % ovn-nbctl a", ["a"]],
  ["show # ovn-nbctl a", ["show"]],
])("%j is one line", (text, expected) => {
  expect(words(text)).toEqual([expected]);
});

test.each([
  ["# ovn-nbctl ls-add a\n# ovn-nbctl ls-add b", [10]],
  ["ls-add a\n# sudo ovn-nbctl --may-exist ls-add b", [11]],
  ["$ ovn-nbctl ls-add a\n\n  # ovs-vsctl set Bridge br0 \\\n  -- show", [12]],
  ["# ovs-appctl fdb/show br0", [10]],
  ["ovn-nbctl ls-add a\n# ovn-nbctl ls-add b", []],
  ["ls-add a\n## ovn-nbctl ls-add b\n#ovn-nbctl ls-add c\n# ls-add d", []],
  ["# ovn-nbctl has no command for this\nls-add a # ovn-nbctl ls-add b", []],
])("in %j, a # that may be a root prompt is named on lines %j", (text, expected) => {
  const lines: unknown[] = [];
  splitCommands(text, block, ({ source }) => lines.push(source?.line));
  expect(lines).toEqual(expected);
});

test("; and && separate commands where a tool's name follows", () => {
  const lines = splitCommands("ovn-nbctl a 'x'; ovn-nbctl b && sudo ovn-nbctl c y;", block);
  expect(lines.map((line) => line.words)).toEqual([["a", "x"], ["b"], ["c", "y"]]);
  expect(lines.map(({ source }) => locateWord(source, 0)?.column)).toEqual([13, 30, 50]);
});

test("a line remembers the tool that it named", () => {
  expect(splitCommands("vtep-ctl show\nshow").map((line) => line.tool)).toEqual(["vtep-ctl", undefined]);
});

test("each word has a place, across continued lines", () => {
  const [, { source }] = splitCommands("first\novn-nbctl ls-add 'a b' \\\n  -- ls-list", block);
  const places = [0, 1, 3].map((word) => locateWord(source, word));
  expect(places.map((place) => `${place?.line}:${place?.column}`)).toEqual(["11:13", "11:20", "12:8"]);
});

test.each([
  ["a\nb 'c", "' quote is never closed", 11, 5],
  ['a "b\\"', '" quote is never closed', 10, 5],
  ['a "${name}"', "${name} needs a shell", 10, 5],
  ["a x=$(date)", "$(date) needs a shell", 10, 5],
  ["a `date`", "`date` needs a shell", 10, 5],
  ["ovn-nbctl ls-add $SW", "$SW is a shell variable", 10, 20],
  ['a "$MAC 10.0.0.1"', "$MAC is a shell variable", 10, 5],
  ['a "inport == \\"$port\\""', "$port is a shell variable", 10, 5],
  ['a "ip4.src == 10.0.0.$i"', "$i is a shell variable", 10, 5],
  ["a $(ovn-nbctl find x)", "$(ovn-nbctl ...) needs a shell", 10, 5],
  ["id=$(ovn-nbctl create x)", "id is a shell variable", 10, 3],
  ["show | grep x", "| needs a shell", 10, 8],
  ["echo a | ovn-nbctl", "| needs a shell", 10, 10],
  ["a tcp && ip", "&& needs a shell", 10, 9],
  ["for i in 1 2; do ovn-nbctl ls-add s$i; done", "for needs a shell", 10, 3],
  ["sudo ip netns add vm1", "ip needs a shell", 10, 8],
  ["a “b c”", "“ is a typographic quote", 10, 5],
  ["–may-exist a", "– is a typographic dash", 10, 3],
  ["ovn-nbctl a 'b\novn-nbctl a b'", "' quote is never closed", 10, 15],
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

test("a short line is split as the same line is when padding makes it too long for the quick check", () => {
  const line = fc.array(fc.constantFrom("a", " ", '"', "'", "\\", "#", ";", "&&"), { maxLength: 8 });
  const outcome = (text: string) => {
    try {
      return splitCommands(text).map(({ words }) => words);
    } catch (error) {
      return (error as Error).message;
    }
  };
  const property = fc.property(line, (pieces) => {
    const padded = (spaces: number) => `ls-add${" ".repeat(spaces)}${pieces.join("")}\nb"\nls-add c`;
    expect(outcome(padded(1))).toEqual(outcome(padded(2000)));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
