// Writes docs/ui.svg: the built UI, running in tmux, at the ACL that drops the example's ping.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { terminalSvg } from "./terminal-svg.js";

const [COLUMNS, ROWS] = [140, 37];
const PATIENCE_MILLISECONDS = 60_000;

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
const options = { encoding: "utf8", env: { ...process.env, NO_COLOR: "" } };
const tmux = (...words) =>
  execFileSync("tmux", ["-u", "-S", join(folder, "tmux"), "-f", "/dev/null", ...words], options);

async function shows(text) {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (!tmux("capture-pane", "-p").includes(text)) {
    if (Date.now() > deadline) throw new Error(`the UI never showed "${text}"`);
    await sleep(50);
  }
}

const command = [process.execPath, "dist/ovnlab.cjs", "ui", "scenarios/two-tier.yaml"];
tmux("new-session", "-d", "-x", `${COLUMNS}`, "-y", `${ROWS}`, "-c", root, ...command);
try {
  await shows("q quit");
  tmux("send-keys", "]", "d");
  await shows("actions=drop");
  const title = "ovnlab ui, at the ACL that drops a ping";
  writeFileSync(
    join(root, "docs", "ui.svg"),
    terminalSvg(tmux("capture-pane", "-p", "-e", "-N"), COLUMNS, ROWS, title),
  );
} finally {
  tmux("kill-server");
  rmSync(folder, { recursive: true });
}
