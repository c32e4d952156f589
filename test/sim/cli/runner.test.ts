import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { writePcap } from "../../../datapath/capture/pcap-writer.ts";
import { readCapture } from "../../../datapath/capture/reader.ts";
import { fromHex } from "../../../datapath/packet/codec.ts";
import { threadsForSizes, threadsWouldPay } from "../../../sim/cli/runner/schedule.ts";
import { NETWORK, scratch, startProgram } from "../../support/cli.ts";

const { folder, save, ovnlab, build } = scratch();

const ping = (name: string, expected = "reachable") =>
  `name: ${name}\n${NETWORK}steps:\n- ping: {from: a, to: b}\n  expect: ${expected}\n`;
const suite = join(folder, "suite");
const NAMES = ["alpha", "beta", "gamma", "delta", "omega"];
["a.yaml", "b.yml", "deep/c.yaml", "deep/er/d.yaml", "e[1].yaml"].forEach((file, index) =>
  save(`suite/${file}`, ping(NAMES[index])),
);
save("suite/notes.txt", "not a scenario");
save("suite/node_modules/x.yaml", "not: [valid");
const failing = save("mixed/failing.yaml", ping("wrong", "dropped"));
save("mixed/good.yaml", ping("right"));
const typo = save("typo.yaml", NETWORK.replace("chassis: hv2", "chasis: hv2"));

async function namesRun(...args: string[]): Promise<string[]> {
  return JSON.parse((await ovnlab(["run", "--json", ...args])).stdout).scenarios.map(({ name }) => name);
}

