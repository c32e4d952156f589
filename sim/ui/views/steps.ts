import { formatSource } from "../../../datapath/base/errors.ts";
import { clamp } from "../../../datapath/base/numbers.ts";
import type { Line } from "../../trace/terminal.ts";
import { resultLines } from "../explain/results.ts";
import { heading } from "../explain/fields.ts";
import { copyLine, entryLine, packetLine } from "../explain/labels.ts";
import type { Place } from "../model/place.ts";
import type { SourceLine } from "../model/sources.ts";
import { type Area, type Canvas, splitLeft, splitTop } from "../screen/canvas.ts";
import { drawFrame, ListPane, TextPane } from "../screen/panes.ts";
import { prose } from "../screen/text.ts";
import { type Binding, moving, scrolling, type View, type Workspace } from "../view.ts";

const SIDE_BY_SIDE = 120;

export const NO_STEPS: Line = prose("This scenario has no steps. Press `s` to send a packet.");

interface Row {
  readonly line: () => Line;
  readonly isCurrent: boolean;
  readonly open: () => void;
}

/** The steps, with the current one's packets below it, and the current packet's copies below that. */
function outline(place: Place): Row[] {
  const copies = place.copies.map((path, index): Row => {
    const line = (): Line => ["      ", ...copyLine(path)];
    return { line, isCurrent: index === place.copyIndex, open: () => place.openCopy(index) };
  });
  const packets = place.packets.flatMap((packet, index): Row[] => {
    const isCurrent = index === place.packetIndex;
    const line = (): Line => ["    ", ...packetLine(packet)];
    const row = { line, isCurrent, open: () => place.openPacket(index) };
    return isCurrent && copies.length > 1 ? [row, ...copies] : [row];
  });
  return place.session.entries.flatMap((entry, index): Row[] => {
    const row = { line: () => entryLine(entry), isCurrent: index === place.entry, open: () => place.openEntry(index) };
    return row.isCurrent ? [row, ...packets] : [row];
  });
}

export class StepsView implements View {
  readonly name = "Steps";
  readonly bindings: Binding[];
  private readonly workspace: Workspace;
  private readonly list = new ListPane();
  private readonly detail = new TextPane();

  constructor(workspace: Workspace, choosing: readonly Binding[]) {
    this.workspace = workspace;
    const move = (count: number): void => workspace.place.openEntry(workspace.place.entry + count);
    this.bindings = [
      ...moving("step", "step", move, () => this.list.height),
      {
        keys: { enter: 0 },
        label: "enter",
        help: "Trace it",
        hint: ["enter", "trace"],
        run: () => workspace.showTrace(),
      },
      ...choosing,
      ...scrolling(() => this.detail),
    ];
  }

  source(): SourceLine | undefined {
    return this.workspace.place.result?.step.source;
  }

  draw(canvas: Canvas, area: Area): void {
    const { place, sources } = this.workspace;
    const [first, second] =
      area.width >= SIDE_BY_SIDE ? splitLeft(area, area.width / 2) : splitTop(area, Math.ceil(area.height * 0.55));
    const { result, session } = place;
    const warnings = session.warnings.flatMap(({ message, hint, source }): Line[] => [
      ...heading("Warning", ["faint", source ? `  ${formatSource(source)}` : ""]),
      ["  ", ["changed", message], hint === undefined ? "" : `. ${hint}`],
    ]);
    const lines = [...(result ? resultLines(result, sources) : [NO_STEPS]), ...warnings];
    this.drawPane(canvas, first);
    this.detail.draw(canvas, drawFrame(canvas, second, [["strong", "Result"]]), lines, result);
  }

  drawPane(canvas: Canvas, area: Area, tone: "stage" | "plain" = "stage"): void {
    const { place } = this.workspace;
    const rows = outline(place);
    const { failures, entries } = place.session;
    const note: Line | undefined =
      failures.length > 0 ? [["bad", `${failures.length} of ${entries.length} failing`]] : undefined;
    const list = {
      length: rows.length,
      selected: rows.findLastIndex(({ isCurrent }) => isCurrent),
      line: (index: number) => rows[index].line(),
      choose: (index: number) => rows[index].open(),
      move: (direction: number) => place.openEntry(clamp(place.entry + direction, 0, entries.length)),
    };
    this.list.draw(canvas, drawFrame(canvas, area, [["strong", "Steps"]], { note }), list, tone);
  }
}
