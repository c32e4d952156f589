import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writePcap } from "../../../datapath/capture/pcap-writer.ts";
import { NETWORK, scratch } from "../../support/cli.ts";
import { projectPath } from "../../support/lab.ts";

const { folder, save, ovnlab } = scratch();
const good = save(
  "good.yaml",
  `${NETWORK}steps:
- ping: {from: a, to: b}
  expect: reachable
- name: lock down
  nbctl: acl-add s to-lport 1 ip drop
`,
);
const failing = save("failing.yaml", `${NETWORK}steps:\n- ping: {from: a, to: b}\n  expect: dropped\n`);
const typo = save("typo.yaml", NETWORK.replace("chassis: hv2", "chasis: hv2"));

describe("run", () => {
  test("exits 0 when all holds, and 1 when an expectation fails", async () => {
    expect(await ovnlab(["run", good])).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining("1 expectation held"),
    });
    expect(await ovnlab(["run", good, failing])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("1 of 2 expectations failed"),
    });
  });

  test("shows where bad input is, and exits 2", async () => {
    expect(await ovnlab(["run", typo])).toEqual({
      status: 2,
      stdout: "",
      stderr: [
        'typo.yaml:6:28: error: unknown key "chasis" in a port of type vif',
        "  6 |       b: {ip: 10.0.0.2/24, chasis: hv2}",
        "    |                            ^",
        '  Did you mean "chassis"?\n',
      ].join("\n"),
    });
  });

  test("shows only the part of a long line around the caret", async () => {
    const [, line, caret] = (
      await ovnlab(["run", save("long.yaml", `{name: ${"x".repeat(5000)}, oops: 1}`)])
    ).stderr.split("\n");
    expect(line.length).toBeLessThan(140);
    expect(line.slice(caret.indexOf("^"))).toBe("oops: 1}");
  });

  test("--json is one document, even when a file is bad", async () => {
    const { status, stdout } = await ovnlab(["run", typo, "--json", good]);
    expect(status).toBe(2);
    expect(JSON.parse(stdout)).toMatchObject({
      scenarios: [{ passed: true, steps: [{ passed: true, verdict: "reachable" }, { passed: true }] }],
      errors: [{ source: expect.stringContaining("typo.yaml:6:28") }],
    });
  });

  test("--junit counts a file that cannot be run as a failure", async () => {
    const report = join(folder, "reports", "junit.xml");
    await ovnlab(["run", good, typo, `--junit=${report}`]);
    expect(readFileSync(report, "utf8")).toContain('<testsuites tests="3" failures="1">');
  });

  test("--pcap gives each of several scenarios a folder, and keeps every file inside it", async () => {
    save("suite/one/lab.yaml", NETWORK);
    save("suite/two/LAB.yml", NETWORK.replace("a: {", "../../a: {"));
    save("suite/.hidden/lab.yaml", "not: [valid");
    const captures = join(folder, "captures");
    expect((await ovnlab(["run", join(folder, "suite"), "--pcap", captures])).status).toBe(0);
    expect(readdirSync(captures).toSorted()).toEqual(["LAB-2", "lab"]);
    expect(readdirSync(join(captures, "lab")).toSorted()).toEqual(["a.pcap", "b.pcap", "underlay.pcap"]);
    expect(readdirSync(join(captures, "LAB-2"))).toHaveLength(3);
  });

  test("a file that cannot be written is bad input", async () => {
    expect(await ovnlab(["run", good, "--junit", join(good, "x.xml")])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("cannot write"),
    });
  });
});

