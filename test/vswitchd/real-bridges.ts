/** Bridges of one real ovs-vswitchd, joined by dummy devices, on a clock that only the test moves. */
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { vi } from "vitest";

export interface RealBridges {
  readonly vsctl: (line: string) => string;
  readonly appctl: (line: string) => string;
  readonly cable: (a: string, b: string) => void;
}

export async function withRealBridges(use: (real: RealBridges) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "ovs"));
  const folders = ["RUN", "LOG", "DB", "SYSCONF"].map((kind) => [`OVS_${kind}DIR`, folder]);
  const env = { PATH: `${process.env.PATH}${delimiter}/usr/sbin`, ...Object.fromEntries(folders) };
  const run = (program: string, words: string[]) =>
    execFileSync(program, words, { env, encoding: "utf8", stdio: "pipe" });
  const daemons: ChildProcess[] = [];
  const start = async (program: string, ...words: string[]) => {
    const control = join(folder, `${program}.ctl`);
    daemons.push(spawn(program, [...words, `--unixctl=${control}`, "-vsyslog:off"], { env, stdio: "ignore" }));
    await vi.waitUntil(() => existsSync(control), { timeout: 30_000, interval: 5 });
  };
  const vsctl = (line: string) => run("ovs-vsctl", line.trim().split(/\s+/));
  const appctl = (line: string) => run("ovs-appctl", ["-t", join(folder, "ovs-vswitchd.ctl"), ...line.split(" ")]);
  const cable = (a: string, b: string) => {
    vsctl(`set Interface ${a} options:pstream=punix:${join(folder, a)}`);
    vsctl(`set Interface ${b} options:stream=unix:${join(folder, a)}`);
  };
  try {
    run("ovsdb-tool", ["create"]);
    await start("ovsdb-server", `--remote=punix:${join(folder, "db.sock")}`);
    vsctl("--retry --no-wait init");
    await start("ovs-vswitchd", "--enable-dummy=system", "--disable-system", "--disable-system-route");
    appctl("time/stop");
    await use({ vsctl, appctl, cable });
  } finally {
    await Promise.all(
      daemons.map((daemon) => new Promise((done) => daemon.once("exit", done).kill("SIGKILL") || done(null))),
    );
    rmSync(folder, { recursive: true, force: true });
  }
}
