import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { Installation } from "../../sim/verify/real/installation.ts";
import { NETWORK, scratch, startProgram } from "../support/cli.ts";
import { codeBlocks } from "../support/docs.ts";
import { projectPath } from "../support/lab.ts";
import { hasOvn } from "../support/tools.ts";

const { folder, save, ovnlab, build } = scratch();
const env = { PATH: process.env.PATH };
const locked = save("locked.yaml", `${NETWORK}nbctl: acl-add s to-lport 1 ip drop\nsteps:\n- ping: {from: a, to: b}\n`);

test("without OVN, it says how to install it", async () => {
  expect(await ovnlab(["verify", locked], { env: { PATH: folder } })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("apt install ovn-central ovn-host"),
  });
});

/** A PATH on which `program` is a shell script, that finds the real one as $real. */
function pathWith(program: string, script: string): string {
  const real = new Installation(env.PATH, true).program(program);
  const shim = save(`${program}/bin/${program}`, `#!/bin/sh\nreal=${real}\n${script}\n`);
  chmodSync(shim, 0o755);
  return `${dirname(shim)}${delimiter}${env.PATH}`;
}

function processesIn(root: string): string[] {
  return readdirSync("/proc").filter((id) => {
    try {
      return readlinkSync(`/proc/${id}/cwd`).startsWith(root);
    } catch {
      return false;
    }
  });
}

describe.skipIf(!hasOvn)("on real OVN", () => {
  test("the example in the manual prints what it shows", async () => {
    const [command, ...shown] = codeBlocks("docs/fidelity.md", "console")[0].trimEnd().split("\n");
    const { status, stdout } = await ovnlab(["verify", projectPath(command.split(" ").at(-1))], { env });
    const withoutVersion = (text) => text.replace(/ on OVN .*/, "").trimEnd();
    expect(withoutVersion(stdout.replaceAll(projectPath(""), ""))).toBe(withoutVersion(shown.join("\n")));
    expect(status).toBe(0);
  });

  test("an OVN that behaves otherwise is found out", async () => {
    const PATH = pathWith("ovn-nbctl", '$real "$@" && $real acl-del s');
    const { status, stdout } = await ovnlab(["verify", locked], { env: { PATH } });
    expect(stdout).toMatch(/at b\n +real OVN .*echo request.*\n +ovnlab +nothing/);
    expect(status).toBe(1);
  });

  test("a daemon that ends is reported", async () => {
    expect(await ovnlab(["verify", locked], { env: { PATH: pathWith("ovn-northd", "exit 3") } })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("real ovn-northd ended with status 3"),
    });
  });

  test("plain switches, their tunnels and their clocks agree", async () => {
    const frame = "0a00000000020a000000000188b50000";
    const chassis = (own, other, port) => `
    ip: 192.168.0.${own}
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 ${port}
      add-port br0 t${own} -- set Interface t${own} type=geneve options:remote_ip=192.168.0.${other}
    ofctl: add-flow br0 hard_timeout=5,actions=flood`;
    const send = `- send: {from: a, hex: ${frame}}\n`;
    const text = `chassis:\n  hv1:${chassis(1, 2, "a")}\n  hv2:${chassis(2, 1, "b")}\nsteps:\n${send}- wait: 8s\n${send}`;
    expect(await ovnlab(["verify", save("plain.yaml", text)], { env })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("2 frames fared the same on Open vSwitch"),
    });
  });

  test("nothing is left behind, however it is ended", async () => {
    const launcher = build();
    const long = save("long.yaml", `${NETWORK}steps:\n${"- nbctl: --may-exist ls-add t\n".repeat(500)}`);
    for (const signal of ["SIGINT", "SIGKILL"] as const) {
      const TMPDIR = join(folder, signal);
      mkdirSync(TMPDIR);
      const { child, closed } = startProgram([process.execPath, launcher, "verify", long], { TMPDIR });
      const hasController = (id) =>
        existsSync(`/proc/${id}`) && readFileSync(`/proc/${id}/comm`, "utf8").includes("controller");
      await expect.poll(() => processesIn(TMPDIR).some(hasController), { timeout: 100_000 }).toBe(true);
      child.kill(signal);
      expect(await closed).toEqual([null, signal]);
      const leftovers = () => [...processesIn(TMPDIR), ...readdirSync(TMPDIR)];
      if (signal === "SIGINT") expect(leftovers()).toEqual([]);
      else await expect.poll(leftovers, { timeout: 60_000 }).toEqual([]);
    }
  });
});
