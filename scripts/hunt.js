// Runs the hunt for disagreements with real OVN, which docs/fidelity.md describes. It is no part of the package.
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

function load() {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-hunt-"));
  try {
    const entry = fileURLToPath(new URL("../sim/verify/hunt/hunt.ts", import.meta.url));
    const outfile = join(folder, "hunt.cjs");
    buildSync({ entryPoints: [entry], outfile, bundle: true, platform: "node", format: "cjs" });
    return createRequire(import.meta.url)(outfile);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const { stdout, stderr, env } = process;
try {
  process.exitCode = await load().hunt(process.argv.slice(2), { stdout, stderr, env, now: Date.now });
} catch (error) {
  if (error.name !== "InputError" && !error.code?.startsWith("ERR_PARSE_ARGS")) throw error;
  stderr.write(`error: ${[error.message, error.hint].filter(Boolean).join("\n")}\n`);
  process.exit(2);
}
