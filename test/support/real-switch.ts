/** A real ovs-vswitchd on dummy devices in a temporary folder: one bridge, frames in at port 1 and out at port 2. */
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readCapture } from "../../datapath/capture/reader.ts";
import { toHex } from "../../datapath/packet/codec.ts";
import { hasTools } from "./tools.ts";

export const hasRealSwitch = hasTools("ovs-vswitchd", "ovsdb-server");

/** A dummy port queues at most 100 frames. */
const BATCH = 90;

async function until(isDone: () => boolean, what: string): Promise<void> {
  for (const deadline = Date.now() + 30_000; !isDone(); await sleep(2)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
  }
}

export class RealSwitch {
  private readonly folder = mkdtempSync(join(tmpdir(), "ovs"));
  private readonly env = {
    PATH: `${process.env.PATH}${delimiter}/usr/sbin`,
    ...Object.fromEntries(["RUN", "LOG", "DB", "SYSCONF"].map((kind) => [`OVS_${kind}DIR`, this.folder])),
  };
  private readonly daemons: ChildProcess[] = [];

  /** Runs `use` against a switch with these flows, each of which must send every frame to port 2. */
  static async with(flows: string[], use: (real: RealSwitch) => Promise<void>): Promise<void> {
    const real = new RealSwitch();
    try {
      await real.start(flows);
      await use(real);
    } finally {
      await real.stop();
    }
  }

  appctl(...words: string[]): string {
    return this.run("ovs-appctl", ["-t", join(this.folder, "ovs-vswitchd.ctl"), ...words]);
  }

  /** What comes out for each frame. */
  async forward(frames: Uint8Array[]): Promise<Uint8Array[]> {
    const before = this.output().length;
    for (let sent = 0; sent < frames.length; sent += BATCH) {
      const batch = frames.slice(sent, sent + BATCH);
      this.appctl("netdev-dummy/receive", "in", ...batch.map(toHex));
      await until(() => this.output().length >= before + sent + batch.length, "frames");
    }
    return this.output().slice(before);
  }

  private output(): Uint8Array[] {
    const file = new Uint8Array(readFileSync(join(this.folder, "out.pcap")));
    return file.length === 0 ? [] : readCapture(file, () => {}).map(({ frame }) => frame);
  }

  private run(program: string, words: string[], input?: string): string {
    return execFileSync(program, words, { env: this.env, cwd: this.folder, input, encoding: "utf8", stdio: "pipe" });
  }

  private async startDaemon(program: string, ...words: string[]): Promise<void> {
    const control = join(this.folder, `${program}.ctl`);
    this.daemons.push(
      spawn(program, [...words, `--unixctl=${control}`, "-vsyslog:off"], { env: this.env, stdio: "ignore" }),
    );
    await until(() => existsSync(control), program);
  }

  private async start(flows: string[]): Promise<void> {
    this.run("ovsdb-tool", ["create"]);
    await this.startDaemon("ovsdb-server", `--remote=punix:${join(this.folder, "db.sock")}`);
    this.run("ovs-vsctl", ["--retry", "--no-wait", "init"]);
    await this.startDaemon("ovs-vswitchd", "--enable-dummy=system", "--disable-system", "--disable-system-route");
    const commands = [
      "add-br br0 -- set Bridge br0 fail_mode=secure other_config:forward-bpdu=true",
      "add-port br0 in -- set Interface in ofport_request=1",
      "add-port br0 out -- set Interface out ofport_request=2",
    ];
    this.run("ovs-vsctl", [...commands.join(" -- ").split(" "), `options:tx_pcap=${join(this.folder, "out.pcap")}`]);
    this.run("ovs-ofctl", ["-O", "OpenFlow15", "add-flows", "br0", "-"], flows.join("\n"));
  }

  private async stop(): Promise<void> {
    await Promise.all(
      this.daemons.map((daemon) => new Promise((done) => daemon.once("exit", done).kill("SIGKILL") || done(null))),
    );
    rmSync(this.folder, { recursive: true, force: true });
  }
}
