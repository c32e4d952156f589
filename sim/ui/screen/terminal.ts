/**
 * The real terminal, through blessed: its modes, keys and mouse.
 *
 * Frames are written as whole rows rather than through blessed's widgets, which know neither faint text nor the width
 * of emoji, and which would read braces and escapes in a user's names.
 */
import { join } from "node:path";
import blessed from "blessed";
import type { Tone } from "../../trace/terminal.ts";
import type { Canvas, Cell } from "./canvas.ts";

interface TerminalListener {
  /** A character, or a name such as `up`, `enter`, `S-tab` or `C-c`. */
  key(key: string): void;
  click(x: number, y: number): void;
  wheel(x: number, y: number, direction: number): void;
  resize(): void;
}

/**
 * blessed misreads today's terminfo files. Given a path that leads nowhere, it takes its own description of that name,
 * and the little of xterm that is used here works on every terminal.
 */
const DESCRIPTION = join("built-in", "xterm-256color");

const COLORED: Record<Tone, string> = {
  plain: "",
  strong: ";1",
  faint: ";2",
  bad: ";31",
  good: ";32",
  changed: ";33",
  stage: ";36",
};
const UNCOLORED: Record<Tone, string> = { ...COLORED, bad: ";1", good: "", changed: ";1", stage: "" };

const MOUSE = { vt200Mouse: true, sgrMouse: true };
const AUTO_WRAP = "?7";

export class Terminal {
  private readonly program: blessed.BlessedProgram;
  private readonly tones: Record<Tone, string>;
  private shown: string[] = [];
  private isEntered = false;

  constructor(listener: TerminalListener, color: boolean) {
    const options = { terminal: DESCRIPTION, buffer: true };
    this.tones = color ? COLORED : UNCOLORED;
    this.program = blessed.program(options);
    this.program.on("keypress", (character: string | undefined, key: blessed.Widgets.Events.IKeyEventArg) => {
      for (const name of keyNames(character, key)) listener.key(name);
    });
    this.program.on("mouse", ({ action, x, y }: { action: string; x: number; y: number }) => {
      if (action === "mousedown") listener.click(x, y);
      if (action === "wheelup" || action === "wheeldown") listener.wheel(x, y, action === "wheelup" ? -1 : 1);
    });
    this.program.on("resize", () => {
      this.forget();
      listener.resize();
    });
    this.enter();
  }

  get size(): [width: number, height: number] {
    return [process.stdout.columns || 80, process.stdout.rows || 24];
  }

  /** Makes the next frame draw every row. */
  forget(): void {
    this.shown = [];
  }

  show({ rows, caret }: Canvas): void {
    const { program } = this;
    if (!this.isEntered) return;
    program.hideCursor();
    rows.forEach((cells, y) => {
      const text = this.paint(cells);
      if (text !== this.shown[y]) program.write(`\x1b[${y + 1}H${text}`);
      this.shown[y] = text;
    });
    if (caret) {
      program.write(`\x1b[${caret.y + 1};${caret.x + 1}H`);
      program.showCursor();
    }
    program.flush();
  }

  /** Hands the terminal, as it was, to something else for a while. */
  lend(borrow: () => void): void {
    this.leave();
    try {
      borrow();
    } finally {
      this.enter();
    }
  }

  close(): void {
    this.leave();
    this.program.destroy();
  }

  private enter(): void {
    const { program } = this;
    this.isEntered = true;
    this.forget();
    process.stdin.setRawMode(true).resume();
    program.alternateBuffer();
    program.resetMode(AUTO_WRAP);
    program.setMouse(MOUSE, true);
    program.flush();
  }

  private leave(): void {
    const { program } = this;
    if (!this.isEntered) return;
    this.isEntered = false;
    program.disableMouse();
    program.setMode(AUTO_WRAP);
    program.showCursor();
    program.normalBuffer();
    program.flush();
    process.stdin.setRawMode(false).pause();
  }

  private paint(cells: readonly Cell[]): string {
    let text = "";
    let current: string | undefined;
    for (const cell of cells) {
      const style = this.tones[cell.tone] + (cell.inverse ? ";7" : "");
      text += style === current ? cell.text : `\x1b[0${style}m${cell.text}`;
      current = style;
    }
    return `${text}\x1b[0m`;
  }
}

function keyNames(character: string | undefined, key: blessed.Widgets.Events.IKeyEventArg): string[] {
  // blessed reports the return key twice, once as "enter".
  if (key.name === "return") return [];
  if (key.name === "linefeed") return ["enter"];
  // A key that follows Escape closely arrives with it.
  if (key.meta && key.sequence.length === 2) return ["escape", key.name === "escape" ? key.name : key.sequence[1]];
  return [character !== undefined && character >= " " && character !== "\x7f" ? character : key.full];
}
