import { basename } from "node:path";
import { clamp } from "../../../datapath/base/numbers.ts";
import type { Line } from "../../trace/terminal.ts";
import { sourceAt } from "../explain/details.ts";
import type { SourceLine, Sources } from "../model/sources.ts";
import type { Area, Canvas } from "../screen/canvas.ts";
import { drawFrame, ListPane } from "../screen/panes.ts";
import { wrap } from "../screen/text.ts";
import { type Binding, moving, type View, type Workspace } from "../view.ts";

function colored(text: string): Line {
  if (text.trimStart().startsWith("#")) return [["faint", text]];
  const [, key = "", rest = text] = /^([ -]*[^\s:{]+:)(?= |$)(.*)$/s.exec(text) ?? [];
  return [["stage", key], rest];
}

/** The scenario's text, with the line that the current stop is due to marked. */
export class FileView implements View {
  readonly name = "File";
  readonly bindings: Binding[];
  private readonly workspace: Workspace;
  private readonly list = new ListPane();
  private at: SourceLine;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.at = this.start;
    this.bindings = moving(
      "line",
      "move",
      (count) => this.goTo(this.at.line + count),
      () => this.list.height,
    );
  }

  private get start(): SourceLine {
    return { file: this.workspace.place.session.scenario.file, line: 1 };
  }

  opened(): void {
    this.at = sourceAt(this.workspace.place) ?? this.start;
  }

  source(): SourceLine {
    return this.at;
  }

  draw(canvas: Canvas, area: Area): void {
    this.goTo(this.at.line);
    const inside = drawFrame(canvas, area, [["strong", this.at.file]]);
    const rows = foldedRows(this.workspace.sources, this.at, inside);
    this.list.draw(canvas, inside, {
      length: rows.length,
      selected: rows.findIndex(({ number }) => number === this.at.line),
      line: (index) => rows[index].line,
      choose: (index) => this.goTo(rows[index].number),
      move: (direction) => this.goTo(this.at.line + direction),
    });
  }

  /** A few lines around `source`. Without one, the pane stays where it was and marks nothing. */
  drawPane(canvas: Canvas, area: Area, source: SourceLine | undefined): void {
    this.at = source ?? this.at;
    const { file, line } = this.at;
    const inside = drawFrame(canvas, area, [["strong", basename(file) + (source ? `:${line}` : "")]]);
    const rows = foldedRows(this.workspace.sources, this.at, inside);
    const middle = rows.findIndex(({ number }) => number === line);
    const top = clamp(middle - (inside.height >> 1), 0, rows.length - inside.height);
    rows.slice(top, top + inside.height).forEach((row, index) => {
      canvas.write(inside, index, row.line);
      if (row.number === source?.line) canvas.highlight(inside.x - 1, inside.y + index, inside.width + 2, "changed");
    });
  }

  private goTo(line: number): void {
    const { file } = this.at;
    this.at = { file, line: clamp(line, 1, this.workspace.sources.lines(file).length) };
  }
}

/** Only the lines within a screen of the marked one. */
function foldedRows(
  sources: Sources,
  { file, line }: SourceLine,
  { width, height }: Area,
): { number: number; line: Line }[] {
  const lines = sources.lines(file);
  const digits = String(lines.length).length;
  const first = Math.max(0, line - 2 * height);
  return lines.slice(first, line + 2 * height).flatMap((text, index) => {
    const number = first + index + 1;
    return wrap(colored(text), width - digits - 2).map((row, part) => ({
      number,
      line: [["faint", `${(part === 0 ? String(number) : "").padStart(digits)}  `], ...row] satisfies Line,
    }));
  });
}
