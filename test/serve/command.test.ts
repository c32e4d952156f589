/** `serve` as a program, `--connect`, and the method behind it. */
import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch, startProgram } from "../support/cli.ts";
import { codeBlocks } from "../support/docs.ts";
import { hasOvn } from "../support/tools.ts";
import { CLOUD, execute, NB, PLAIN, RpcClient, serve, temporaryFolder, until } from "./rig.ts";

const { save, ovnlab, build } = scratch();
const lab = save("lab.yaml", CLOUD);
const isWindows = process.platform === "win32";

describe.skipIf(isWindows)("the program", () => {
  let launcher: string | undefined;
  async function start(folder: string, ...options: string[]) {
    const program = startProgram([process.execPath, (launcher ??= build()), "serve", lab, "--dir", folder, ...options]);
    return { ...program, exports: (await program.until("OVS_RUNDIR=")) + (await program.until("\n")) };
  }

  test.each(["SIGINT", "SIGTERM"] as const)("prints what a shell can run, and cleans up on %s", async (signal) => {
    const folder = join(temporaryFolder(), "it's $here");
    const { child, closed, exports } = await start(folder);
    const { stdout } = await execute("sh", ["-c", `${exports} printenv OVN_SB_DB`]);
    expect(stdout).toBe(`unix:${folder}/ovnsb_db.sock\n`);
    const modes = ["", "hv1", "ovnnb_db.sock", "hv2/br-int.mgmt"].map(
      (name) => statSync(join(folder, name)).mode & 0o777,
    );
    expect(modes).toEqual([0o700, 0o700, 0o600, 0o600]);
    await (await RpcClient.to({ path: join(folder, "hv1/db.sock") })).call("echo");
    child.kill(signal);
    expect(await closed).toEqual([0, null]);
    expect(existsSync(folder)).toBe(false);
  });

  test("loses no acknowledged transaction to a kill", async () => {
    const folder = temporaryFolder();
    const acknowledged: string[] = [];
    for (const life of [0, 1, 2]) {
      const { child, closed } = await start(folder, "--save");
      const client = await RpcClient.to({ path: join(folder, "ovnnb_db.sock") });
      const names = (await client.select(NB, "Logical_Switch", "name")).map(({ name }) => name);
      expect(names).toEqual(expect.arrayContaining(acknowledged));
      const burst = Array.from({ length: life < 2 ? 200 : 0 }, async (_, index) => {
        const row = { name: `${life} ${index}` };
        const { result } = await client.request("transact", [NB, { op: "insert", table: "Logical_Switch", row }]);
        if (result && acknowledged.push(row.name) % 20 === 0) child.kill("SIGKILL");
      });
      await Promise.all(burst);
      child.kill("SIGKILL");
      await closed;
    }
    expect(acknowledged.length).toBeGreaterThanOrEqual(40);
  });

  test.skipIf(!hasOvn)("runs the session in its manual", async () => {
    const script = `ovnlab() { exec "${process.execPath}" "${(launcher ??= build())}" "$@"; }\n${codeBlocks("docs/serve.md", "sh")[0]}`;
    const subshells = script.replace(/^ovnlab (?!serve).*/gm, "($&)");
    const { status, stdout } = await execute("bash", [
      "-ec",
      `cd "$0"; trap 'kill $(jobs -p) 2>/dev/null' EXIT; ${subshells}`,
      temporaryFolder(),
    ]);
    expect([status, stdout]).toEqual([0, expect.stringContaining("1 expectation held")]);
  });
});

test.each([
  [["serve", lab], "--dir is missing"],
  [["serve", lab, "--dir", lab], "lab.yaml"],
  [["serve", lab, "--dir", "x", "--tcp", "example.com:1"], "is not a port to listen on"],
  [["run", lab, "--connect", "x", "--pcap", "y"], "--connect cannot be used with --pcap"],
  [["trace", "--connect", join(lab, "none"), "a", "b"], "no lab is being served"],
])("mistake %# on the command line is refused", async (words, complaint) => {
  expect(await ovnlab(words)).toMatchObject({ status: 2, stderr: expect.stringContaining(complaint) });
});

