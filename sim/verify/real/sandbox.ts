/** A temporary folder and the daemons that run in it. Neither outlives this process, however it ends. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, type Source } from "../../../datapath/base/errors.ts";
import { withFile } from "../../../topology/scenario/text-file.ts";
import { Activity } from "./activity.ts";
import type { Installation, Program, SchemaName } from "./installation.ts";
import { Disconnection, refusal, Rpc } from "./rpc.ts";

/** How long the daemons may take over one thing. */
export const PATIENCE_MILLISECONDS = 120_000;
/** In milliseconds. A frame in a routing loop meets one at each of its hops. */
const LONGEST_PAUSE = 25;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const FOLDER_VARIABLES = ["OVS", "OVN"].flatMap((project) =>
  ["RUN", "LOG", "DB", "SYSCONF"].map((kind) => `${project}_${kind}DIR`),
);
/** Reads lists of process IDs until its input ends, as it does even if this process is killed, and then cleans up. */
const GUARDIAN = `
while read -r line; do case $line in +*) ids="$ids \${line#+}" ;; *) ids=$line ;; esac; done
[ -z "$ids" ] || kill -9 $ids; rm -rf -- "$1"`;
/** A daemon adds itself to that list, since this process may be killed between starting it and saying so. */
const ENROL = 'echo "+$$" >&3; exec "$0" "$@" 3>&-';

const open = new Set<Sandbox>();
/** By schema file. */
const emptyDatabases = new Map<string, Uint8Array>();

function interrupt(signal: NodeJS.Signals): void {
  void Promise.all([...open].map((sandbox) => sandbox.close())).then(() => process.kill(process.pid, signal));
}

/** A real daemon has ended by itself. */
export class Crash extends InputError {
  override at(source: Source | undefined): Crash {
    return new Crash(this.message, { hint: this.hint, source: this.source ?? source });
  }
}

export interface Daemon {
  readonly program: Program;
  readonly folder: string;
  readonly child: ChildProcess;
  readonly activity: Activity;
}

export class Sandbox {
  readonly daemons: Daemon[] = [];
  readonly root: string;
  private readonly installation: Installation;
  private readonly guardian: ChildProcess;
  private readonly children = new Set<ChildProcess>();
  private readonly leaving = new Set<ChildProcess>();
  private readonly resources: { close(): void }[] = [];
  private failure: InputError | undefined;
  private closing: Promise<void> | undefined;

  constructor(installation: Installation) {
    this.installation = installation;
    if (open.size === 0) for (const signal of SIGNALS) process.on(signal, interrupt);
    open.add(this);
    this.root = withFile("write", tmpdir(), () => mkdtempSync(join(tmpdir(), "ovnlab-")));
    const words = ["-c", GUARDIAN, "ovnlab-verify", this.root];
    this.guardian = spawn("/bin/sh", words, { detached: true, stdio: ["pipe", "ignore", "ignore"] });
    this.guardian.stdin?.on("error", () => undefined);
  }

  /** A folder for one machine's sockets, databases and logs. */
  folder(name: string): string {
    this.check();
    mkdirSync(join(this.root, name));
    return join(this.root, name);
  }

  /** Closes `resource` along with the sandbox. */
  keep<Resource extends { close(): void }>(resource: Resource): Resource {
    this.resources.push(resource);
    return resource;
  }

