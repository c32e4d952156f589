import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { newKey, Word } from "../../datapath/packet/key.ts";
import { chooseProbes } from "../../sim/analysis/reach/probes.ts";
import { tablesOf } from "../../sim/analysis/reach/tables.ts";
import { Lab } from "../../sim/lab/lab.ts";
import { evaluateMatch } from "../../sim/lflow/match/evaluate.ts";
import { EMPTY_SCOPE } from "../../sim/lflow/scope.ts";
import { splitCommands } from "../../topology/ctl/script.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { browser, CLIENT_AS_SHOWN, hasChromium, ODD, ODD_SCENARIO } from "../pictures/browser.ts";
import { projectPath, run, runSteps } from "../support/lab.ts";
import { workspace } from "./support.ts";

const { build, ovnlab, path, save } = workspace();
const manual = readFileSync(projectPath("docs/questions.md"), "utf8");
const SHOP = /```yaml\n(.*?)```/s.exec(manual)[1];
const shop = save("shop.yaml", SHOP);

const NETWORK = `chassis: {hv1: {}, hv2: {}}
switches:
  s:
    ports:
      a: {ip: [10.0.0.11, "fd00::11"], chassis: hv1}
      b: {ip: [10.0.0.12, "fd00::12"], chassis: hv2, listen: tcp/22}
  t:
    ports:
      c: {ip: 10.0.1.11, chassis: hv2}
routers:
  r:
    ports:
      r-s: {switch: s, ip: 10.0.0.1/24}
      r-t: {switch: t, ip: 10.0.1.1/24}
`;
const network = save("network.yaml", NETWORK);
const withCommands = (...lines: string[]) => `${NETWORK}nbctl: |\n${lines.map((line) => `  ${line}\n`).join("")}`;

async function json(...argv: string[]) {
  const { status, stdout } = await ovnlab(...argv, "--json");
  return { status, ...JSON.parse(stdout) };
}

test("the manual's examples print what it shows", async () => {
  const examples = [...manual.matchAll(/```text\n\$ ovnlab (.*?)\n(.*?)```/gs)];
  expect(examples).toHaveLength(2);
  for (const [, line, shown] of examples) {
    const [{ words }] = splitCommands(line, undefined);
    expect((await ovnlab(...words.map((word) => (word === "shop.yaml" ? shop : word)))).stdout).toBe(shown);
  }
  expect(run(SHOP).steps.map(({ passed }) => passed)).toEqual([true, true]);
});

