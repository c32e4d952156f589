/** The command line under test: in this process, or as the built program. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { afterAll, expect, onTestFinished } from "vitest";
import { main } from "../../sim/cli/main.ts";
import { projectPath } from "./lab.ts";

export const NETWORK = `chassis: {hv1: {}, hv2: {}}
switches:
  s:
    ports:
      a: {ip: 10.0.0.1/24, chassis: hv1}
      b: {ip: 10.0.0.2/24, chassis: hv2}
`;

/** A folder that lasts as long as the test file, and a command line that leaves that folder out of what it prints. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "ovnlab-")));
  afterAll(() => rmSync(folder, { recursive: true }));

  function save(name: string, contents: string | Uint8Array): string {
    const file = join(folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, contents);
    return file;
  }

  async function ovnlab(argv: string[], { isTerminal = false, env = {}, now = () => 0 } = {}) {
    const printed = { stdout: "", stderr: "" };
    const output = (name) => ({ isTerminal, write: (text) => (printed[name] += text.replaceAll(folder + sep, "")) });
    const status = await main(argv, { stdout: output("stdout"), stderr: output("stderr"), env, now });
    return { status, ...printed };
  }

  /** Builds the program, and returns its launcher. */
  function build(): string {
    const dist = join(folder, "dist");
    execFileSync(process.execPath, [projectPath("scripts/build.js")], { env: { ...process.env, OVNLAB_DIST: dist } });
    return join(dist, "ovnlab.cjs");
  }

  return { folder, save, ovnlab, build };
}

/** Starts a program that runs until it is stopped, or until the test ends. */
export function startProgram([program, ...args]: string[], env = {}) {
  const child = spawn(program, args, { env: { ...process.env, GITHUB_ACTIONS: "", ...env } });
  const closed = once(child, "close");
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => (printed += text));
  onTestFinished(() => void child.kill("SIGKILL"));
  return {
    child,
    closed,
    /** Waits for text, and returns all that was printed since the last wait. */
    async until(text: string): Promise<string> {
      await expect.poll(() => printed, { timeout: 60_000, interval: 20 }).toContain(text);
      const taken = printed.slice(0, printed.indexOf(text) + text.length);
      printed = printed.slice(taken.length);
      return taken;
    },
  };
}
