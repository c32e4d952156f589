// Builds the command into dist/, or into $OVNLAB_DIST. Each file appears whole, so a build can run beside a run.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle } from "./bundle.js";

const WARM_UP_TIMEOUT_MILLISECONDS = 30_000;

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = resolve(process.env.OVNLAB_DIST || join(root, "dist"));

/** The cache only saves time, so the build stands without it. */
function warmUp(folder) {
  const options = { cwd: root, stdio: "inherit", timeout: WARM_UP_TIMEOUT_MILLISECONDS };
  const { status } = spawnSync(process.execPath, [join(root, "scripts", "warm-up.js"), folder], options);
  if (status !== 0) console.warn("The warm-up run failed, so ovnlab will start more slowly.");
}

async function build() {
  const parts = await bundle(root);
  mkdirSync(dist, { recursive: true });
  const draft = mkdtempSync(join(dist, ".draft-"));
  try {
    for (const [name, code] of Object.entries(parts)) writeFileSync(join(draft, `${name}.js`), code);
    writeFileSync(join(draft, "ovnlab.cjs"), readFileSync(join(root, "scripts", "launcher.cjs")), { mode: 0o755 });
    warmUp(draft);
    for (const name of ["rest.js", "rest.cache", "bundle.js", "bundle.cache", "ovnlab.cjs"]) {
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
