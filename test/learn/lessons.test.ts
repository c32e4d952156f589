import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { main } from "../../sim/cli/main.ts";
import { Course } from "../../sim/learn/course.ts";
import { readLessons } from "../../sim/learn/lesson.ts";
import { Workbook } from "../../sim/learn/workbook.ts";
import { projectPath } from "../support/lab.ts";
import { drive, scratchFolder } from "../ui/driver.ts";

const lessons = readLessons(projectPath("scenarios/lessons"));

/** Each lesson's fault must stop the traffic for the reason that the lesson is about. */
const FAULTS: Record<string, RegExp> = {
  "01-one-switch": /printer is not plugged in/,
  "02-flooding": /none accepts unknown addresses/,
  "03-tunnels": /encapsulation/,
  "04-port-security": /port security/,
  "05-acls": /ACL .* priority 100/,
  "06-conntrack": /does not track/,
  "07-conjunction": /ACL of port group databases/,
  "08-routing": /r2 has no route to 10.0.2.11/,
  "09-provider-networks": /hv2 has no bridge mapping for physnet/,
  "10-nat": /10.0.2.11/,
  "11-load-balancing": /VIP of shop/,
  "12-failover": /gw1 is down/,
  "13-vtep": /VLAN/,
};

function begin(lesson = lessons[0], workbook = new Workbook(scratchFolder())) {
  return drive((host) => new Course(lessons, workbook, host, lesson), 80, 24);
}

test.each(lessons)("$name fails for its own reason, has a whole tour, and is mended by its fix", (lesson) => {
  const workbook = new Workbook(scratchFolder());
  const ui = begin(lesson, workbook);
  const failures = workbook.check(lesson).steps.filter(({ passed }) => !passed);
  expect(failures.map(({ drop }) => drop?.reason)).toEqual([expect.stringMatching(FAULTS[lesson.name])]);
  expect([lesson.introduction.length, lesson.hints.length, lesson.tour.length].every((count) => count >= 2)).toBe(true);
  lesson.tour.forEach(({ text }, index) => {
    const screen = ui.press("enter").screen();
    expect(screen).toContain(`Tour ${index + 1}/`);
    expect(screen.replace(/[│\s]/g, "")).toContain(text.replace(/[`*\s]/g, ""));
  });
  expect(ui.press("enter").screen()).toContain("Your task");
  expect(ui.save(lesson.sound).screen()).toContain("✓ Mended");
  expect(workbook.progress(lesson)).toBe("mended");
});

test("docs/learn.md lists every lesson", () => {
  const manual = readFileSync(projectPath("docs/learn.md"), "utf8");
  for (const { name, title } of lessons) expect(manual).toContain(`[${title}](../scenarios/lessons/${name}.md)`);
});

test("changing the steps mends nothing, nor does opening everything", () => {
  const [first, acls] = [lessons[0], lessons[4]];
  expect(begin(first).save(first.broken.replaceAll("to: printer", "to: bob")).screen()).toContain(
    "the lesson's own steps still fail",
  );
  expect(
    begin(first)
      .save(first.broken.replace(/.*printer.*\n(.*expect.*\n)?/g, ""))
      .screen(),
  ).toContain("steps cannot run");
  expect(begin(acls).save(acls.broken.replace("action: drop", "action: allow")).screen()).toContain("✗ tcp/22");
});

test("a fix of one's own counts, and the tour then passes over the drop", () => {
  const lesson = lessons[6];
  const ui = begin(lesson).save(lesson.broken.replace("$apps", "10.0.0.0/26"));
  expect(ui.screen()).toContain("✓ Mended");
  expect(ui.press("t t t").screen()).not.toContain("Tour");
});

test("hints come one at a time, and the fix last", () => {
  const ui = begin();
  expect(ui.press("h").screen()).toMatch(/1\. Compare(?![^]*2\. )/);
  expect(ui.press("h").screen()).not.toContain("The fix");
  expect(ui.press("h").screen()).toContain("+      printer:");
});

test("a copy that no longer loads is kept, and the menu says how to go on", () => {
  const workbook = new Workbook(scratchFolder());
  writeFileSync(workbook.fileOf(lessons[0]), "chasis: {}");
  const ui = begin(lessons[0], workbook);
  expect(ui.screen()).toMatch(/chasis[^]*--reset/);
  expect(ui.press("e").seen.edited).toMatchObject([{ line: 1 }]);
  expect(readFileSync(workbook.fileOf(lessons[0]), "utf8")).toBe("chasis: {}");
});

describe("without a terminal", () => {
  async function learn(folder: string, ...words: string[]) {
    let text = "";
    const output = { isTerminal: false, write: (more: string) => void (text += more) };
    const status = await main(["learn", ...words, "--dir", folder], {
      stdout: output,
      stderr: output,
      env: {},
      now: () => 0,
    });
    return { status, text };
  }

  test("a lesson is read, checked, mended and reset", async () => {
    const folder = `${scratchFolder()}/mine`;
    const file = new Workbook(folder).fileOf(lessons[7]);
    expect((await learn(folder)).text).toContain("·  8  Routing");
    expect((await learn(folder, "8", "--hint")).text).toContain("Which of r2's routes");
    expect((await learn(folder, "8", "--solution")).text).toContain("+      - { prefix: 10.0.2.0/24");
    expect(existsSync(folder)).toBe(false);
    expect((await learn(folder, "routing")).text).toContain(file);
    expect(await learn(folder, "8", "--check")).toMatchObject({ status: 1, text: expect.stringContaining("no route") });
    writeFileSync(file, lessons[7].sound);
    await learn(folder, "8");
    expect(await learn(folder, "8", "--check")).toMatchObject({ status: 0, text: expect.stringContaining("Mended") });
    expect((await learn(folder)).text).toContain("✓  8  Routing");
    await learn(folder, "8", "--reset");
    expect(readFileSync(file, "utf8")).toBe(lessons[7].broken);
  });

  test.each([
    [["99"], "from 1 to 13"],
    [["rooting"], 'Did you mean "routing"?'],
    [["--check"], "needs a lesson"],
    [["1", "--check", "--reset"], "cannot be used together"],
  ])("%j is refused", async (words, message) => {
    expect(await learn(scratchFolder(), ...words)).toMatchObject({ status: 2, text: expect.stringContaining(message) });
  });
});
