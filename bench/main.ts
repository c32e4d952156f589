/** Prints the figures in docs/performance.md. Names on the command line choose among the parts. */
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { InputError } from "../datapath/base/errors.ts";
import { Installation } from "../sim/verify/real/installation.ts";
import { framesPerSecond, timeFirstFrame, timeRun } from "./command.ts";
import { loadSaved, withSavedCluster } from "./import.ts";
import { type Figures, median } from "./measure.ts";
import { allPairs, lintCluster } from "./reach.ts";
import { realFirstFrame, realRates } from "./real.ts";
import { changes, firstFrame, frameFromEveryChassis, traces } from "./scale.ts";
import { connections, lookups } from "./tables.ts";

const MEASURES = {
  allPairs: (): Figures => allPairs("tcp"),
  lintCluster,
  changes,
  connections,
  firstFrame,
  frameFromEveryChassis,
  loadSaved,
  lookups,
  traces,
};
type MeasureName = keyof typeof MEASURES;

/** Each run has a process of its own, so that none gains from another's compiled code. Returns each figure's median. */
function measure(name: MeasureName, size: number = 0, runs: number = 3): Figures {
  const words = [process.argv[1], "--measure", name, `${size}`];
  const run = (): Figures => JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8" })) as Figures;
  const results = Array.from({ length: runs }, run);
  const middle = (key: string): number => median(results.map((each) => each[key]));
  return Object.fromEntries(Object.keys(results[0]).map((key) => [key, middle(key)]));
}

function show(what: string, figures: string): void {
  console.log(`${what.padEnd(44)} ${figures}`);
}

const whole = (value: number): string => Math.round(value).toLocaleString("en");
const times = (ratio: number): string => `${ratio.toFixed(1)}x`;

/** The best time of each. They take turns, so that a slow spell of the machine meets them all. */
async function fastest(rounds: number, ...runs: (() => Promise<number> | number)[]): Promise<number[]> {
  const best = runs.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [index, run] of runs.entries()) best[index] = Math.min(best[index], await run());
  }
  return best;
}

function race(what: string, ours: number, theirs: number | undefined, unit: string): void {
  const ratio = theirs && (unit === "ms" ? theirs / ours : ours / theirs);
  const against = theirs && ratio ? `; real OVN ${whole(theirs)} ${unit}: ${times(ratio)}` : "";
  show(what, `${whole(ours)} ${unit}${against}`);
}

const PARTS: Record<string, (real: Installation | undefined) => Promise<void> | void> = {
  async cold(real) {
    const [ours, clouds, theirs] = await fastest(
      7,
      () => timeFirstFrame(2),
      () => timeRun("test/cases/clouds", 1),
      async () => (real ? (await realFirstFrame(real, 2)).cold : 0),
    );
    race("From nothing to a routed frame", ours, theirs, "ms");
    race("30 recorded clouds, against 4 cold starts", clouds, 4 * theirs, "ms");
  },
  async scale(real) {
    const [ours, theirs] = await fastest(
      3,
      () => timeFirstFrame(100),
      async () => (real ? (await realFirstFrame(real, 100)).stored : 0),
    );
    race("100 chassis, to a first frame", ours, theirs, "ms");
  },
  async rates(real) {
    const theirs = real && (await realRates(real));
    race("Forwarding", framesPerSecond(), theirs?.frames, "frames/s");
    const { summary, openflow } = measure("traces", 0, 1);
    race("Two-chassis traces, as a summary", summary, theirs?.traces, "traces/s");
    race("Two-chassis traces, with every table", openflow, theirs?.traces, "traces/s");
  },
  growth() {
    const [small, large] = [measure("firstFrame", 100), measure("firstFrame", 1000, 1)];
    show("100 chassis, in process", `${whole(small.first)} ms, ${whole(small.megabytes)} MB`);
    show(
      "1,000 chassis",
      `${whole(large.first)} ms, ${whole(large.megabytes)} MB: ${times(large.first / small.first)}`,
    );
    const { first, all, megabytes } = measure("frameFromEveryChassis", 100);
    show("A frame from each of 100 chassis", `${whole(all)} ms, ${whole(megabytes)} MB: ${times(all / first)}`);
  },
  changes() {
    const { first, ...costs } = measure("changes", 100);
    for (const [kind, cost] of Object.entries(costs)) {
      show(
        `One more ${kind}, and a frame`,
        `${cost.toFixed(1)} ms: ${((100 * cost) / first).toFixed(1)}% of the build`,
      );
    }
  },
  questions() {
    const { all, conversations } = measure("allPairs", 0, 1);
    show("reach over 500 ports, by TCP", `${whole(all)} ms for ${whole(conversations)} conversations`);
    show("lint of 100 chassis, once built", `${whole(measure("lintCluster", 100).checks)} ms`);
  },
  import() {
    const { first, megabytes, fileMegabytes } = withSavedCluster(425, () => measure("loadSaved", 0, 1));
    show(
      `A southbound file of ${whole(fileMegabytes)} MB, to a first reply`,
      `${whole(first)} ms, ${whole(megabytes)} MB`,
    );
  },
  tables() {
    const [few, many] = [500, 500_000].map((size) => measure("lookups", size));
    for (const [key, traffic] of [
      ["busy", "500 busy"],
      ["any", "all busy"],
    ]) {
      const figures = `${whole(few[key])} ns and ${whole(many[key])} ns: ${times(many[key] / few[key])}`;
      show(`Lookup in 500 and 500,000 flows, ${traffic}`, figures);
    }
    const { held, commits, megabytes } = measure("connections", 0, 1);
    show("Conntrack", `${whole(held)} held, ${whole(commits)} commits/s, ${whole(megabytes)} MB`);
  },
};

function findRealOvn(): Installation | undefined {
  try {
    const real = new Installation(process.env.PATH, true);
    console.log(real.version());
    return real;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.log(`Nothing is raced: ${error.message}`);
    return undefined;
  }
}

async function main(words: readonly string[]): Promise<void> {
  if (words[0] === "--measure") return console.log(JSON.stringify(MEASURES[words[1] as MeasureName](Number(words[2]))));
  if (!words.every((word) => Object.hasOwn(PARTS, word))) {
    console.error(`error: the parts are ${Object.keys(PARTS).join(", ")}`);
    process.exitCode = 2;
    return;
  }
  console.log(`Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model}`);
  const real = findRealOvn();
  for (const name of words.length > 0 ? words : Object.keys(PARTS)) await PARTS[name](real);
}

void main(process.argv.slice(2));
