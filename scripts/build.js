// Builds the command into dist/, or into $OVNLAB_DIST. Each file appears whole, so a build can run beside a run.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";
import { inlineConstants } from "./inline-constants.js";
import { licences } from "./licences.js";

const WARM_UP_TIMEOUT_MILLISECONDS = 30_000;

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = resolve(process.env.OVNLAB_DIST || join(root, "dist"));

/** The program as one function expression, which is the form that the launcher compiles. */
async function bundle() {
  const { outputFiles, metafile } = await esbuild.build({
    plugins: [inlineConstants(root)],
    absWorkingDir: root,
    entryPoints: ["sim/cli/process.ts"],
    bundle: true,
    external: ["@viz-js/viz", "blessed", "cap", "raw-socket"],
    // The launcher's script cannot use import(), so these are required.
    supported: { "dynamic-import": false },
    platform: "node",
    target: "node20",
    format: "cjs",
    minifyWhitespace: true,
    lineLimit: 200,
    write: false,
    metafile: true,
    logLevel: "warning",
  });
  const code = `(function (module, require) {${outputFiles[0].text}})\n${licences(root, Object.keys(metafile.inputs))}`;
  // ASCII needs no decoding, and takes half the memory.
  const ascii = code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `// ${createHash("sha256").update(ascii).digest("hex")}\n${ascii}`;
}

/** The cache only saves time, so the build stands without it. */
function warmUp(folder) {
  const options = { cwd: root, stdio: "inherit", timeout: WARM_UP_TIMEOUT_MILLISECONDS };
  const { status } = spawnSync(process.execPath, [join(root, "scripts", "warm-up.js"), folder], options);
  if (status !== 0) console.warn("The warm-up run failed, so ovnlab will start more slowly.");
}

async function build() {
  const code = await bundle();
  mkdirSync(dist, { recursive: true });
  const draft = mkdtempSync(join(dist, ".draft-"));
  try {
    writeFileSync(join(draft, "bundle.js"), code);
    writeFileSync(join(draft, "ovnlab.cjs"), readFileSync(join(root, "scripts", "launcher.cjs")), { mode: 0o755 });
    warmUp(draft);
    for (const name of ["bundle.js", "bundle.cache", "ovnlab.cjs"]) {
      if (existsSync(join(draft, name))) renameSync(join(draft, name), join(dist, name));
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

try {
  await build();
} catch (error) {
  // esbuild has already printed its own errors.
  if (!error.errors) throw error;
  process.exitCode = 1;
}
