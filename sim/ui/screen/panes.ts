/** The parts that every screen is built from: frames, tabs, lists and text that scrolls. */
import { clamp } from "../../../datapath/base/numbers.ts";
import type { Line, Tone } from "../../trace/terminal.ts";
import type { Area, Canvas } from "./canvas.ts";
import { truncate, widthOf, wrap } from "./text.ts";

const WHEEL_ROWS = 3;
/** Rows kept in sight beyond the selected one. */
const LOOKAHEAD = 2;

export interface Tab {
  readonly label: string;
  readonly isActive: boolean;
  readonly choose: () => void;
}

interface FrameOptions {
  readonly tabs?: readonly Tab[];
  /** Goes in the bottom edge. */
  readonly note?: Line | undefined;
  readonly tone?: Tone;
}

export function tabsWidth(tabs: readonly Tab[]): number {
  return tabs.reduce((total, { label }) => total + widthOf([label]) + 2, 0);
}

export function drawTabs(canvas: Canvas, x: number, y: number, tabs: readonly Tab[]): void {
  for (const { label, isActive, choose } of tabs) {
    const width = canvas.put(x, y, [["faint", ` ${label} `]]) - x;
    if (isActive) canvas.highlight(x, y, width, "plain");
    canvas.onClick({ x, y, width, height: 1 }, choose);
    x += width;
  }
}

/** Returns the area inside. */
export function drawFrame(canvas: Canvas, area: Area, title: Line, options: FrameOptions = {}): Area {
  const { tabs = [], note, tone = "faint" } = options;
  const { x, y, width, height } = area;
  const inside = { x: x + 2, y: y + 1, width: Math.max(0, width - 4), height: Math.max(0, height - 2) };
  if (width < 4 || height < 2) return inside;
  const rule = "─".repeat(width - 2);
  canvas.put(x, y, [[tone, `╭${rule}╮`]]);
  for (let row = y + 1; row < y + height - 1; row++) {
    for (const column of [x, x + width - 1]) canvas.put(column, row, [[tone, "│"]]);
  }
  canvas.put(x, y + height - 1, [[tone, `╰${rule}╯`]]);
  canvas.put(x + 1, y, [" ", ...truncate(title, width - 6 - tabsWidth(tabs)), " "]);
  if (tabsWidth(tabs) <= width - 4) drawTabs(canvas, x + width - 2 - tabsWidth(tabs), y, tabs);
  if (note) canvas.put(x + 1, y + height - 1, [" ", ...truncate(note, width - 5), " "]);
  return inside;
}

/** A thumb on the right edge of the frame around `inside`. */
export function drawScrollbar(canvas: Canvas, inside: Area, top: number, total: number): void {
  const { x, y, width, height } = inside;
  if (total <= height || height === 0) return;
  const size = Math.max(1, Math.floor((height * height) / total));
  const start = Math.round((top / (total - height)) * (height - size));
  for (let row = start; row < start + size; row++) canvas.put(x + width + 1, y + row, ["┃"]);
}

/** Text that is folded to its pane. It goes back to the top when it comes to be about something else. */
export class TextPane {
  private top = 0;
  private height = 1;
  private subject: unknown;

  scroll(rows: number): void {
    this.top = Math.max(0, this.top + rows);
  }

  page(direction: number): void {
    this.scroll(direction * Math.max(1, this.height - 1));
  }

  /** `more` names the key that scrolls, for when there is more below. */
  draw(canvas: Canvas, inside: Area, lines: readonly Line[], subject: unknown, more: string = "space"): void {
    if (subject !== (this.subject ?? subject)) this.top = 0;
    this.subject = subject;
    this.height = inside.height;
    const rows = lines.flatMap((line) => wrap(line, inside.width));
    this.top = clamp(this.top, 0, rows.length - inside.height);
    rows.slice(this.top, this.top + inside.height).forEach((row, index) => canvas.write(inside, index, row));
    drawScrollbar(canvas, inside, this.top, rows.length);
    canvas.onWheel(inside, (direction) => this.scroll(direction * WHEEL_ROWS));
    if (this.top + inside.height >= rows.length) return;
    const hint: Line = [" ", ["stage", more], ["faint", " more "]];
    const button = { x: inside.x + inside.width - widthOf(hint), y: inside.y + inside.height };
    canvas.put(button.x, button.y, hint);
    canvas.onClick({ ...button, width: widthOf(hint), height: 1 }, () => this.page(1));
  }
}

export interface List {
  readonly length: number;
  readonly selected: number;
  /** Is asked only for the rows that show. */
  line(index: number): Line;
  choose(index: number): void;
  move(direction: number): void;
}

/** A list that scrolls to keep its selected row in sight. */
export class ListPane {
  height = 1;
  private top = 0;

  draw(canvas: Canvas, inside: Area, list: List, tone: Tone = "stage"): void {
    const { length, selected } = list;
    const { height } = inside;
    const margin = Math.min(LOOKAHEAD, (height - 1) >> 1);
    const isFar = selected < this.top - margin || selected >= this.top + height + margin;
    const wanted = isFar ? selected - (height >> 1) : this.top;
    this.top = clamp(clamp(wanted, selected + margin + 1 - height, selected - margin), 0, length - height);
    this.height = height;
    for (let index = this.top; index < Math.min(length, this.top + height); index++) {
      const y = inside.y + index - this.top;
      canvas.write(inside, index - this.top, list.line(index));
      if (index === selected) canvas.highlight(inside.x - 1, y, inside.width + 2, tone);
      canvas.onClick({ ...inside, y, height: 1 }, () => list.choose(index));
    }
    drawScrollbar(canvas, inside, this.top, length);
    canvas.onWheel(inside, (direction) => list.move(direction));
  }
}
