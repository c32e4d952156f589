/** A real terminal: a tmux server of its own, with a shell that has the built command on its path. */
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { projectPath } from "../support/lab.ts";
import { scratchFolder } from "./driver.ts";

const PATIENCE = { timeout: 60_000, interval: 40 };

/** Lays the package out as npm installs it, far from the source. Returns the folder that holds the command. */
export function install(): { bin: string; remove(): void } {
  const root = mkdtempSync(join(tmpdir(), "ovnlab-"));
  const [home, bin] = ["ovnlab", ".bin"].map((name) => join(root, "node_modules", name));
  execFileSync(process.execPath, [projectPath("scripts/build.js")], {
    env: { ...process.env, OVNLAB_DIST: join(home, "dist") },
  });
  cpSync(projectPath("scenarios"), join(home, "scenarios"), { recursive: true });
  symlinkSync(projectPath("node_modules/blessed"), join(root, "node_modules", "blessed"));
  mkdirSync(bin);
  symlinkSync("../ovnlab/dist/ovnlab.cjs", join(bin, "ovnlab"));
  return { bin, remove: () => rmSync(root, { recursive: true }) };
}

export function openTerminal(bin: string, columns: number, rows: number) {
  const folder = scratchFolder();
  const env = { PATH: `${bin}:${process.env.PATH}`, HOME: folder, LANG: "C.UTF-8", PS1: "$ " };
  const tmux = (...words: string[]) =>
    execFileSync("tmux", ["-u", "-S", join(folder, "tmux"), "-f", "/dev/null", ...words], { encoding: "utf8", env });
  tmux("new-session", "-d", "-x", `${columns}`, "-y", `${rows}`, "-c", folder, "sh", "-i");
  onTestFinished(() => void tmux("kill-server"));
  const screen = (...flags: string[]) => tmux("capture-pane", "-p", ...flags);
  const type = (text: string) => void tmux("send-keys", "-l", text);
  return {
    folder,
    tmux,
    screen,
    type,
    /** tmux's names for keys, with spaces between. */
    press: (keys: string) => void tmux("send-keys", ...keys.split(" ")),
    run: (command: string) => type(`${command}\r`),
    variable: (format: string) => tmux("display-message", "-p", format).trim(),
    shows: (text: string | RegExp) => expect.poll(screen, PATIENCE).toMatch(text),
    lacks: (text: string | RegExp) => expect.poll(screen, PATIENCE).not.toMatch(text),
    /** Sends what a terminal does when a button is pressed over the text. 0 is the left one, and 65 the wheel. */
    mouse(button: number, text: string) {
      const lines = screen().split("\n");
      const row = lines.findIndex((line) => line.includes(text));
      expect(row, text).toBeGreaterThanOrEqual(0);
      type(`\x1b[<${button};${lines[row].indexOf(text) + 1};${row + 1}M`);
    },
  };
}
