import type { Line } from "../../trace/terminal.ts";
import { holdsDrop } from "../explain/details.ts";
import { momentLine } from "../explain/labels.ts";
import { MAP_KINDS, type MapKind } from "../map/graph.ts";
import { type Area, type Canvas, splitTop } from "../screen/canvas.ts";
import { drawFrame } from "../screen/panes.ts";
import { type Binding, cycled, type View, type Workspace } from "../view.ts";
import { MapPane, type Pan } from "./map-pane.ts";

const PAN_COLUMNS = 8;
const PAN_ROWS = 3;

/** The map, as a screen of its own and as a pane of the trace. */
export class MapView implements View {
  readonly name = "Map";
  readonly bindings: Binding[];
  readonly toggle: Binding;
  private readonly workspace: Workspace;
  private kind: MapKind = "logical";
  private readonly panes = { logical: new MapPane("logical"), physical: new MapPane("physical") };
  private pan = { x: 0, y: 0 };

  constructor(workspace: Workspace, following: readonly Binding[]) {
    this.workspace = workspace;
    if (!workspace.place.session.scenario.usesOvn) this.kind = "physical";
    this.toggle = {
      keys: { m: 1 },
      label: "m",
      help: "The logical or the physical map",
      hint: ["m", "map"],
      run: () => this.choose(cycled(MAP_KINDS, this.kind, 1)),
    };
    this.bindings = [
      { ...this.toggle, keys: { m: 1, tab: 1 }, hint: ["m", "logical or physical"] },
      {
        keys: { L: PAN_COLUMNS, H: -PAN_COLUMNS, "S-right": PAN_COLUMNS, "S-left": -PAN_COLUMNS },
        label: "L H",
        help: "Scroll right or left",
        hint: ["HJKL", "scroll"],
        run: (columns) => (this.pan.x += columns),
      },
      {
        keys: { J: PAN_ROWS, K: -PAN_ROWS, "S-down": PAN_ROWS, "S-up": -PAN_ROWS },
        label: "J K",
        help: "Scroll down or up",
        run: (rows) => (this.pan.y += rows),
      },
      ...following,
    ];
  }

  opened(): void {
    this.pan = { x: 0, y: 0 };
  }

  /** The other kind goes below, if there is room for both. */
  draw(canvas: Canvas, area: Area): void {
    const { place } = this.workspace;
    const note = place.moment && momentLine(place.moment, place.zoom, holdsDrop(place));
    const other = cycled(MAP_KINDS, this.kind, 1);
    const half = area.height >> 1;
    const showsBoth =
      place.session.scenario.usesOvn && MAP_KINDS.every((kind) => this.panes[kind].fits(place, half - 2));
    const [top, bottom] = splitTop(area, showsBoth ? area.height - half : area.height);
    this.drawPane(canvas, top, this.pan, note);
    if (!showsBoth) return;
    this.panes[other].draw(canvas, drawFrame(canvas, bottom, [["strong", `The ${other} map`]]), place, { ...this.pan });
  }

  drawPane(canvas: Canvas, area: Area, pan?: Pan, note?: Line): void {
    const tabs = MAP_KINDS.map((label) => ({ label, isActive: label === this.kind, choose: () => this.choose(label) }));
    const inside = drawFrame(canvas, area, [["strong", "Map"]], { tabs, note });
    this.panes[this.kind].draw(canvas, inside, this.workspace.place, pan);
  }

  private choose(kind: MapKind): void {
    this.kind = kind;
    this.opened();
  }
}
