import fc from "fast-check";
import { expect, test } from "vitest";
import { Drawing } from "../../sim/ui/map/drawing.ts";
import { Graph } from "../../sim/ui/map/graph.ts";
import { hasNode, spread } from "../../sim/ui/map/tree.ts";
import { Canvas } from "../../sim/ui/screen/canvas.ts";
import { textOf, widthOf, wrap } from "../../sim/ui/screen/text.ts";
import { projectPath } from "../support/lab.ts";
import { open, openFile } from "./driver.ts";
import { FLOOD, ODD_NAMES, TWO_TIER } from "./networks.ts";

const text = fc.array(fc.constantFrom("a", "bc", " ", ",", "猫", "🐈", "e\u0301", "✓ ")).map((parts) => parts.join(""));

test("wrapping fits the width and loses nothing but spaces", () => {
  const property = fc.property(text, fc.integer({ min: 2, max: 12 }), (line, width) => {
    const rows = wrap([line], width);
    expect(Math.max(...rows.map(widthOf))).toBeLessThanOrEqual(width);
    expect(rows.map(textOf).join("").replaceAll(" ", "")).toBe(line.replaceAll(" ", ""));
  });
  fc.assert(property, { seed: 1 });
});

test("a row stays as wide as the screen, whatever is drawn over whatever", () => {
  const property = fc.property(fc.array(fc.tuple(fc.integer({ min: -3, max: 12 }), text)), (strokes) => {
    const canvas = new Canvas(10, 1);
    for (const [x, line] of strokes) canvas.put(x, 0, [line]);
    expect(widthOf(canvas.rows[0].map((cell) => cell.text))).toBe(10);
  });
  fc.assert(property, { seed: 1 });
});

test("a map has every node once, with nothing drawn over anything", () => {
  const node = fc.integer({ min: 0, max: 7 });
  const style = fc.constantFrom("wide", "narrow", "flat");
  const property = fc.property(
    fc.array(fc.tuple(node, node), { maxLength: 12 }),
    fc.array(node),
    style,
    (links, way, style) => {
      const graph = new Graph();
      const nodes = "01234567"
        .split("")
        .map((name, index) => graph.add(index < 5 ? "switch" : "endpoint", name, "note"));
      for (const [a, b] of links) graph.link(nodes[a], nodes[b]);
      const { strokes, labels } = new Drawing(
        spread(
          graph,
          way.map((index) => nodes[index]),
        ),
        style,
        [],
      );
      const cells = strokes.flatMap(({ x, y, line }) =>
        Array.from({ length: widthOf(line) }, (_, at) => `${x + at},${y}`),
      );
      expect(labels.size).toBe(nodes.length);
      expect(new Set(cells).size).toBe(cells.length);
    },
  );
  fc.assert(property, { seed: 1 });
});

test("a crowded switch shows the packet's way, and counts the rest", () => {
  const graph = new Graph();
  const hub = graph.add("switch", "hub");
  const ports = Array.from({ length: 5000 }, (_, index) => graph.add("endpoint", `p${index}`));
  for (const port of ports) graph.link(hub, port);
  const trees = spread(graph, [ports[70], hub, ports[4999]]);
  expect(hasNode(trees, ports[4999])).toBe(true);
  expect(new Drawing(trees, "flat", []).strokes.map(({ line }) => textOf(line))).toContain(" 4991 more");
});

const KEYS = [
  ..."jjjkhlgGdwarnpcCmi12345[]?/s JKHLbx".split(""),
  "tab",
  "escape",
  "escape",
  "enter",
  "pagedown",
  "backspace",
];

test.each([
  ["two tiers", () => open(TWO_TIER, 80, 24)],
  ["a flood", () => open(FLOOD, 50, 12)],
  ["odd names", () => open(ODD_NAMES, 132, 40)],
  ["no steps", () => open("chassis: { hv1: {} }", 80, 24)],
  ["no chassis", () => open("switches: { a: {} }\nsteps: [{ wait: 1s }]", 80, 24)],
  ["plain OpenFlow", () => openFile(projectPath("scenarios/openflow.yaml"), 80, 24)],
  ["a VTEP", () => openFile(projectPath("scenarios/lessons/13-vtep.yaml"), 80, 24)],
])("random keys and clicks on %s draw no control character, and fill no more than the screen", (_, start) => {
  const ui = start();
  const events = fc.tuple(fc.constantFrom(...KEYS), fc.nat(131), fc.nat(39), fc.nat(7));
  for (const [key, x, y, kind] of fc.sample(events, { seed: 1, numRuns: 100 })) {
    const canvas = ui.frame();
    const rows = canvas.rows.map((cells) => cells.map((cell) => cell.text).join(""));
    expect(rows.join("")).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    expect(canvas.rows.every((cells) => cells.length === canvas.area.width)).toBe(true);
    if (kind === 0) canvas.click(x % canvas.area.width, y % canvas.area.height);
    else if (kind === 1) canvas.wheel(x % canvas.area.width, y % canvas.area.height, 1);
    else ui.program.press(key);
  }
});
