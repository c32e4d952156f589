import { expect, test } from "vitest";
import type { Io } from "../../../sim/cli/io.ts";
import { withProgress } from "../../../sim/cli/progress.ts";

function terminal() {
  const lines: string[] = [];
  const clock = { time: 0 };
  const stderr = { isTerminal: true, write: (text: string) => void lines.push(text.replace("\r\x1b[K", "")) };
  const io = { stderr, env: {}, now: () => clock.time } as unknown as Io;
  const work = (text: string, milliseconds: number) =>
    withProgress(io, text, (progress) => {
      clock.time += milliseconds;
      progress.update(text);
    });
  return { lines, clock, work };
}

test("work that follows slow work shows at once, and counts on", () => {
  const { lines, work } = terminal();
  work("building", 3000);
  work("checking", 0);
  expect(lines).toEqual(["building (3 s)", "", "checking (3 s)", ""]);
});

test("quick work after a pause shows nothing", () => {
  const { lines, clock, work } = terminal();
  work("building", 3000);
  clock.time += 5000;
  work("building again", 500);
  expect(lines).toEqual(["building (3 s)", ""]);
});