describe("the terminal", () => {
  test("gets colour, unless NO_COLOR is set", async () => {
    expect((await ovnlab(["run", good], { isTerminal: true })).stdout).toContain("\x1b[32m");
    expect((await ovnlab(["run", good], { isTerminal: true, env: { NO_COLOR: "1" } })).stdout).not.toContain("\x1b");
  });

  test("never gets a user's control characters", async () => {
    const named = save("named.yaml", 'name: "\\e[2J"\nswitches: {"\\e[2J": {}}\n');
    const unknown = save("unknown.yaml", "switches: {s: {ports: {a: {chassis: \x1bc}}}}\n");
    for (const argv of [
      ["run", named],
      ["nbctl", named, "show"],
      ["run", unknown],
    ]) {
      const { stdout, stderr } = await ovnlab(argv);
      expect(stdout + stderr).toContain("\\x1b");
      expect(stdout + stderr).not.toContain("\x1b");
    }
  });

  test("shows progress only for slow work, and erases it", async () => {
    let time = 0;
    const now = () => (time += 600);
    expect((await ovnlab(["run", good], { isTerminal: true })).stderr).toBe("");
    expect((await ovnlab(["run", good], { now })).stderr).toBe("");
    expect((await ovnlab(["run", good], { isTerminal: true, now })).stderr.split("\r\x1b[K").slice(-2)).toEqual([
      expect.stringMatching(/good\.yaml: step 2 of 2 \(\d+ s\)$/),
      "",
    ]);
  });

  test("keeps the progress line moving inside one long build or step", async () => {
    const ports = Array.from({ length: 200 }, (_, n) => `  lsp-add s p${n}`).join("\n");
    writeFileSync(join(folder, "one.pcap"), writePcap([{ time: 0, frame: new Uint8Array(60) }]));
    const replay = "steps: [replay: {from: a, pcap: one.pcap, repeat: 4096}]";
    const long = save("long.yaml", `${NETWORK}nbctl: |\n${ports}\n${replay}\n`);
    let time = 0;
    const shown = async (...words: string[]) => {
      const { stderr } = await ovnlab(words, { isTerminal: true, now: () => (time += 600) });
      return stderr.split("\r\x1b[K").map((line) => /long\.yaml: (.*) \(\d+ s\)$/.exec(line)?.[1] ?? line);
    };
    const lines = await shown("run", long);
    expect(lines.filter((line) => line === "building").length).toBeGreaterThan(10);
    expect(lines).toEqual(expect.arrayContaining(["step 1 of 1, 25%", "step 1 of 1, 75%"]));
    expect(lines.at(-1)).toBe("");
    expect((await shown("ofctl", long, "hv1", "dump-flows", "br-int")).slice(-2)).toEqual(["ofctl", ""]);
    for (const format of ["nbctl", "northbound", "southbound"]) {
      const exporting = (await shown("export", long, "--format", format)).filter((line) => line === "exporting");
      expect(exporting.length, format).toBeGreaterThan(5);
    }
  });

  test("shows progress while it reads a long file with anchors", async () => {
    const sets = Array.from({ length: 100 }, (_, n) => `  set${n}: *first`).join("\n");
    const file = save("anchors.yaml", `${NETWORK}address-sets:\n  first: &first [10.0.0.1]\n${sets}\n`);
    let time = 0;
    const { status, stderr } = await ovnlab(["nbctl", file, "show"], { isTerminal: true, now: () => (time += 600) });
    expect(status).toBe(0);
    expect(stderr.match(/anchors\.yaml: reading/g)?.length).toBeGreaterThan(10);
  });
});

describe("trace", () => {
  test.each(["summary", "logical", "openflow"])("names both chassis at level %s", async (level) => {
    const { status, stdout } = await ovnlab(["trace", good, "a", "b", "tcp/80", "--level", level]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/hv1[^]*hv2[^]*reachable/);
  });

  test.each([
    ["1", "reachable"],
    ["2", "dropped"],
    ["lock down", "dropped"],
    ["last", "dropped"],
  ])("--after %s finds it %s", async (step, verdict) => {
    expect(JSON.parse((await ovnlab(["trace", good, "a", "10.0.0.2", "--json", "--after", step])).stdout).verdict).toBe(
      verdict,
    );
  });
});