  /** Runs a tool to its end, and returns what it printed. */
  async run(folder: string, program: Program, words: readonly string[], cwd: string = folder): Promise<string> {
    const child = this.spawn(folder, program, words, cwd, PATIENCE_MILLISECONDS);
    const printed = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream]?.setEncoding("utf8").on("data", (text: string) => (printed[stream] += text));
    }
    await once(child, "close");
    if (child.exitCode !== 0) throw refusal(printed.stderr || `${program} was ended by ${child.signalCode}`);
    return printed.stdout;
  }

  /** Does nothing if the daemon is running. */
  async start(folder: string, program: Program, words: readonly string[]): Promise<void> {
    if (this.daemons.some((daemon) => daemon.folder === folder && daemon.program === program)) return;
    const log = join(folder, `${program}.log`);
    const child = this.spawn(folder, program, [
      ...words,
      "-vwarn",
      "-vconsole:off",
      "-vsyslog:off",
      `--log-file=${log}`,
    ]);
    child.on("exit", (code, signal) => {
      if (this.leaving.has(child)) return;
      const lastWords = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n").at(-1) : undefined;
      this.failure ??= new Crash(`real ${program} ended with ${signal ?? `status ${code}`}`, { hint: lastWords });
    });
    await once(child, "spawn");
    this.daemons.push({ program, folder, child, activity: this.keep(new Activity(child.pid ?? 0)) });
  }

  /** Asks a daemon to clean up and exit. */
  async stop(folder: string, program: Program): Promise<void> {
    const index = this.daemons.findIndex((daemon) => daemon.folder === folder && daemon.program === program);
    if (index < 0) return;
    const [daemon] = this.daemons.splice(index, 1);
    const { child } = daemon;
    this.leaving.add(child);
    await this.tell(daemon, "exit");
    await this.until(`stop ${program}`, () => !this.children.has(child));
  }

  /** Gives a command to a daemon whose control socket has its default name. */
  async tell({ folder, program, child }: Daemon, command: string): Promise<void> {
    const control = await this.connect(join(folder, `${program}.${child.pid}.ctl`));
    await control.call(command);
    control.close();
  }

  async createDatabase(name: SchemaName, file: string): Promise<void> {
    const schema = this.installation.schema(name);
    if (!emptyDatabases.has(schema)) {
      await this.run(this.root, "ovsdb-tool", ["create", file, schema]);
      emptyDatabases.set(schema, readFileSync(file));
    } else writeFileSync(file, emptyDatabases.get(schema) ?? "");
  }

  /** Connects to a socket once a daemon has made it. */
  async connect(path: string): Promise<Rpc> {
    let rpc: Rpc | undefined;
    await this.until(
      `open ${path}`,
      async () => existsSync(path) && (rpc = await Rpc.connect(path).catch(() => undefined)),
    );
    return this.keep(rpc as Rpc);
  }

  /** Waits for a condition, and less eagerly the longer it takes. */
  async until(aim: string, isMet: () => unknown): Promise<void> {
    for (const start = Date.now(); ; await sleep(Math.min(1 + (Date.now() - start) / 8, LONGEST_PAUSE))) {
      this.check();
      if (await isMet()) return;
      if (Date.now() - start > PATIENCE_MILLISECONDS) {
        throw new InputError(`real OVN did not ${aim} within ${PATIENCE_MILLISECONDS / 1000} seconds`);
      }
    }
  }

  /** A call to a daemon that has crashed fails first. This gives the crash in its place, if there was one. */
  async cause(error: unknown): Promise<unknown> {
    if (error instanceof Disconnection) await this.until("end", () => this.failure).catch(() => undefined);
    return this.failure ?? error;
  }

  close(): Promise<void> {
    return (this.closing ??= this.cleanUp());
  }

  private async cleanUp(): Promise<void> {
    this.failure = new InputError("the run was interrupted");
    const ends = [...this.children].map((child) => once(child, "exit"));
    for (const child of this.children) child.kill("SIGKILL");
    await Promise.all(ends);
    for (const resource of this.resources) resource.close();
    rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
    if (this.guardian.kill("SIGKILL")) await once(this.guardian, "exit");
    open.delete(this);
    if (open.size === 0) for (const signal of SIGNALS) process.off(signal, interrupt);
  }

  private check(): void {
    if (this.failure) throw this.failure;
  }

  /** The environment is bare, so that no variable can point a tool at the machine's own OVN. */
  private spawn(
    folder: string,
    program: Program,
    words: readonly string[],
    cwd?: string,
    timeout?: number,
  ): ChildProcess {
    this.check();
    const env = Object.fromEntries(FOLDER_VARIABLES.map((name) => [name, folder]));
    const isDaemon = timeout === undefined;
    const path = this.installation.program(program);
    const child = spawn(isDaemon ? "/bin/sh" : path, isDaemon ? ["-c", ENROL, path, ...words] : words, {
      env: { ...env, LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH },
      cwd: cwd ?? folder,
      stdio: isDaemon ? ["ignore", "ignore", "ignore", this.guardian.stdin] : ["ignore", "pipe", "pipe"],
      detached: true,
      timeout,
    });
    if (child.pid === undefined) return child;
    this.children.add(child.on("exit", () => this.children.delete(child) && this.tellGuardian()));
    this.tellGuardian();
    return child;
  }

  private tellGuardian(): void {
    this.guardian.stdin?.write(`${[...this.children].map(({ pid }) => pid).join(" ")}\n`);
  }
}
