import { clamp } from "../../../datapath/base/numbers.ts";
import type { Line } from "../../trace/terminal.ts";
import { holdsDrop } from "../explain/details.ts";
import { Drawing } from "../map/drawing.ts";
import { type Graph, graphOf, type MapKind, type MapNode, routeOf } from "../map/graph.ts";
import { hasNode, spread, type Tree } from "../map/tree.ts";
import { momentsOf } from "../model/journey.ts";
import { Latest } from "../model/latest.ts";
import type { Place } from "../model/place.ts";
import type { Area, Canvas } from "../screen/canvas.ts";
import { drawScrollbar } from "../screen/panes.ts";

export interface Pan {
  x: number;
  y: number;
}

/** One kind of map, kept with the packet in sight. */
export class MapPane {
  private readonly kind: MapKind;
  private readonly graph = new Latest<Graph>();
  private readonly trees = new Latest<Tree[]>();

  constructor(kind: MapKind) {
    this.kind = kind;
  }

  /** Whether there is a map, and all its rows have room. */
  fits(place: Place, height: number): boolean {
    const { trees } = this.layOut(place);
    return trees.length > 0 && new Drawing(trees, "flat", []).height <= height;
  }

  /** `pan` is cut back to what is possible. */
  draw(canvas: Canvas, inside: Area, place: Place, pan: Pan = { x: 0, y: 0 }): void {
    const { route, trees } = this.layOut(place);
    const passed = distinctNodes(route.slice(0, (place.stop?.first ?? 0) + 1));
    const drawing = bestDrawing(trees, passed, inside);
    if (trees.length === 0) canvas.write(inside, 0, [["faint", `There is no ${this.kind} network.`]]);

    const here = passed.length === 0 ? undefined : drawing.labels.get(passed[passed.length - 1]);
    const across = placed(drawing.width, inside.width, here ? here.x + (here.width >> 1) : 0, pan.x);
    const down = placed(drawing.height, inside.height, here?.y ?? 0, pan.y);
    [pan.x, pan.y] = [across.pan, down.pan];
    const [left, top] = [inside.x + across.offset, inside.y + down.offset];
    for (const { x, y, line } of drawing.strokes) drawClipped(canvas, left + x, top + y, line, inside);
    if (drawing.height > inside.height) drawScrollbar(canvas, inside, -down.offset, drawing.height);
    canvas.onWheel(inside, (direction) => (pan.y += direction));
    for (const [node, label] of drawing.labels) {
      const shown = overlap({ ...label, x: left + label.x, y: top + label.y }, inside);
      if (shown.height <= 0) continue;
      if (label === here) canvas.highlight(shown.x, shown.y, shown.width, toneAt(place));
      if (route.includes(node)) canvas.onClick(shown, () => (place.momentIndex = route.indexOf(node)));
    }
  }

  private layOut(place: Place): { route: (MapNode | undefined)[]; trees: Tree[] } {
    const { network, result, session, moments } = place;
    const graph = this.graph.get([network, result], () => graphOf(this.kind, network, session.scenario));
    const route = routeOf(moments, graph);
    const trees = this.trees.get([graph, moments], () =>
      treesFor(graph, distinctNodes(requestRoute(place, graph)), distinctNodes(route)),
    );
    return { route, trees };
  }
}

/** Marks the margin where a line runs out of sight, so that half an address is not taken for a whole one. */
function drawClipped(canvas: Canvas, x: number, y: number, line: Line, inside: Area): void {
  const end = canvas.put(x, y, line, inside);
  if (y < inside.y || y >= inside.y + inside.height) return;
  if (x < inside.x) canvas.put(inside.x - 1, y, ["…"]);
  if (end > inside.x + inside.width) canvas.put(inside.x + inside.width, y, ["…"]);
}

function distinctNodes(route: readonly (MapNode | undefined)[]): MapNode[] {
  return route.filter((node, index): node is MapNode => node !== undefined && node !== route[index - 1]);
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
  return packet && path
    ? [...routeOf(momentsOf(packet, path), graph), target]
    : [graph.nodes.find(({ kind }) => kind === "endpoint")];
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
