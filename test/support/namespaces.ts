/**
 * Network namespaces that no traffic can leave. They have no names, and each ends with the process that holds it. They
 * belong to a user namespace of their own, so making them needs no privilege where Linux allows that.
 */
import { execFileSync, spawn, spawnSync, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { hasTools } from "./tools.ts";

export const hasNamespaces =
  process.env.OVNLAB_REQUIRE_TOOLS === "1" ||
  (hasTools("unshare", "nsenter", "ip", "ping") && spawnSync("unshare", ["-rn", "true"]).status === 0);

export class Namespace {
  private readonly holder: ChildProcess;

  /** One that is made inside another can share a cable with it. */
  static async create(parent?: Namespace): Promise<Namespace> {
    const hold = ["sh", "-c", "ip link set lo up && echo && exec cat"];
    const [program, ...args] = parent ? parent.command("unshare", "-n", ...hold) : ["unshare", "-rn", ...hold];
    const holder = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
    onTestFinished(() => void holder.kill("SIGKILL"));
    const [output] = await Promise.race([once(holder.stdout, "data"), once(holder, "exit")]);
    if (!Buffer.isBuffer(output)) throw new Error("cannot make a network namespace");
    return new Namespace(holder);
  }

  private constructor(holder: ChildProcess) {
    this.holder = holder;
  }

  /** The command line that runs a program inside. */
  command(...words: string[]): string[] {
    return ["nsenter", `--target=${this.holder.pid}`, "--user", "--net", "--preserve-credentials", ...words];
  }

  run(...words: string[]) {
    const [program, ...args] = this.command(...words);
    return spawnSync(program, args, { encoding: "utf8", timeout: 90_000 });
  }

  /** Runs lines of `ip`. */
  ip(...lines: string[]): void {
    const [program, ...args] = this.command("ip", "-batch", "-");
    execFileSync(program, args, { input: lines.join("\n") });
  }

  /** Runs a veth pair from the interface `name` here to `farName` there. */
  cable(name: string, far: Namespace, farName: string): void {
    this.ip(`link add name ${name} type veth peer name ${farName} netns ${far.holder.pid}`, `link set ${name} up`);
    far.ip(`link set ${farName} up`);
  }
}
