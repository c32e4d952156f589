/** The loop that all fuzz tests share. `FUZZ=100` runs a hundred times as many rounds, from round `FUZZ_FROM`. */
import { Script } from "node:vm";
import { expect } from "vitest";
import { InputError } from "../../datapath/base/errors.ts";
import { Random } from "../../datapath/base/random.ts";

const SCALE = Number(process.env.FUZZ ?? 1);
const FIRST_ROUND = Number(process.env.FUZZ_FROM ?? 0);
/** Far more than a round needs on a busy machine. */
const HANG_MILLISECONDS = 60_000;
/** A message with one of these was made from a value that nobody expected. */
const LEAK = /\[object \w+\]|\bundefined\b|\bNaN\b/;

/** Only a script can be stopped in the middle of a loop. */
const guarded = new Script("fuzzRound()");

export class Round extends Random {
  /** What to show if the round fails. */
  readonly notes: string[] = [];
  accepted = 0;
  refused = 0;

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  /** Work that may refuse its input. */
  attempt<T>(input: string, work: () => T): T | undefined {
    this.notes.push(input);
    try {
      const result = work();
      this.accepted++;
      return result;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (LEAK.test(`${error.message} ${error.hint ?? ""} ${error.offset ?? ""}`) && !LEAK.test(input)) throw error;
      this.refused++;
      this.notes[this.notes.length - 1] += "  # refused";
      return undefined;
    }
  }
}

/** Plays every round, and reports one failure for each place that threw. Returns how the attempts went. */
export function fuzz(rounds: number, play: (round: Round) => void) {
  const failures = new Map<string, string>();
  const totals = { accepted: 0, refused: 0 };
  for (let number = FIRST_ROUND; number < FIRST_ROUND + rounds * SCALE; number++) {
    const round = new Round(new Random(number).uint32());
    try {
      Object.assign(globalThis, { fuzzRound: () => play(round) });
      guarded.runInThisContext({ timeout: HANG_MILLISECONDS, displayErrors: false });
    } catch (error) {
      const stack = String((error as Error).stack).split("\n");
      const frames = stack.filter((line) => line.startsWith("    at ")).slice(0, 6);
      const notes = round.notes.slice(-8).map((note) => `  > ${note.slice(0, 400)}`);
      const place = frames.slice(0, 2).join();
      if (!failures.has(place)) failures.set(place, [`round ${number}: ${stack[0]}`, ...frames, ...notes].join("\n"));
    }
    totals.accepted += round.accepted;
    totals.refused += round.refused;
  }
  if (failures.size > 0) throw new Error([...failures.values()].join("\n\n"));
  return totals;
}

/** A fuzzer whose input is nearly always refused, or never, tests little. */
export function expectBothOutcomes({ accepted, refused }: ReturnType<typeof fuzz>): void {
  expect(Math.min(accepted, refused) / (accepted + refused)).toBeGreaterThan(0.03);
}
