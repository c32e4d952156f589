import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { workspace } from "../analysis/support.ts";
import { projectPath } from "../support/lab.ts";
import { browser, CLIENT_AS_SHOWN, hasChromium, ODD, ODD_SCENARIO } from "./browser.ts";

const { ovnlab, path, save } = workspace();
const odd = save("odd.yaml", ODD_SCENARIO);
const twoTier = projectPath("scenarios/two-tier.yaml");
const edge = save(
  "edge.yaml",
  `chassis: {hv1: {bridge-mappings: {phys: br-phys}}}
hosts: {x: {network: phys, ip: 172.16.0.9/24, vlan: 7}}
switches:
  ext: {ports: {ln: {type: localnet, network: phys, vlan: 7}}}
  big: {ports: {${Array.from({ length: 30 }, (_, n) => `p${n}: {ip: 10.0.0.${n + 10}, chassis: hv1}`).join(", ")}}}
routers:
  r: {ports: {out: {switch: ext, ip: 172.16.0.1/24, gateway-chassis: hv1}, in: {switch: big, ip: 10.0.0.1/24}}}
`,
);

/** The edges of a Mermaid picture, by the titles at their ends. */
async function edgesOf(...argv: string[]): Promise<string[]> {
  const { stdout } = await ovnlab("graph", "--format", "mermaid", ...argv);
  const titles = new Map([...stdout.matchAll(/(n\d+)[({[]+"([^"<]*)/g)].map(([, id, title]) => [id, title]));
  return [...stdout.matchAll(/(n\d+) ---(?:\|"(.*)"\|)? (n\d+)/g)].map(([, from, label, to]) =>
    [titles.get(from), label, titles.get(to)].filter(Boolean).join(" - "),
  );
}

describe("graph", () => {
  test("draws from the outside inwards, and counts the guests of a large switch", async () => {
    expect((await edgesOf(edge, "--ports", "1")).sort()).toEqual([
      "big - 29 more ports",
      "big - p0",
      "ext - 172.16.0.1/24<br>gateway on hv1 - r",
      "phys - VLAN 7 - ext",
      "r - 10.0.0.1/24 - big",
      "x - VLAN 7 - phys",
    ]);
  });

  test("draws chassis and bridges", async () => {
    expect((await edgesOf(edge, "--view", "physical", "--ports", "0")).sort()).toEqual([
      "br-int - 30 ports",
      "br-int - br-phys",
      "br-phys - phys",
      "phys - VLAN 7 - x",
      "underlay - br-int",
    ]);
  });

  test("draws only a neighborhood", async () => {
    expect(await edgesOf(edge, "--around", "big", "--ports", "0")).toEqual(["big - 30 ports", "r - 10.0.0.1/24 - big"]);
  });

  test("takes the format from the file's name", async () => {
    for (const [name, start] of [
      ["a.svg", "<svg"],
      ["a.DOT", "graph ovnlab {"],
      ["a.mmd", "flowchart LR"],
    ]) {
      expect(await ovnlab("graph", twoTier, "--output", path(name))).toEqual({ status: 0, stdout: "", stderr: "" });
      expect(readFileSync(path(name), "utf8").slice(0, start.length)).toBe(start);
    }
  });

  test.each([
    [["--output", path("a.png")], "not written as .png"],
    [["--format", "mermiad"], 'Did you mean "mermaid"?'],
    [["--around", "wbe"], 'Did you mean "web"?'],
    [["--ports", "many"], "takes a number"],
  ])("refuses %j", async (options, says) => {
    expect(await ovnlab("graph", twoTier, ...options)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(says),
    });
    expect(existsSync(path("a.png"))).toBe(false);
  });

  test("leaves nothing in a Mermaid label that Mermaid would read", async () => {
    const { stdout } = await ovnlab("graph", odd, "--format", "mermaid");
    const labels = [...stdout.matchAll(/"(.*)"/g)].flatMap(([, label]) => label.split("<br>"));
    for (const label of labels) expect(label.replace(/#\d+;/g, "")).toMatch(/^[\w .,:/-]*$/);
    expect(labels.map((label) => label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)))).toEqual(
      expect.arrayContaining([ODD.switch, ODD.router, CLIENT_AS_SHOWN]),
    );
  });

  test("prints what the manual shows", async () => {
    const [, shown] = /```mermaid\n(.*?)```/s.exec(readFileSync(projectPath("docs/pictures.md"), "utf8"));
    expect((await ovnlab("graph", twoTier, "--format", "mermaid")).stdout).toBe(shown);
  });
});

