/** A screenful of cells, drawn afresh for every frame, with what the mouse does on each part of it. */
import { clamp } from "../../../datapath/base/numbers.ts";
import type { Line, Tone } from "../../trace/terminal.ts";
import { glyphsOf, truncate } from "./text.ts";

export interface Area {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Cell {
  /** Empty in the cell that a wide character runs into. */
  readonly text: string;
  readonly tone: Tone;
  readonly inverse: boolean;
}

const BLANK: Cell = { text: " ", tone: "plain", inverse: false };

export function splitTop(area: Area, rows: number): [Area, Area] {
  const height = clamp(rows, 0, area.height);
  return [
    { ...area, height },
    { ...area, y: area.y + height, height: area.height - height },
  ];
}

export function splitLeft(area: Area, columns: number): [Area, Area] {
  const width = clamp(Math.round(columns), 0, area.width);
  return [
    { ...area, width },
    { ...area, x: area.x + width, width: area.width - width },
  ];
}

function holds({ x, y, width, height }: Area, column: number, row: number): boolean {
  return column >= x && column < x + width && row >= y && row < y + height;
}

export class Canvas {
  readonly area: Area;
  readonly rows: Cell[][];
  /** Where the terminal shows its cursor, if anywhere. */
  caret: { readonly x: number; readonly y: number } | undefined;
  private readonly buttons: [Area, () => void][] = [];
  private readonly scrollers: [Area, (direction: number) => void][] = [];

  constructor(width: number, height: number) {
    this.area = { x: 0, y: 0, width, height };
    this.rows = Array.from({ length: height }, () => Array<Cell>(width).fill(BLANK));
  }

  /** Draws what falls inside `clip`, and returns the column after the line. */
  put(x: number, y: number, line: Line, clip: Area = this.area): number {
    for (const { text, width, tone } of glyphsOf(line)) {
      if (this.rows[y]?.[x + width - 1] && holds(clip, x, y) && holds(clip, x + width - 1, y)) {
        this.set(x, y, width, { text, tone, inverse: false });
      }
      x += width;
    }
    return x;
  }

  /** One row of an area. A line that is too long ends in an ellipsis. */
  write(area: Area, row: number, line: Line): number {
    return this.put(area.x, area.y + row, truncate(line, area.width), area);
  }

  clear(area: Area): void {
    for (let row = 0; row < area.height; row++) this.write(area, row, [" ".repeat(area.width)]);
  }

  highlight(x: number, y: number, width: number, tone: Tone): void {
    const row = this.rows[y] ?? [];
    for (let column = Math.max(0, x); column < Math.min(row.length, x + width); column++) {
      row[column] = { text: row[column].text, tone, inverse: true };
    }
  }

  onClick(area: Area, action: () => void): void {
    this.buttons.push([area, action]);
  }

  onWheel(area: Area, action: (direction: number) => void): void {
    this.scrollers.push([area, action]);
  }

  click(x: number, y: number): void {
    this.buttons.findLast(([area]) => holds(area, x, y))?.[1]();
  }

  wheel(x: number, y: number, direction: number): void {
    this.scrollers.findLast(([area]) => holds(area, x, y))?.[1](direction);
  }

  /** Half of a wide character cannot stand, so the other half goes too. */
  private set(x: number, y: number, width: number, cell: Cell): void {
    const row = this.rows[y];
    if (row[x].text === "") row[x - 1] = BLANK;
    if (row[x + width]?.text === "") row[x + width] = BLANK;
    row[x] = cell;
    if (width === 2) row[x + 1] = { ...cell, text: "" };
  }
}
