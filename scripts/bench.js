// Runs the benchmarks, which docs/performance.md describes.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { inlineConstants } from "./inline-constants.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const outfile = "dist/bench.cjs";
const plugins = [inlineConstants(root)];
await build({ plugins, absWorkingDir: root, entryPoints: ["bench/main.ts"], outfile, bundle: true, platform: "node" });
const { status } = spawnSync(process.execPath, [outfile, ...process.argv.slice(2)], { cwd: root, stdio: "inherit" });
process.exitCode = status ?? 1;
