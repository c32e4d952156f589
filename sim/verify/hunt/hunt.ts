/** `npm run hunt`: tries generated networks on real OVN, and saves each disagreement as a small scenario. */
import { join } from "node:path";
import { parseArgs } from "node:util";
import { InputError } from "../../../datapath/base/errors.ts";
import { writeAtomically } from "../../cli/files.ts";
import { ExitStatus, type Io } from "../../cli/io.ts";
import { Installation } from "../real/installation.ts";
import type { RealLab } from "../real/real-lab.ts";
import { Crash } from "../real/sandbox.ts";
import { record, type RecordOptions } from "../record.ts";
import { scriptOf } from "../script.ts";
import { type Case, scenarioOf, yamlOf } from "./case.ts";
import { coverageReport } from "./coverage.ts";
import { generate } from "./generate.ts";
import { shrink } from "./shrink.ts";
import { judge, type Trial } from "./trial.ts";

const OPTIONS = {
  seed: { type: "string" },
  count: { type: "string", default: "30" },
  jobs: { type: "string", default: "4" },
  out: { type: "string", default: "hunted" },
  whole: { type: "boolean", default: false },
  coverage: { type: "boolean", default: false },
} as const;

/** Some of real OVN's answers depend on a race. A network differs only if it does so this many times. */
const MOST_RUNS = 3;

interface Hunt {
  readonly installation: Installation;
  readonly folder: string;
  readonly shrinks: boolean;
}

interface Finding {
  readonly kind: "agree" | "differ" | "unstable" | "stale" | "crashed";
  readonly text: string;
  readonly frames: number;
}

export async function hunt(args: string[], io: Io): Promise<number> {
  const { values } = parseArgs({ args, options: OPTIONS });
  const first = wholeNumber("seed", values.seed ?? `${io.now() % 1e9}`);
  const seeds = Array.from({ length: wholeNumber("count", values.count) }, (_, index) => first + index);
  if (values.coverage) {
    io.stdout.write(coverageReport(seeds));
    return ExitStatus.ok;
  }
  const installation = new Installation(io.env.PATH, true);
  const setup = { installation, folder: values.out, shrinks: !values.whole };
  const totals = { agree: 0, differ: 0, unstable: 0, stale: 0, crashed: 0, frames: 0 };
  let [streak, longestStreak] = [0, 0];
  const jobs = wholeNumber("jobs", values.jobs);
  // The lab never works while real daemons run, because their timers would go on without it.
  for (let start = 0; start < seeds.length; start += jobs) {
    const batch = seeds.slice(start, start + jobs).map((seed) => ({ seed, whole: generate(seed) }));
    const scripts = batch.map(({ whole }) => scriptOf(scenarioOf(whole)));
    const recordings = scripts.map((script) => record(script, installation));
    await Promise.allSettled(recordings);
    for (const [index, { seed, whole }] of batch.entries()) {
      const finding = recordings[index].then((recording) => examine(seed, whole, judge(whole, recording), setup));
      const { kind, text, frames } = await finding.catch(asCrash);
      totals[kind]++;
      totals.frames += frames;
      streak = kind === "agree" ? streak + 1 : 0;
      longestStreak = Math.max(longestStreak, streak);
      io.stdout.write(`seed ${seed}: ${text}\n`);
    }
  }
  const { agree, differ, unstable, stale, crashed, frames } = totals;
  io.stdout.write(
    `${agree} networks agree, ${unstable} more on another run and ${stale} once real OVN recomputes, in ${frames} frames; ${differ} differ; ${crashed} crashed real OVN.\n`,
  );
  io.stdout.write(`The most that agreed in a row, each in its first run: ${longestStreak}.\n`);
  return differ + stale > 0 ? ExitStatus.failed : ExitStatus.ok;
}

function asCrash(error: unknown): Finding {
  if (error instanceof Crash) return { kind: "crashed", text: `${error.message}: ${error.hint}`, frames: 0 };
  throw error;
}

function wholeNumber(option: string, text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InputError(`--${option} takes a whole number from 1 to 999999999, not ${JSON.stringify(text)}`);
}

async function examine(
  seed: number,
  whole: Case,
  trial: Trial,
  { installation, folder, shrinks }: Hunt,
): Promise<Finding> {
  if (trial.firstDifference < 0)
    return { kind: "agree", text: `${compared(trial)} frames agree`, frames: compared(trial) };
  const stem = join(folder, `${seed}`);
  const tryCase = async (subject: Case, options?: RecordOptions): Promise<Trial> =>
    judge(subject, await record(scriptOf(scenarioOf(subject)), installation, options));
  const save = ({ recorded, report }: Trial): void => {
    writeAtomically(`${stem}.yaml`, yamlOf(recorded));
    writeAtomically(`${stem}.txt`, report());
  };
  let again = trial;
  for (let run = 2; run <= MOST_RUNS && again.firstDifference >= 0; run++) again = await tryCase(whole);
  if (again.firstDifference < 0) {
    save(trial);
    const text = `real OVN's runs differ from each other, and one agrees; see ${stem}.txt`;
    return { kind: "unstable", text, frames: compared(again) };
  }
  const afresh = await tryCase(whole, { recomputes: true });
  if (afresh.firstDifference < 0) {
    save(again);
    return { kind: "stale", text: `agrees once real OVN recomputes; see ${stem}.txt`, frames: compared(afresh) };
  }
  const differsAtEnd = async (subject: Case): Promise<boolean> =>
    (await tryCase(subject)).firstDifference === subject.steps.length - 1;
  const start = { ...whole, steps: whole.steps.slice(0, again.firstDifference + 1) };
  const small = shrinks && (await differsAtEnd(start)) ? await shrink(start, differsAtEnd) : start;
  const last = await tryCase(small, { inspect: (real) => saveFlows(real, stem) });
  save(last.firstDifference < 0 ? again : last);
  return { kind: "differ", text: `DIFFERS, see ${stem}.txt`, frames: 0 };
}

function compared({ frames }: Trial): number {
  return frames.filter(({ verdict }) => verdict !== "skipped").length;
}

async function saveFlows(real: RealLab, stem: string): Promise<void> {
  writeAtomically(`${stem}.real-flows.txt`, await real.describeFlows());
}