test("trace says why a drop ACL lets a reply pass", async () => {
  const network = `chassis: {hv1: {}}
switches:
  s:
    ports: {a: {ip: 10.0.0.1, chassis: hv1}, b: {ip: 10.0.0.2, chassis: hv1}}
    acls:
      - {direction: to-lport, priority: 1, match: outport == "a" && ip, action: drop}
      - {direction: to-lport, priority: 1, match: tcp.dst == 22 && outport == "b", action: allow-related}`;
  const file = save("stateful.yaml", network);
  expect((await ovnlab("trace", file, "a", "b")).stderr).toMatch(
    /^stateful.yaml:6:.* ACL at line 7 .* makes all of switch s stateful/,
  );
  expect((await ovnlab("trace", file, "a", "b", "tcp/22")).stderr).toBe("");
});

describe.skipIf(!hasChromium)("in a browser", () => {
  const open = browser();

  test.each(["logical", "physical"])("the %s picture shows names as text, inside their boxes", async (view) => {
    await ovnlab("graph", odd, "--view", view, "--output", path("odd.svg"));
    const { page, incidents } = await open(path("odd.svg"));
    const texts = await page.locator("text").allTextContents();
    const names =
      view === "logical" ? [ODD.switch, ODD.router, `on ${ODD.chassis}`] : [expect.stringContaining(ODD.chassis)];
    expect(texts).toEqual(expect.arrayContaining([...names, ODD.server, CLIENT_AS_SHOWN]));
    const spilling = await page.$$eval(
      ".node:has(path)",
      (nodes) => nodes.filter((node) => node.getBBox().width > node.querySelector("path").getBBox().width + 1).length,
    );
    expect([spilling, incidents, await page.locator("parsererror, script, img").count()]).toEqual([0, [], 0]);
  });

  test("the page of a drop gives the cause and draws the way, with names as text", async () => {
    expect(await ovnlab("trace", odd, ODD.client, ODD.server, "--html", path("drop.html"))).toMatchObject({
      status: 0,
    });
    const { page, incidents } = await open(path("drop.html"));
    expect(await page.title()).toBe(`ping ${CLIENT_AS_SHOWN} → ${ODD.server}: dropped`);
    expect(await page.locator(".cause").innerText()).toMatch(
      /on hv2 in ls_out_acl of db.*ip \/\* <i> \*\/.*odd.yaml:\d+/s,
    );
    expect(await page.locator(".packet[open] .way .stop").allInnerTexts()).toEqual([
      CLIENT_AS_SHOWN,
      `switch ${ODD.switch}`,
      `router ${ODD.router}`,
      "switch db",
      "switch db",
      "✗ ls_out_acl",
    ]);
    expect(await page.locator(".packet[open] .host > b").allInnerTexts()).toEqual([ODD.chassis, "hv2"]);
    expect(await page.locator(".map text").allTextContents()).toContain(ODD.router);
    expect([incidents, await page.locator("script, img, i").count(), await page.locator("h1").count()]).toEqual([
      [],
      0,
      1,
    ]);
    expect(readFileSync(path("drop.html"), "utf8")).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  });

  test("the page does not take a rejection for a delivery", async () => {
    await ovnlab(
      "trace",
      projectPath("test/cases/clouds/cloud-03.yaml"),
      "vm10",
      "vm00",
      "--html",
      path("reject.html"),
    );
    const { page } = await open(path("reject.html"));
    expect(await page.locator(".packet[open] .way > .stop").allInnerTexts()).toEqual(["vm10", "↩ vm10"]);
  });

  test("the page drills down from a summary to the bytes", async () => {
    await ovnlab("trace", twoTier, "web1", "db1", "tcp/5432", "--html", path("tcp.html"));
    const { page } = await open(path("tcp.html"));
    const request = page.locator(".packet[open]").first();
    const counts = [];
    for (const level of ["Summary", "Logical flows", "OpenFlow tables"]) {
      await page.locator("label", { hasText: level }).click();
      counts.push(await request.locator(".step:visible").count());
    }
    expect([counts[0] > 3, counts[1] > counts[0], counts[2] > counts[1]]).toEqual([true, true, true]);
    const opened = async (gist: string) => {
      const step = request.locator(".step", { has: page.locator("summary", { hasText: gist }) }).first();
      await step.locator("summary").click();
      return step.locator("dl").innerText();
    };
    expect(await opened("allow-related by ACL")).toMatch(
      /Purpose.*two-tier.yaml:\d+ +- \{ direction: to-lport.*priority 2000.*table=\d+, priority=2000/s,
    );
    expect(await opened("192.168.0.1 → 192.168.0.2")).toMatch(/outport\s+\d+ db1.*0000 {2}02 00/s);
    expect(await opened("committed")).toMatch(/Entry\s+tcp,.*10\.0\.1\.11/);
    await request.locator(".way a.router").click();
    expect(await page.locator(":target h3").innerText()).toContain("router r1");
  });
});
