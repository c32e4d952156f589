import fc from "fast-check";
import { expect, test } from "vitest";
import { countLines, flatten, Inset, paint, type Part, Refrain } from "../../sim/trace/terminal.ts";

const words = fc.constantFrom("", " ", "a", " │ ", "b  ", "\x1b[2J", "\n");
const line = fc.array(fc.oneof(words, fc.tuple(fc.constantFrom("plain", "faint"), words)), { maxLength: 3 });
const { part } = fc.letrec<{ part: Part }>((tie) => ({
  part: fc.oneof(
    { maxDepth: 3 },
    line,
    fc.tuple(fc.oneof(fc.nat(3), line), fc.array(tie("part"), { maxLength: 3 })).map((each) => new Inset(...each)),
    fc.tuple(line, fc.array(tie("part"), { maxLength: 2 })).map(([first, rest]) => new Refrain([first, ...rest])),
  ),
}));

test("insets and refrains paint as their plain lines do, wherever and however often they appear", () => {
  const appearances = fc.array(fc.tuple(fc.nat(2), fc.boolean()), { minLength: 4 });
  const property = fc.property(fc.array(part), appearances, (parts, settings) => {
    for (const [columns, color] of settings) {
      const page = [new Inset(columns, parts)];
      expect(paint(page, { color })).toBe(paint(flatten(page), { color }));
      expect(countLines(page)).toBe(flatten(page).length);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
