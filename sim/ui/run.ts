/** Joins a program to the process: its terminal, its signals and its files. */
import { statSync } from "node:fs";
import { constants } from "node:os";
import { ExitStatus, type Io, wantsColor } from "../cli/io.ts";
import { runEditor } from "./editor.ts";
import { Canvas } from "./screen/canvas.ts";
import { Terminal } from "./screen/terminal.ts";
import { wrap } from "./screen/text.ts";
import type { Host, Program } from "./view.ts";

const SMALLEST = { width: 50, height: 12 };
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;
/** Polling survives editors that save by renaming, and file systems that give no notice. */
const POLL_MILLISECONDS = 150;

function versionOf(file: string): string {
  try {
    const { mtimeMs, ctimeMs, size, ino } = statSync(file);
    return `${mtimeMs} ${ctimeMs} ${size} ${ino}`;
  } catch {
    return "unreadable";
  }
}

/** Gives the exit status. However it ends, the terminal is first put back as it was. */
export function runInTerminal(io: Io, start: (host: Host) => Program): Promise<number> {
  return new Promise((resolve, reject) => {
    let watched: { readonly file: string; readonly saved: () => void; version: string } | undefined;
    let canvas = new Canvas(0, 0);
    let isOpen = true;
    let isDrawQueued = false;

    const close = (): void => {
      if (!isOpen) return;
      isOpen = false;
      clearInterval(timer);
      process.off("exit", close);
      for (const signal of SIGNALS) process.off(signal, interrupted);
      terminal.close();
    };
    const end = (status: number): void => {
      close();
      resolve(status);
    };
    const interrupted = (signal: NodeJS.Signals): void => end(128 + (constants.signals[signal] ?? 0));
    const guarded = (action: () => void): void => {
      try {
        if (isOpen) action();
      } catch (error) {
        close();
        reject(error);
      }
    };
    const draw = (): void => {
      isDrawQueued = false;
      canvas = frameOf(program, ...terminal.size);
      terminal.show(canvas);
    };
    /** Keys that arrive together are drawn once. */
    const handle = (action: () => void): void => {
      guarded(action);
      if (!isDrawQueued) setImmediate(() => guarded(draw));
      isDrawQueued = true;
    };
    const press = (key: string): void => {
      if (key === "C-c") interrupted("SIGINT");
      else if (key === "C-l") terminal.forget();
      else if (key === "C-z" && process.platform !== "win32") terminal.lend(() => process.kill(0, "SIGTSTP"));
      else program.press(key);
    };
    const poll = (): void => {
      const version = watched && versionOf(watched.file);
      if (!watched || version === undefined || version === watched.version) return;
      watched.version = version;
      handle(watched.saved);
    };

    const program = start({
      quit: () => end(ExitStatus.ok),
      edit: (place) => terminal.lend(() => runEditor(place, io.env)),
      watch: (file, saved) => (watched = { file, saved, version: versionOf(file) }),
    });
    const terminal: Terminal = new Terminal(
      {
        key: (key) => handle(() => press(key)),
        click: (x, y) => handle(() => canvas.click(x, y)),
        wheel: (x, y, direction) => handle(() => canvas.wheel(x, y, direction)),
        resize: () => guarded(draw),
      },
      wantsColor(io.stdout, io),
    );
    const timer = setInterval(poll, POLL_MILLISECONDS);
    process.on("exit", close);
    for (const signal of SIGNALS) process.on(signal, interrupted);
    guarded(draw);
  });
}

function frameOf(program: Program, width: number, height: number): Canvas {
  const canvas = new Canvas(width, height);
  if (width >= SMALLEST.width && height >= SMALLEST.height) program.draw(canvas);
  else {
    const plea = `This window is too small. Make it ${SMALLEST.width}x${SMALLEST.height} or more, or press q.`;
    wrap([plea], width).forEach((line, row) => canvas.write(canvas.area, row, line));
  }
  return canvas;
}