describe("the ctl commands", () => {
  test("see the lab before its steps, or after one", async () => {
    expect((await ovnlab(["nbctl", good, "acl-list", "s"])).stdout).toBe("");
    expect((await ovnlab(["nbctl", good, "acl-list", "s", "--after", "2"])).stdout).toContain("(ip) drop");
  });

  test("pass options and -- on to the tool", async () => {
    expect(
      (
        await ovnlab([
          "nbctl",
          good,
          "--bare",
          "--may-exist",
          "ls-add",
          "s",
          "--",
          "--columns=name",
          "list",
          "Logical_Switch",
        ])
      ).stdout,
    ).toBe("s\n");
  });

  test.each([
    [["nbctl", good], "ls-add"],
    [["ofctl", good, "hv1"], "add-flow"],
    [["appctl", good, "hv1"], "fdb/show"],
    [["appctl"], "Usage: ovnlab appctl"],
  ])("answer --help with the tool's commands once the lab is named (%#)", async (words, text) => {
    expect(await ovnlab([...words, "--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining(text) });
  });

  test("take a pasted line with its program's name", async () => {
    expect((await ovnlab(["vsctl", good, "hv1", "ovs-vsctl", "list-br"])).stdout).toBe("br-int\n");
  });

  test("reach each database and switch", async () => {
    expect((await ovnlab(["sbctl", good, "lflow-list"])).stdout).toContain("ls_in_l2_lkup");
    expect((await ovnlab(["vsctl", good, "hv1", "list-br"])).stdout).toBe("br-int\n");
    expect((await ovnlab(["ofctl", good, "hv1", "dump-flows", "br-int"])).stdout).toContain("table=65");
    expect((await ovnlab(["vtepctl", save("vtep.yaml", "vteps: {tor: {}}"), "tor", "list-ps"])).stdout).toBe("tor\n");
  });
});

describe("usage", () => {
  test("help and the version go to standard output", async () => {
    expect(await ovnlab(["--help"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("trace FILE FROM TO"),
    });
    expect(await ovnlab(["run", "-h"])).toMatchObject({ status: 0, stdout: expect.stringContaining("--junit FILE") });
    expect((await ovnlab(["--version"])).stdout).toBe(`${JSON.parse(readFileSync("package.json", "utf8")).version}\n`);
  });

  test.each(["run", "graph"])("%s suggests the file whose ending was left off", async (command) => {
    expect((await ovnlab([command, join(folder, "good")])).stderr).toContain('Did you mean "good.yaml"?');
  });

  test("docs/command-line.md lists every command, and the manual names every option", async () => {
    const read = (page: string) => readFileSync(projectPath(`docs/${page}`), "utf8");
    const pages = readdirSync(projectPath("docs")).filter((name) => name.endsWith(".md"));
    const manual = pages.map(read).join("");
    const commands = (await ovnlab(["--help"])).stdout.match(/(?<=^ {2})[a-z]+/gm)!;
    expect(read("command-line.md").match(/(?<=^\| \[?`ovnlab )[a-z]+/gm)).toEqual(commands);
    for (const command of commands) {
      const options = (await ovnlab([command, "--help"])).stdout.match(/(?<=^ {2})--[a-z-]+/gm) ?? [];
      expect(options.filter((option) => !manual.includes(option))).toEqual([]);
    }
  });

  test.each([
    ["", "Usage: ovnlab COMMAND"],
    ["rnu", 'Did you mean "run"?'],
    ["lab.yaml", 'Did you mean "ovnlab run lab.yaml"?'],
    ["ovn-nbctl FILE show", 'Did you mean "nbctl"?'],
    ["nbctl ls-add s", "the scenario comes first"],
    ["trace FILE a b tcp 22", "Write tcp/22."],
    ["run", "there is no scenario to run"],
    ["run missing.yaml", "cannot read missing.yaml: there is no such file"],
    ["run FILE --jsno", 'Did you mean "--json"?'],
    ["run FILE --junit --json", "--junit needs a value"],
    ["run FILE --json=yes", "--json takes no value"],
    ["trace FILE a", "a trace needs"],
    ["trace FILE a b tcp/99999", "is not a protocol to trace"],
    ["trace FILE a b --level logicl", 'Did you mean "logical"?'],
    ["trace FILE a b --after 3", "Give a number from 0 to 2"],
    ["trace FILE aa b", 'Did you mean "a"?'],
    ["ofctl FILE hv1", "COMMAND is missing"],
    ["ofctl FILE dump-flows br-int", "The scenario has hv1, hv2."],
    ["vsctl FILE hv3 show", "hv3"],
  ])("ovnlab %s exits 2", async (line, message) => {
    const argv = line
      .split(" ")
      .filter(Boolean)
      .map((word) => (word === "FILE" ? good : word));
    expect(await ovnlab(argv)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });
});
