// Lets `npm start` and `npm test` work on a fresh clone, by installing the dependencies if they are missing.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const root = new URL("..", import.meta.url);

// npm writes this file last, so an install that was cut short is done again.
if (!existsSync(new URL("node_modules/.package-lock.json", root))) {
  console.error("Installing dependencies...");
  // The caller builds what it needs. A shell finds npm on Windows too.
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", {
    cwd: root,
    shell: true,
    stdio: "inherit",
  });
  process.exitCode = status ?? 1;
}
