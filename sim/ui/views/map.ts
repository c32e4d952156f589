import type { Line } from "../../trace/terminal.ts";
import { holdsDrop } from "../explain/details.ts";
import { momentLine } from "../explain/labels.ts";
import { Drawing } from "../map/drawing.ts";
import { type Graph, graphOf, MAP_KINDS, type MapKind, type MapNode, routeOf } from "../map/graph.ts";
import { hasNode, spread, type Tree } from "../map/tree.ts";
import { momentsOf } from "../model/journey.ts";
import { Latest } from "../model/latest.ts";
import type { Place } from "../model/place.ts";
import { type Area, type Canvas, clamp } from "../screen/canvas.ts";
import { drawFrame } from "../screen/panes.ts";
import { type Binding, cycled, type View, type Workspace } from "../view.ts";

const PAN_COLUMNS = 8;
const PAN_ROWS = 3;

function distinctNodes(route: readonly (MapNode | undefined)[]): MapNode[] {
  return route.filter((node, index): node is MapNode => node !== undefined && node !== route[index - 1]);
}

/** The map, as a screen of its own and as a pane of the trace. */
export class MapView implements View {
  readonly name = "Map";
  readonly bindings: Binding[];
  readonly toggle: Binding;
  private readonly workspace: Workspace;
  private kind: MapKind = "logical";
  private readonly graph = new Latest<Graph>();
  private readonly trees = new Latest<Tree[]>();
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

  draw(canvas: Canvas, area: Area): void {
    const { place } = this.workspace;
    const note = place.moment && momentLine(place.moment, place.zoom, holdsDrop(place));
    this.drawPane(canvas, area, this.pan, note);
  }

  drawPane(canvas: Canvas, area: Area, pan = { x: 0, y: 0 }, note?: Line): void {
    const { place } = this.workspace;
    const tabs = MAP_KINDS.map((label) => ({ label, isActive: label === this.kind, choose: () => this.choose(label) }));
    const inside = drawFrame(canvas, area, [["strong", "Map"]], { tabs, note });
    const { network, result, session, moments } = place;
    const graph = this.graph.get([this.kind, network, result], () => graphOf(this.kind, network, session.scenario));
    const route = routeOf(moments, graph);
    const passed = distinctNodes(route.slice(0, (place.stop?.first ?? 0) + 1));
    const trees = this.trees.get([graph, moments], () =>
      treesFor(graph, distinctNodes(requestRoute(place, graph)), distinctNodes(route)),
    );
    const drawing = bestDrawing(trees, passed, inside);
    if (trees.length === 0) canvas.write(inside, 0, [["faint", `There is no ${this.kind} network.`]]);

    const here = passed.length === 0 ? undefined : drawing.labels.get(passed[passed.length - 1]);
    const [centerX, centerY] = here ? [here.x + (here.width >> 1), here.y] : [0, 0];
    const across = placed(drawing.width, inside.width, centerX, pan.x);
    const down = placed(drawing.height, inside.height, centerY, pan.y);
    [pan.x, pan.y] = [across.pan, down.pan];
    const [left, top] = [inside.x + across.offset, inside.y + down.offset];
    for (const { x, y, line } of drawing.strokes) canvas.put(left + x, top + y, line, inside);
    canvas.onWheel(inside, (direction) => (pan.y += direction));
    for (const [node, label] of drawing.labels) {
      const shown = overlap({ ...label, x: left + label.x, y: top + label.y }, inside);
      if (shown.height <= 0) continue;
      if (label === here) canvas.highlight(shown.x, shown.y, shown.width, toneAt(place));
      if (route.includes(node)) canvas.onClick(shown, () => (place.momentIndex = route.indexOf(node)));
    }
  }

  private choose(kind: MapKind): void {
    this.kind = kind;
    this.opened();
  }
}

/** The map is laid out along the request's way, so that it stands still for the reply and for other copies. */
function treesFor(graph: Graph, request: readonly MapNode[], current: readonly MapNode[]): Tree[] {
  const trees = spread(graph, request);
  return current.every((node) => hasNode(trees, node)) ? trees : spread(graph, [...request, ...current]);
}

/** As far as it got, and from there to where it was meant to go. */
function requestRoute(place: Place, graph: Graph): (MapNode | undefined)[] {
  const packet = place.packets.at(Math.max(0, place.indexOfRole("request")));
  const path = packet?.paths.findLast(({ disposition }) => disposition.kind === "delivered") ?? packet?.paths.at(-1);
  const step = place.result?.step;
  const target = step && "to" in step ? graph.find("endpoint", step.to.text) : undefined;
  return packet && path ? [...routeOf(momentsOf(packet, path), graph), target] : [];
}

/** With boxes if they all fit. */
function bestDrawing(trees: readonly Tree[], passed: readonly MapNode[], { width, height }: Area): Drawing {
  for (const style of ["wide", "narrow"] as const) {
    const drawing = new Drawing(trees, style, passed);
    if (drawing.width <= width && drawing.height <= height) return drawing;
  }
  return new Drawing(trees, "flat", passed);
}

function toneAt(place: Place): "good" | "bad" | "stage" {
  const what = place.moment?.what;
  if (what?.kind === "end" && what.disposition.kind === "delivered") return "good";
  return holdsDrop(place) || (what?.kind === "end" && what.disposition.kind === "dropped") ? "bad" : "stage";
}

/** Along one axis: in the middle if it fits, and otherwise with `center` in the middle, moved by `pan`. */
function placed(size: number, room: number, center: number, pan: number): { offset: number; pan: number } {
  if (size <= room) return { offset: (room - size) >> 1, pan: 0 };
  const start = clamp(center - (room >> 1), 0, size - room);
  const panned = clamp(start + pan, 0, size - room);
  return { offset: -panned, pan: panned - start };
}

function overlap(a: Area, b: Area): Area {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  return { x, y, width, height: Math.min(a.y + a.height, b.y + b.height) - y };
}