describe("probes", () => {
  const port = fc.integer({ min: 1, max: 40 });
  const term = fc.oneof(
    fc.tuple(fc.constantFrom("==", "!=", "<", ">="), port).map(([relation, value]) => `tcp.dst ${relation} ${value}`),
    fc.tuple(port, port).map(([a, b]) => `tcp.dst == {${a}, ${b}}`),
    fc.constantFrom("tcp.dst == 0x8/0xfff8", "ip4.src == 0.0.0.1", "udp.dst == 7"),
  );
  const match = fc
    .tuple(term, term, term, fc.boolean())
    .map(([a, b, c, isAnd]) => (isAnd ? `(${a} || ${b}) && ${c}` : `(${a} && ${b}) || ${c}`));
  const tcp = { services: [{ protocol: "tcp", low: 1, high: 65535 } as const], except: [] };
  const probesFor = (matches: string[]) => {
    const acls = matches.map((text, priority) => ({ direction: "to-lport", priority, match: text, action: "drop" }));
    return chooseProbes(
      [Lab.build(parseScenario(JSON.stringify({ switches: { s: { acls } } }), "lab.yaml"))],
      tcp,
      [4],
    );
  };

  test("each port belongs to one probe, and every rule treats the two alike", () => {
    const answers = (matches: string[], tpDst: number) =>
      [0, 1].flatMap((ipSrc) => {
        const key = newKey();
        for (const [name, value] of Object.entries({ ethType: 0x800, ipProto: 6, ipSrc, tpDst }))
          key[Word[name]] = value;
        return matches.map((text) => evaluateMatch(text, key, EMPTY_SCOPE));
      });
    const property = fc.property(fc.array(match, { maxLength: 3 }), (matches) => {
      const probes = probesFor(matches);
      for (const each of [...Array.from({ length: 42 }, (_, index) => index + 1), 65535]) {
        const owners = probes.filter(({ covers }) => covers.some(([low, high]) => low <= each && each <= high));
        expect(owners.map((probe) => answers(matches, probe.port))).toEqual([answers(matches, each)]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test("a range is one class, and a reply's source port counts", () => {
    expect(probesFor(["100 <= tcp.dst <= 199", "tcp.src == 443"]).map(({ covers }) => covers.join(" "))).toEqual([
      "1,99 200,442 444,65535",
      "100,199",
      "443,443",
    ]);
  });
});

describe("reach", () => {
  test("tells the results apart, and agrees with single steps", async () => {
    const text = withCommands(
      `acl-add t to-lport 1 'outport == "c" && ip4.src == 10.0.0.11' reject`,
      `acl-add s to-lport 1 'outport == "b" && ip4.src == 10.0.1.11' drop`,
    );
    const { from, to, probes } = await json("reach", save("mixed.yaml", text), "--services", "tcp/80");
    expect([from, to, probes.map(({ name }) => name)]).toEqual([
      ["a", "b", "c"],
      ["a", "b", "c"],
      ["tcp/80", "tcp/80 over IPv6"],
    ]);
    expect(probes.map(({ results }) => results)).toEqual([
      [
        [null, "closed", "rejected"],
        ["reachable", null, "one-way"],
        ["one-way", "dropped", null],
      ],
      [
        [null, "closed", null],
        ["reachable", null, null],
        [null, null, null],
      ],
    ]);
    const steps = runSteps(text, [
      "tcp: {from: a, to: c, port: 80}",
      "tcp: {from: b, to: a, port: 80}",
      "tcp: {from: c, to: b, port: 80}",
    ]);
    expect(steps.map(({ verdict }) => verdict)).toEqual(["rejected", "reachable", "dropped"]);
  });

  test("tries a VIP on its own port", async () => {
    const file = save("vip.yaml", withCommands("lb-add l 30.0.0.1:8080 10.0.1.11:80 -- ls-lb-add s l"));
    const { stdout } = await ovnlab(
      "reach",
      file,
      "--from",
      "a",
      "--services",
      "tcp",
      "--family",
      "ipv4",
      "--format",
      "csv",
    );
    expect(stdout.split("\r\n").filter((line) => line.includes("30.0.0.1"))).toEqual([
      'a,30.0.0.1,ipv4,tcp,1,dropped,"1-21, 23-8079, 8081-65535"',
      "a,30.0.0.1,ipv4,tcp,22,dropped,22",
      "a,30.0.0.1,ipv4,tcp,8080,reachable,8080",
    ]);
  });

  test("is not starved by a rate limit", async () => {
    const file = save("slow.yaml", withCommands("qos-add s from-lport 1 ip4 rate=8 burst=8"));
    const services = Array.from({ length: 12 }, (_, index) => `tcp/${index + 1}`).join();
    const { probes } = await json("reach", file, "--from", "a", "--to", "c", "--services", services);
    expect(probes.flatMap(({ results }) => results.flat())).toEqual(Array(12).fill("reachable"));
  });

  test("does not take one tenant's guest for another's that has the same address", async () => {
    const twin = `lsp-add u c2 -- lsp-set-addresses c2 "0a:00:00:00:00:01 10.0.1.11"`;
    const file = save("tenants.yaml", `${withCommands("ls-add u", twin)}vifs: {c2: hv1}\n`);
    expect((await json("reach", file, "--from", "a", "--to", "c,c2", "--services", "icmp")).probes[0].results).toEqual([
      ["reachable", "dropped"],
    ]);
  });

  test("gives the same matrix on several threads", async () => {
    const words = ["reach", projectPath("test/cases/clouds/cloud-03.yaml"), "--json"];
    const shared = execFileSync(process.execPath, [build(), ...words, "--jobs", "3"], { encoding: "utf8" });
    expect(shared).toBe((await ovnlab(...words)).stdout);
  });

  test("gives the same results from a saved database at either level", async () => {
    const [source, ...saved] = await Promise.all(
      ["clouds", "import-nb", "import-sb"].map((folder) =>
        json(
          "reach",
          projectPath(`test/cases/${folder}/cloud-01.yaml`),
          "--services",
          "icmp,tcp/80",
          "--from",
          "sw0",
          "--to",
          "sw1",
        ),
      ),
    );
    expect(source.probes.flatMap(({ results }) => results.flat())).toContain("reachable");
    expect(saved).toEqual([source, source]);
  });

  test("says unknown, and not dropped, where a flow is not understood", async () => {
    const text = `chassis: {hv1: {}}
logical-flows:
  hub:
    ports: {a: {ip: 10.0.0.1, chassis: hv1}, b: {ip: 10.0.0.2, chassis: hv1}}
    ingress: [{actions: drop;}]
sbctl: -- --id=@d get Datapath_Binding hub -- create Logical_Flow logical_datapath=@d pipeline=ingress priority=9 match='"inport == \\"a\\""' actions='"teleport();"'`;
    await ovnlab("export", save("later.yaml", text), "--format", "southbound", "--output", path("later.db"));
    expect((await json("reach", path("later.db"), "--services", "icmp")).probes[0].results).toEqual([
      [null, "unknown"],
      ["dropped", null],
    ]);
  });

  test("merging rows and columns loses no result", () => {
    const names = Array.from({ length: 26 }, (_, index) => `p${index}`);
    const parties = names.map((name) => ({ name, addresses: new Map() }));
    const property = fc.property(
      fc.array(fc.nat(3), { minLength: 26, maxLength: 26 }),
      fc.nat(0xffff),
      fc.nat(700),
      (kinds, bits, odd) => {
        const grid = kinds.map((from, row) =>
          kinds.map((to, column) =>
            row === column
              ? undefined
              : ((bits >> (4 * from + to)) & 1) === Number(26 * row + column === odd)
                ? "dropped"
                : "reachable",
          ),
        );
        const [{ rows, columns, cells }] = tablesOf({
          sources: parties,
          targets: parties,
          probes: [undefined],
          leftOut: [],
          grids: [grid],
        });
        const groupOf = (groups, name) => groups.findIndex((group) => group.includes(name));
        expect(
          names.map((from) =>
            names.map((to) => (from === to ? undefined : cells[groupOf(rows, from)][groupOf(columns, to)])),
          ),
        ).toEqual(grid);
        expect(rows.length).toBeLessThan(10);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test("keeps names as text in CSV and on a terminal", async () => {
    const file = save("formula.yaml", NETWORK.replace("  a:", `  "=1+1,\\"x\\e":`));
    expect((await ovnlab("reach", file, "--format", "csv")).stdout).toContain(
      `\r\n"'=1+1,""x\\x1b",b,ipv4,icmp,,reachable,\r\n`,
    );
    expect((await ovnlab("reach", file, "--services", "udp")).stdout).toContain('=1+1,"x\\x1b');
  });

  test.each([
    [["--from", "wbe"], 'Did you mean "web"?'],
    [["--from", "10.0.0.11"], "Only a destination"],
    [["--services", "tcp/0"], "is not a service"],
    [["--services", "icmp", "--except", "icmp"], "leave no service"],
    [["--family", "ipv6"], "no pair to try"],
  ])("refuses %j", async (options, says) => {
    expect(await ovnlab("reach", shop, ...options)).toMatchObject({ status: 2, stderr: expect.stringContaining(says) });
  });

  describe.skipIf(!hasChromium)("in a browser", () => {
    const open = browser();
    test("the matrix shows names as text", async () => {
      await ovnlab("reach", save("odd.yaml", ODD_SCENARIO), "--services", "tcp", "--output", path("reach.html"));
      const { page, incidents } = await open(path("reach.html"));
      expect(await page.locator("tbody th").allTextContents()).toEqual([ODD.server, CLIENT_AS_SHOWN]);
      expect(await page.locator("td.reachable").last().getAttribute("title")).toBe(
        `${CLIENT_AS_SHOWN} → ${ODD.server}: reachable`,
      );
      expect([incidents, await page.locator("script, img").count(), await page.locator("h1").count()]).toEqual([
        [],
        0,
        1,
      ]);
    });
  });
});

describe("diff", () => {
  const summary = ({ differences }) =>
    differences.map(({ kind, conversations }) => [
      kind,
      ...conversations.map(({ from, to, probe }) => `${from} ${to} ${probe}`),
    ]);

  test("finds nothing in a change that no conversation notices", async () => {
    const balanced = withCommands("lb-add l 30.0.0.1:22 10.0.1.11:22,10.0.0.12:22 -- ls-lb-add s l");
    const result = await ovnlab(
      "diff",
      save("before.yaml", balanced),
      save("after.yaml", `# moved\n${balanced}  acl-add t to-lport 1 tcp allow\n`),
    );
    expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining("none differs") });
  });

  test("finds one port that only the new rules mention, and names the rule", async () => {
    const result = await json(
      "diff",
      network,
      "--nbctl",
      `acl-add t to-lport 1 'outport == "c" && udp.dst == 5353' drop`,
    );
    expect([result.status, summary(result)]).toEqual([1, [["closes", "a c udp/5353", "b c udp/5353"]]]);
    expect(result.differences[0]).toMatchObject({
      reasons: [{ side: "after", source: "--nbctl:1", text: expect.stringContaining("udp.dst == 5353") }],
      example: { before: { packets: expect.any(Array) }, after: { drop: { stage: "ls_out_acl" } } },
    });
  });

  test("keeps the causes of different openings apart", async () => {
    const result = await json(
      "diff",
      shop,
      "--from",
      "web1",
      "--nbctl",
      "acl-add db to-lport 5 'outport == @db && udp' allow\nacl-add db to-lport 5 'outport == @db && icmp' allow",
    );
    expect(summary(result)).toEqual([
      ["opens", "web1 db1 icmp"],
      ["opens", "web1 db1 udp/1"],
    ]);
    expect(result.differences.map(({ reasons }) => reasons.map(({ source }) => source))).toEqual([
      ["shop.yaml:14", "--nbctl:2"],
      ["shop.yaml:14", "--nbctl:1"],
    ]);
  });

  test("sees a path change", async () => {
    const result = await json(
      "diff",
      network,
      "--from",
      "b",
      "--services",
      "icmp",
      "--nbctl",
      "set Logical_Router r options:chassis=hv1",
    );
    expect(summary(result)).toEqual([["changes path", "b c icmp"]]);
    expect(result.differences[0].example.details).toEqual(["was on chassis hv2, now hv2, hv1, hv2"]);
  });

  test("counts a guest that is gone", async () => {
    expect(summary(await json("diff", network, "--from", "a", "--services", "icmp", "--nbctl", "lsp-del c"))).toEqual([
      ["closes", "a c icmp"],
    ]);
  });

  test("refuses a bad change, and a lone file", async () => {
    expect(await ovnlab("diff", network, "--nbctl", "ls-del nowhere")).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("--nbctl:1"),
    });
    expect(await ovnlab("diff", network)).toMatchObject({ status: 2 });
  });
});

describe("the reach step", () => {
  const ISOLATED = "{reach: {from: s, to: c, except: tcp/443}, expect: dropped}";
  const acls = (allowed: string, verdict = "drop") =>
    withCommands(
      `acl-add t to-lport 2 '${allowed}' allow-related`,
      `acl-add t to-lport 1 'outport == "c" && ip' ${verdict}`,
    );

  test("holds when all else is dropped or rejected", () => {
    for (const verdict of ["drop", "reject"])
      expect(runSteps(acls("tcp.dst == 443", verdict), [ISOLATED])[0].passed).toBe(true);
  });

  test("finds the port beside the exception, and traces it", () => {
    const [{ passed, mismatches, trace }] = runSteps(acls("443 <= tcp.dst <= 444"), [ISOLATED]);
    expect([passed, mismatches[0].actual]).toEqual([false, "a → c on tcp/444: reachable\nb → c on tcp/444: reachable"]);
    expect(trace.packets.find(({ role }) => role === "request").summary).toContain("10.0.1.11:444");
  });

  test("fails if a request arrives, though its answer is lost", () => {
    const [step] = runSteps(withCommands(`acl-add t from-lport 1 'inport == "c" && ip' drop`), [ISOLATED]);
    expect(step.mismatches[0].actual).toContain("arrives, but the answer is lost");
  });

  test("fails for a hole in IPv6 alone", () => {
    const [step] = runSteps(withCommands("acl-add s to-lport 1 ip4 drop"), [
      "{reach: {from: a, to: b, services: icmp}, expect: dropped}",
    ]);
    expect(step.mismatches[0].actual).toBe("a → b on icmp over IPv6: reachable");
  });

  test("expects every pair to be reachable, and leaves tracing on", () => {
    const [all, next] = runSteps(acls("ip4.src == 10.0.0.11"), [
      "{reach: {from: s, to: t, services: icmp}, expect: reachable}",
      "ping: {from: b, to: c}",
    ]);
    expect([all.mismatches[0].actual, all.drop.stage, next.drop.stage]).toEqual([
      "b → c on icmp: dropped",
      "ls_out_acl",
      "ls_out_acl",
    ]);
  });

  test("cannot hold for want of members, or by a mistaken name", () => {
    const text = withCommands("pg-add empty", "pg-add s a");
    expect(() => runSteps(text, ["{reach: {from: empty, to: c}, expect: dropped}"])).toThrow("no pair to try");
    expect(() => runSteps(text, [ISOLATED])).toThrow("both a port group and a switch");
    expect(runSteps(text, ['reach: {from: "@s", to: "switch:t", services: icmp}'])[0].output).toBe(
      "1 of 1 conversation on icmp arrive\na → c on icmp: reachable",
    );
  });
});
