/** Runs the UI without a terminal: keys go in, and text comes out. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { App } from "../../sim/ui/app.ts";
import { loadFile } from "../../sim/ui/model/load.ts";
import { Canvas } from "../../sim/ui/screen/canvas.ts";
import type { Host, Program } from "../../sim/ui/view.ts";

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function drive<P extends Program>(start: (host: Host) => P, width = 180, height = 50) {
  const seen = { quit: false, edited: [] as { file: string; line: number }[], file: "", saved: () => {} };
  const program = start({
    quit: () => (seen.quit = true),
    edit: (place) => seen.edited.push(place),
    watch: (file, saved) => Object.assign(seen, { file, saved }),
  });
  const frame = () => {
    const canvas = new Canvas(width, height);
    program.draw(canvas);
    return canvas;
  };
  const rows = () => frame().rows.map((cells) => cells.map(({ text }) => text).join(""));
  const driver = {
    program,
    seen,
    frame,
    screen: () => rows().join("\n"),
    /** The text in inverse video: active tabs, the marked place on the map, and selected rows. */
    marked: () =>
      frame().rows.flatMap((cells) =>
        cells
          .map(({ text, inverse }) => (inverse ? text : "\n"))
          .join("")
          .split("\n")
          .flatMap((run) => run.trim().replace(/ +/g, " ") || []),
      ),
    /** Key names, with spaces between. */
    press(keys: string) {
      for (const key of keys.split(" ")) program.press(key === "space" ? " " : key);
      return driver;
    },
    type(text: string) {
      for (const key of text.split("")) program.press(key);
      return driver;
    },
    click(text: string) {
      const y = rows().findIndex((row) => row.includes(text));
      if (y < 0) throw new Error(`"${text}" is not on the screen:\n${driver.screen()}`);
      frame().click(rows()[y].indexOf(text), y);
      return driver;
    },
    save(text: string) {
      writeFileSync(seen.file, text);
      seen.saved();
      return driver;
    },
  };
  return driver;
}

export function openFile(file: string, width?: number, height?: number) {
  return drive((host) => new App(loadFile(file), host), width, height);
}

export function open(scenario: string, width?: number, height?: number) {
  const file = join(scratchFolder(), "lab.yaml");
  writeFileSync(file, scenario);
  return openFile(file, width, height);
}