test("a folder has one server at a time", async () => {
  const { folder, connect } = await serve(CLOUD);
  await expect(serve(CLOUD, { folder })).rejects.toThrow("Address already in use");
  expect(await (await connect()).call("list_dbs")).toContain(NB);
});

test.skipIf(process.platform !== "linux")("a folder may be deeper than a socket's name allows", async () => {
  const folder = join(temporaryFolder(), "deep".repeat(40));
  mkdirSync(folder);
  const { server, steps } = await serve(CLOUD, { folder });
  expect((await steps({ ping: { from: "a", to: "b" } })).verdict).toBe("reachable");
  server.close();
  expect(readdirSync(folder)).toEqual([]);
});

test("TCP is served on request", async () => {
  const { env } = await serve(CLOUD, { tcp: { host: "127.0.0.1", port: 0 } });
  const [, host, port] = env.OVN_SB_DB.split(":");
  expect(await (await RpcClient.to({ host, port: Number(port) })).call("list_dbs")).toContain("OVN_Southbound");
});

test("the clock can follow real time", async () => {
  const { steps } = await serve(`${PLAIN}    ofctl: add-flow br0 hard_timeout=1,actions=drop`, {
    followsRealTime: true,
  });
  await until(async () => (await steps({ ofctl: { hv1: "--no-stats dump-flows br0" } })).output === undefined);
});

describe("--connect", () => {
  const STEPS = `steps:
- send: {from: a, packet: 'eth.src == 02:00:0a:00:00:01 && eth.dst == 02:00:0a:00:00:02'}
- ping: {from: a, to: b}
  expect: dropped
- nbctl: lsp-list s
`;

  test("reports as a lab of its own would", async () => {
    const whole = save("whole.yaml", CLOUD + STEPS);
    const report = async (...words: string[]) => {
      const { stdout, ...rest } = await ovnlab(words);
      return { ...rest, stdout: stdout.replace(/(?<=^| {2})\S(?:\S| (?! ))*\.yaml/gm, "FILE") };
    };
    const [{ folder }, fresh] = [await serve(CLOUD), await serve(CLOUD)];
    expect(await report("run", whole, "--level", "logical", "--connect", folder)).toEqual({
      ...(await report("run", whole, "--level", "logical")),
      status: 1,
      stderr: expect.stringContaining("only the steps run on a served lab"),
    });
    const conversation = ["a", "b", "tcp/80"];
    expect(await report("trace", "--connect", fresh.folder, ...conversation)).toEqual(
      await report("trace", lab, ...conversation),
    );
  });

  test("changes last from one run to the next, and a mistake is placed in its file", async () => {
    const { folder } = await serve(CLOUD);
    expect((await ovnlab(["run", "--connect", folder, save("move.yaml", "steps:\n- plug: {b: hv1}")])).status).toBe(0);
    expect(JSON.parse((await ovnlab(["trace", "--connect", folder, "a", "b", "--json"])).stdout).via).toEqual(["hv1"]);
    expect(await ovnlab(["run", "--connect", folder, save("typo.yaml", "steps:\n- plug: {b: hv3}")])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("typo.yaml:2:13: error: there is no chassis named hv3"),
    });
  });
});

test("the method answers as its manual shows", async () => {
  const { connect, run } = await serve(CLOUD);
  const [request, reply] = codeBlocks("docs/serve.md", "jsonl")[0]
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(await (await connect("ovnlab.sock")).request(request.method, request.params, request.id)).toMatchObject(reply);
  const { result } = await run({ steps: [{ ping: { from: "a", to: "b" } }], trace: true, level: "openflow" });
  expect(result.steps[0]).toMatchObject({
    trace: expect.any(Object),
    text: expect.stringContaining("priority=100,in_port=1"),
  });
  expect((await run({ steps: [{ wait: "1s" }, { unplug: "c" }] })).error).toMatchObject({
    error: "bad input",
    steps: [{ passed: true }],
  });
});
