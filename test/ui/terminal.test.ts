import { spawnSync } from "node:child_process";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { hasTools } from "../support/tools.ts";
import { scratchFolder } from "./driver.ts";
import { FLOOD, ODD_NAMES, TWO_TIER } from "./networks.ts";
import { install, openTerminal } from "./tmux.ts";

const MODES = "#{alternate_on} #{cursor_flag} #{mouse_any_flag} #{wrap_flag}";
const MENDING_EDITOR = `const fs = require("fs"), file = process.argv[2];
fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace("0.3/24", "0.3/24, chassis: hv1"));`;

describe.skipIf(!hasTools("tmux"))("in a real terminal", () => {
  let installed: ReturnType<typeof install>;
  beforeAll(() => void (installed = install()));
  afterAll(() => installed.remove());

  async function start(scenario: string, columns: number, rows: number, command = "ovnlab ui lab.yaml") {
    const terminal = openTerminal(installed.bin, columns, rows);
    writeFileSync(join(terminal.folder, "lab.yaml"), scenario);
    terminal.run(`stty -g >before; ${command}; status=$?; stty -g >after; echo "status $status"`);
    await terminal.shows("q quit");
    return terminal;
  }

  async function expectRestored(terminal: ReturnType<typeof openTerminal>, status: number) {
    await terminal.shows(new RegExp(`status ${status}$`, "m"));
    const [before, after] = ["before", "after"].map((name) => readFileSync(join(terminal.folder, name), "utf8"));
    expect(after).toBe(before);
    expect(terminal.variable(MODES)).toBe("0 1 0 1");
    expect(terminal.screen()).not.toMatch(/Error|╭/);
  }

  describe.each([
    [80, 24],
    [180, 50],
  ])("at %ix%i", (columns, rows) => {
    test("keys, mouse and prompt lead through every screen", async () => {
      const terminal = await start(TWO_TIER, columns, rows);
      const steps: [keys: string, text: string][] = [
        ["Down Down", "Chooses the output port"],
        ["k", "Admits a frame to the switch"],
        ["Left j j j", "The frame crosses the underlay"],
        ["Right ] d", "the to-lport ACL of switch db"],
        ["w", "the packet is icmp4, not tcp"],
        ["Escape", "Applies to-lport ACLs"],
        ["2", "╭ Result"],
        ["3 m", "underlay"],
        ["4 / 5 4 3 2 Enter", "1 of 2, from"],
        ["5", "r1-web: { switch: web"],
        ["?", "Send a new packet"],
        ["s w Tab d Tab u Tab 5 3 Enter", "+ udp/53 web1 → db1  dropped"],
      ];
      for (const [keys, text] of steps) {
        terminal.press(keys);
        await terminal.shows(text);
      }
      terminal.mouse(0, "ls_in_l2_lkup");
      await terminal.shows("Chooses the output port");
      terminal.mouse(65, "ls_in_check_port_sec");
      await terminal.lacks("Chooses the output port");
      terminal.mouse(0, "q quit");
      await expectRestored(terminal, 0);
    });

    test("names with markup and control characters stay text, and frames stay straight", async () => {
      const terminal = await start(ODD_NAMES, columns, rows);
      const title = terminal.variable("#{pane_title}");
      for (const [keys, text] of [
        ["j", String.raw`{bold}\x1b[2J`],
        ["3 m", String.raw`猫🐈\x0d\x0a\u202e`],
        ["2", String.raw`a\x1b[35m b`],
        ["1 a", String.raw`\x1b[5m</b>`],
        ["4", "hv<1>"],
        ["s Tab", String.raw`send "a\u001b[35m b"`],
        ["Space Tab Enter", "+ ping"],
      ]) {
        terminal.press(keys);
        await terminal.shows(text);
        // oxlint-disable-next-line no-control-regex
        expect(terminal.screen("-e")).not.toMatch(/\x1b\[(?:\d+;)*3?5m/);
      }
      await terminal.shows("q quit");
      const framed = terminal.screen().trimEnd().split("\n").slice(2, -1);
      expect(new Set(framed.map((row) => row.replace(/[主机二猫🐈]/gu, "..").length))).toEqual(new Set([columns]));
      expect(terminal.screen()).toContain("{red-fg}t{/}");
      expect(title).not.toContain("retitled");
    });

    test("a lesson is toured, mended in the editor, and checked", async () => {
      const terminal = await start("", columns, rows, "EDITOR='node edit.cjs' ovnlab learn");
      writeFileSync(join(terminal.folder, "edit.cjs"), MENDING_EDITOR);
      for (const [keys, text] of [
        ["Enter", "✗ ping alice → printer"],
        ["Enter", "Tour 1/"],
        ["e", "✓ Mended"],
        ["Enter", "Lesson 2: Flooding"],
        ["m", "1 of 13 mended"],
      ]) {
        terminal.press(keys);
        await terminal.shows(text);
      }
      terminal.press("q");
      await expectRestored(terminal, 0);
    });
  });

  test("it follows the window's size, and a file that is saved by renaming", async () => {
    const terminal = await start(TWO_TIER, 80, 24);
    terminal.press("] d");
    terminal.tmux("resize-window", "-x", "20", "-y", "8");
    await terminal.shows("too");
    terminal.tmux("resize-window", "-x", "180", "-y", "50");
    await terminal.shows(/╭ Steps[^]*✗ the to-lport ACL.*\n[^]*q quit/);
    writeFileSync(join(terminal.folder, "draft"), TWO_TIER.replace("priority: 1,", "priority: 77,"));
    renameSync(join(terminal.folder, "draft"), join(terminal.folder, "lab.yaml"));
    await terminal.shows("Logical flow  priority 1077");
  });

  test("NO_COLOR leaves the selection visible, and no colour", async () => {
    // oxlint-disable-next-line no-control-regex
    const [colour, inverse] = [/\x1b\[(?:\d+;)*[349][0-7]m/, /\x1b\[(?:\d+;)*7m/];
    expect((await start(FLOOD, 80, 24)).screen("-e")).toMatch(colour);
    const plain = (await start(FLOOD, 80, 24, "NO_COLOR=1 ovnlab ui lab.yaml")).screen("-e");
    expect(plain).toMatch(inverse);
    expect(plain).not.toMatch(colour);
  });

  test.each([
    ["SIGTERM", 143],
    ["SIGHUP", 129],
    ["C-c", 130],
  ])("%s restores the terminal", async (how, status) => {
    const terminal = await start(FLOOD, 80, 24, "TERM=tmux-256color sh -c 'echo $$ >pid; exec ovnlab ui lab.yaml'");
    expect(terminal.variable(MODES)).toBe("1 0 1 0");
    if (how === "C-c") terminal.press(how);
    else process.kill(Number(readFileSync(join(terminal.folder, "pid"), "utf8")), how);
    await expectRestored(terminal, status);
  });

  test("so does a crash", async () => {
    const crash = `process.on("SIGUSR2", () => { throw "crash" }); fs.writeFileSync("pid", String(process.pid))`;
    const folder = scratchFolder();
    writeFileSync(join(folder, "crash.cjs"), `const fs = require("fs"); ${crash}`);
    const terminal = await start(FLOOD, 80, 24, `NODE_OPTIONS='-r ${folder}/crash.cjs' ovnlab ui lab.yaml`);
    process.kill(Number(readFileSync(join(terminal.folder, "pid"), "utf8")), "SIGUSR2");
    await expectRestored(terminal, 1);
  });

  test("Ctrl-Z gives the shell its terminal, and fg takes it back", async () => {
    const terminal = await start(FLOOD, 80, 24);
    terminal.press("C-z");
    await terminal.shows(/status \d+$/m);
    expect(terminal.variable(MODES)).toBe("0 1 0 1");
    terminal.run("fg");
    await terminal.shows("q quit");
    terminal.press("j");
    await terminal.shows("Admits a frame");
  });

  test("a bad file is an ordinary error", async () => {
    const terminal = openTerminal(installed.bin, 80, 24);
    terminal.run(`echo 'chasis: {}' >lab.yaml; ovnlab ui lab.yaml; echo "status $?"`);
    await terminal.shows(/lab.yaml:1:1: error[^]*status 2/);
  });

  test("without one, it says what to use instead", () => {
    const { status, stdout, stderr } = spawnSync(join(installed.bin, "ovnlab"), ["ui", "lab.yaml"], {
      encoding: "utf8",
    });
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/needs an interactive terminal[^]*ovnlab trace lab.yaml FROM TO/);
  });
});
