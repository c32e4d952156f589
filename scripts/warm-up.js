// Runs the freshly built bundle, so that V8 compiles the functions that most runs need, and saves that code.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import launcher from "./launcher.cjs";

const RUNS = [
  ["run", "scripts/warm-up.yaml", "--json"],
  ["run", "scripts/warm-up.yaml"],
  ["lint", "scripts/warm-up.yaml"],
];

const folder = process.argv[2];
const { main, parts } = launcher.load(folder);
const silent = { isTerminal: false, write() {} };
const statuses = [];
for (const argv of RUNS) statuses.push(await main(argv, { stdout: silent, stderr: silent, env: {}, now: Date.now }));
for (const [name, { script, stamp }] of Object.entries(parts)) {
  writeFileSync(join(folder, `${name}.cache`), Buffer.concat([script.createCachedData(), stamp]));
}
process.exitCode = Math.max(...statuses);