describe("choosing scenarios", () => {
  test.each([
    [["*"], ["alpha", "beta", "omega"]],
    [["**/*.yaml"], ["alpha", "gamma", "delta", "omega"]],
    [["{a,b}.y*ml"], ["alpha", "beta"]],
    [["e[1].yaml"], ["omega"]],
    [
      ["deep", "**/d.yaml"],
      ["gamma", "delta"],
    ],
    [
      ["a.yaml", "a.yaml"],
      ["alpha", "alpha"],
    ],
    [
      [".", "!deep", "!*.yml"],
      ["alpha", "omega"],
    ],
  ])("%j stands for %j", async (operands, names) => {
    const paths = operands.map((operand) =>
      operand[0] === "!" ? `!${join(suite, operand.slice(1))}` : join(suite, operand),
    );
    expect(await namesRun(...paths)).toEqual(names);
  });

  test("--filter matches names and paths", async () => {
    expect(await namesRun(suite, "--filter", "ALPHA|d\\.yaml$")).toEqual(["alpha", "delta"]);
  });

  test.each([1, 2, 7])("%i shards hold every scenario once, and evenly", async (count) => {
    const shards: string[][] = [];
    for (let number = 1; number <= count; number++) shards.push(await namesRun(suite, `--shard=${number}/${count}`));
    expect(shards.flat().toSorted()).toEqual(NAMES.toSorted());
    expect(Math.max(...shards.map(({ length }) => length))).toBe(Math.ceil(NAMES.length / count));
  });

  test("an empty shard passes, and writes its report", async () => {
    const report = join(folder, "empty.xml");
    expect((await ovnlab(["run", suite, "--shard=7/7", "--junit", report])).status).toBe(0);
    expect(readFileSync(report, "utf8")).toContain('tests="0"');
  });

  test.each([
    [["--filter=nothing-at-all"], "no scenario's name or file matches nothing-at-all"],
    [["--filter=*a"], "is not a regular expression: nothing to repeat"],
    [["--shard=0/2"], "with I from 1 to N"],
    [["--shard=3/2"], "is not a shard"],
    [["--jobs=0"], "--jobs takes a number from 1 to 256"],
    [["--watch", "--json"], "--watch cannot be used with --json"],
    [[join(suite, "*.json")], "there are no .yaml or .yml files that match"],
    [[`!${suite}`], "every file was left out"],
  ])("%j exits 2", async (args, message) => {
    expect(await ovnlab(["run", suite, ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("annotations", () => {
  const env = { GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: folder };
  const commands = (text: string) => text.split("\n").filter((line) => /^\s*::|##\[/.test(line));

  test("name the failing line and the bad line, by their paths in the repository", async () => {
    expect(commands((await ovnlab(["run", failing, typo], { env })).stdout)).toEqual([
      expect.stringMatching(
        /^::error file=mixed\/failing.yaml,line=9,col=3,title=ping a → b::verdict: expected dropped, got reachable%0A.*hv2/,
      ),
      expect.stringMatching(/^::error file=typo.yaml,line=6,col=28,title=[^:]*::unknown key.*%0ADid you mean/),
    ]);
  });

  test("are off elsewhere unless asked for, and keep out of JSON", async () => {
    expect(commands((await ovnlab(["run", failing])).stdout)).toEqual([]);
    const { stdout, stderr } = await ovnlab(["run", failing, "--annotations", "--json"]);
    expect([JSON.parse(stdout).scenarios.length, commands(stderr).length]).toEqual([1, 1]);
  });

  test("cannot be forged by a name", async () => {
    const file = save("odd.yaml", `${ping('"::notice::x ##[group]"', "dropped")}  name: "5%, a::b\\n::notice::y"\n`);
    expect(commands((await ovnlab(["run", file], { env })).stdout)).toEqual([
      expect.stringContaining("title=5%25%2C a%3A%3Ab\\x0a%3A%3Anotice%3A%3Ay::verdict"),
    ]);
  });
});

test("--artifacts keeps the traces and captures of failures only", async () => {
  const artifacts = join(folder, "artifacts");
  expect((await ovnlab(["run", join(folder, "mixed"), "--artifacts", artifacts])).status).toBe(1);
  expect(readdirSync(artifacts)).toEqual(["failing"]);
  const read = (name: string) => readFileSync(join(artifacts, "failing", name));
  expect(read("report.txt").toString()).toContain("✗ ping a → b");
  expect(read("step-1.trace.txt").toString()).toMatch(/hv1[^]*ls_in_l2_lkup[^]*hv2/);
  expect(read("step-1.html").toString()).toMatch(/<h1>ping a → b[^]*<svg/);
  expect(JSON.parse(read("step-1.json").toString())).toMatchObject({ passed: false, verdict: "reachable" });
  expect(readCapture(read("underlay.pcap"), () => {})).toHaveLength(2);
  expect(readCapture(read("b.pcap"), () => {}).length).toBeGreaterThanOrEqual(2);
});

describe("--coverage", () => {
  const TEXT = `chassis: {hv1: {}}
switches:
  s:
    ports:
      a: {ip: 10.0.0.2/24, mac: "0a:00:00:00:00:01", chassis: hv1}
    acls:
      - {direction: from-lport, priority: 9, match: tcp.dst == 22, action: drop} # hit
      - {direction: from-lport, priority: 8, match: tcp.dst == 22, action: allow-stateless} # shadowed
      - {direction: from-lport, priority: 7, match: tcp.dst == 80, action: allow-related} # hit
      - {direction: from-lport, priority: 6, match: eth.type == 0x88b5, action: drop} # hit, by the replay
      - {direction: to-lport, priority: 5, match: udp, action: drop} # unused
  out:
    ports:
      x: {ip: 172.16.0.9/24, chassis: hv1}
routers:
  r:
    chassis: hv1
    ports:
      r-s: {switch: s, ip: 10.0.0.1/24}
      r-out: {switch: out, ip: 172.16.0.1/24}
    routes:
      - {prefix: 8.0.0.0/8, nexthop: 172.16.0.9} # hit
      - {prefix: 9.0.0.0/8, nexthop: 172.16.0.9} # unused
    policies:
      - {priority: 2, match: tcp, action: allow} # hit
      - {priority: 1, match: udp, action: drop} # unused
    nat:
      - {type: snat, external-ip: 172.16.0.1, logical-ip: 10.0.0.0/24} # hit
      - {type: dnat, external-ip: 172.16.0.7, logical-ip: 10.0.0.2} # only asked for by ARP
steps:
  - tcp: {from: a, to: x, port: 22}
  - tcp: {from: a, to: 8.8.8.8, port: 80}
  - send: {from: x, packet: arp.op == 1 && arp.tpa == 172.16.0.7}
    expect: reachable
  - replay: {from: a, pcap: one.pcap, repeat: 3}
  - nbctl: acl-del s
  - nbctl: acl-add s to-lport 1 sctp drop # added late
`;
  const file = save("covered.yaml", TEXT);
  save("one.pcap", writePcap([{ time: 0, frame: fromHex("0a00000000020a000000000188b5") }]));

  test("tells the rules that decided something from those that did not", async () => {
    const [{ passed, coverage }] = JSON.parse((await ovnlab(["run", file, "--coverage", "--json"])).stdout).scenarios;
    const marked = TEXT.split("\n").flatMap((line, index) =>
      line.includes("#") ? [[index + 1, line.includes("# hit")]] : [],
    );
    expect(passed).toBe(true);
    expect(coverage.map(({ source, hit }) => [Number(source.split(":").at(-1)), hit])).toEqual(marked);
  });

  test("lists those that were missed, and does not fail the run", async () => {
    const { status, stdout } = await ovnlab(["run", file, "--coverage"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/covered.yaml:23 {2}route of r: 9.0.0.0\/8 via 172.16.0.9\n[^]*Steps hit 6 of 12 rules/);
    expect(stdout).not.toContain("8.0.0.0/8 via");
  });
});

test("threads start only when the work that is left is long", () => {
  expect(threadsWouldPay(100, 1, 29), "the first scenario is slow only because it is cold").toBe(false);
  expect(threadsWouldPay(3200, 25, 5)).toBe(false);
  expect(threadsWouldPay(3200, 100, 900)).toBe(true);
  expect(threadsWouldPay(4000, 1, 1)).toBe(true);
});

test("threads start at once only for much to read, in files that can be shared out", () => {
  expect(threadsForSizes(Array(50).fill(2000))).toBe(0);
  expect(threadsForSizes(Array(100).fill(10_000))).toBe(6);
  expect(threadsForSizes([3_000_000, 2000, 2000])).toBe(1);
  expect(threadsForSizes([3_000_000, 3_000_000])).toBe(2);
});

describe("the built program", () => {
  let program: string;
  beforeAll(() => void (program = build()));
  const node = (...args: string[]) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
    return { status, stdout, stderr };
  };

  test("prints the same with threads as without, and they do some of the work", () => {
    // The first thread is held in its first scenario until another has come to the last one.
    const captures = join(folder, "threaded");
    const holdBack = save(
      "hold-back.cjs",
      `const fs = require("fs"), { renameSync } = fs, cell = new Int32Array(new SharedArrayBuffer(4));
      if (require("worker_threads").isMainThread) fs.renameSync = (...args) => {
        while (!fs.existsSync(${JSON.stringify(join(captures, "good"))})) Atomics.wait(cell, 0, 0, 10);
        renameSync(...args);
      };`,
    );
    const args = ["run", suite, typo, join(folder, "mixed"), "--coverage", "--trace", "--json"];
    const alone = node(program, ...args, "--jobs=1");
    expect(alone.status).toBe(2);
    expect(node("--require", holdBack, program, ...args, "--jobs=3", "--pcap", captures)).toEqual(alone);
  });

  test("loads nothing for threads or sockets in a plain run", () => {
    const probe = save("probe.cjs", 'process.on("exit", () => console.error(process.moduleLoadList.join("\\n")))');
    const { status, stderr } = node("--require", probe, program, "run", failing);
    expect([status, /NativeModule fs$/m.test(stderr)]).toEqual([1, true]);
    expect(stderr).not.toMatch(/NativeModule (?:worker_threads|child_process|dgram|os)$/m);
  });

  test("decodes a capture from standard input", () => {
    const input = writePcap([{ time: 0, frame: fromHex("ffffffffffff0a000000000188b5") }]);
    expect(spawnSync(process.execPath, [program, "decode", "-"], { input, encoding: "utf8" }).stdout).toContain(
      "type 0x88b5",
    );
  });

  test("--watch runs what changed, what is new, and what reads a changed file", async () => {
    const replayed = (count: number) =>
      writePcap(Array(count).fill({ time: 0, frame: fromHex("ffffffffffff0a000000000188b5") }));
    const replace = (name: string, contents: string | Uint8Array) =>
      renameSync(save("draft", contents), join(folder, "watched", name));
    save("watched/one.yaml", ping("first"));
    save("watched/two.yaml", `name: second\n${NETWORK}steps:\n- replay: {from: a, pcap: my frames.pcap}\n`);
    save("watched/my frames.pcap", replayed(1));
    const watcher = startProgram([process.execPath, program, "run", join(folder, "watched"), "--watch"]);
    const next = () => watcher.until("Ctrl-C");
    expect(await next()).toMatch(/first[^]*second/);
    replace("one.yaml", "oops: 1");
    expect(await next()).toContain('unknown key "oops"');
    replace("one.yaml", ping("mended"));
    expect(await next()).toMatch(/mended[^]*in 1 scenario/);
    replace("my frames.pcap", replayed(2));
    expect(await next()).toMatch(/2 frames arrived[^]*in 1 scenario/);
    replace("three.yaml", ping("third"));
    expect(await next()).toMatch(/third[^]*Watching 3 files/);
  });
});

test("init writes a scenario that passes, and replaces nothing", async () => {
  const file = join(folder, "new", "start.yaml");
  expect((await ovnlab(["init", file])).status).toBe(0);
  expect(await ovnlab(["run", file, "--coverage"])).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringContaining("3 of 3 rules"),
  });
  expect((await ovnlab(["trace", file, "app", "db", "tcp/22"])).stdout).toContain("dropped");
  expect(await ovnlab(["init", typo])).toMatchObject({ status: 2, stderr: expect.stringContaining("exists already") });
  expect(readFileSync(typo, "utf8")).toContain("chasis");
  await ovnlab(["init", join(folder, "new")]);
  expect(existsSync(join(folder, "new", "lab.yaml"))).toBe(true);
});
