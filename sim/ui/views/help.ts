import type { Line } from "../../trace/terminal.ts";
import type { Area, Canvas } from "../screen/canvas.ts";
import { drawFrame, TextPane } from "../screen/panes.ts";
import { type Binding, moving, scrolling, type View } from "../view.ts";

const LABEL_WIDTH = 11;

export class HelpView implements View {
  readonly name = "Help";
  readonly bindings: Binding[];
  private readonly lines: Line[];
  private readonly pane = new TextPane();

  constructor(sections: readonly Pick<View, "name" | "bindings">[]) {
    const keys = sections.flatMap(({ name, bindings }): Line[] => [
      [["strong", name]],
      ...bindings.map(({ label, help }): Line => ["  ", ["stage", label.padEnd(LABEL_WIDTH)], help]),
      [],
    ]);
    this.lines = [
      ...keys,
      [["strong", "Mouse"]],
      ["  Click a row, a tab, a hint or a place on the packet's way. The wheel scrolls."],
      ["  Hold Shift to select text."],
    ];
    this.bindings = [
      ...moving(
        "line",
        "scroll",
        (rows) => this.pane.scroll(rows),
        () => 10,
      ),
      ...scrolling(() => this.pane),
    ];
  }

  draw(canvas: Canvas, area: Area): void {
    this.pane.draw(canvas, drawFrame(canvas, area, [["strong", "Keys"]]), this.lines, this);
  }
}
