/** Trees as lines and boxes, with the packet's way lit up to where it is. */
import type { Line, Tone } from "../../trace/terminal.ts";
import type { Area } from "../screen/canvas.ts";
import { padded, textOf, truncate, widthOf } from "../screen/text.ts";
import type { MapNode, NodeKind } from "./graph.ts";
import type { Tree } from "./tree.ts";

const LONGEST_NAME = 24;

/** Corners, then the two edges, then the two sides where links attach. */
const BOXES: Record<Exclude<NodeKind, "endpoint">, string> = {
  switch: "┌┐└┘─│┤├",
  router: "╭╮╰╯─│┤├",
  chassis: "┌┐└┘─│┤├",
  vtep: "┌┐└┘─│┤├",
  network: "╔╗╚╝═║╢╟",
  underlay: "╔╗╚╝═║╢╟",
};
const BRACKETS: Record<NodeKind, string> = {
  endpoint: "  ",
  switch: "[]",
  router: "()",
  chassis: "[]",
  vtep: "[]",
  network: "{}",
  underlay: "{}",
};

/** `wide` has boxes, with endpoints' notes beside them. `narrow` stacks those. `flat` gives everything one row. */
type Style = "wide" | "narrow" | "flat";

export class Drawing {
  readonly strokes: { x: number; y: number; line: Line }[] = [];
  /** Where each node's name is. */
  readonly labels: Map<MapNode, Area> = new Map();
  width = 0;
  height = 0;
  private readonly style: Style;
  private readonly passed: ReadonlySet<MapNode>;
  private readonly crossed = new Map<MapNode, Set<MapNode>>();

  /** `passed` are the nodes that the packet has been through, in order, up to the one that it is at. */
  constructor(roots: readonly Tree[], style: Style, passed: readonly MapNode[]) {
    this.style = style;
    this.passed = new Set(passed);
    passed.slice(1).forEach((node, index) => {
      this.crossed.set(node, (this.crossed.get(node) ?? new Set()).add(passed[index]));
    });
    for (const root of roots) this.height = this.tree(root, 0, this.height, true);
  }

  private put(x: number, y: number, line: Line): number {
    const end = x + widthOf(line);
    this.strokes.push({ x, y, line });
    this.width = Math.max(this.width, end);
    return end;
  }

  private isCrossed(a: MapNode, b: MapNode): boolean {
    return (this.crossed.get(a)?.has(b) ?? false) || (this.crossed.get(b)?.has(a) ?? false);
  }

  /** The rows that a tree needs above the row of its name. */
  private headroom(tree: Tree): number {
    const isLeaf = tree.node.kind === "endpoint" && tree.children.length + tree.loops.length + tree.omitted === 0;
    return this.style === "flat" || (this.style === "wide" && isLeaf) ? 0 : 1;
  }

  /** Returns the row below the tree. */
  private tree(tree: Tree, x: number, top: number, isRoot: boolean): number {
    const { node, children, loops, omitted } = tree;
    const y = top + this.headroom(tree);
    const twigs = [
      ...loops.map((other): Line => [[this.isCrossed(node, other) ? "stage" : "faint", ` ↺ ${nameOf(other)}`]]),
      ...(omitted > 0 ? [[["faint", ` ${omitted} more`]] satisfies Line] : []),
    ];
    const count = children.length + twigs.length;
    const fork = this.node(node, x, y, isRoot, count > 0) + 1;
    const lit = children.findLastIndex((child) => this.isCrossed(node, child.node));
    if (count > 0) this.put(fork - 1, y, [[lit >= 0 ? "stage" : "faint", "─"]]);
    let [below, last] = [y, y];
    for (let index = 0; index < count; index++) {
      const child = children.at(index);
      const room = child ? this.headroom(child) : 0;
      const row = index === 0 ? y : below + room;
      const trunk: Tone = index <= lit ? "stage" : "faint";
      for (let between = last + 1; between < row; between++) this.put(fork, between, [[trunk, "│"]]);
      const joint = index === 0 ? (count === 1 ? "─" : "┬") : index === count - 1 ? "╰" : "├";
      const branch: Tone = child && this.isCrossed(node, child.node) ? "stage" : "faint";
      const end = this.put(fork, row, [
        [trunk, joint],
        [branch, this.style === "wide" ? "──" : "─"],
      ]);
      if (!child) this.put(end, row, twigs[index - children.length]);
      below = child ? this.tree(child, end, row - room, false) : row + 1;
      last = row;
    }
    return Math.max(below, y + 1 + this.headroom(tree));
  }

  /** Returns the column after the node. */
  private node(node: MapNode, x: number, y: number, isRoot: boolean, hasBranches: boolean): number {
    const { kind, notes } = node;
    const note = notes.join(" ").trim();
    const edge: Tone = this.passed.has(node) ? "stage" : "faint";
    const tone: Tone = note === "down" ? "bad" : this.passed.has(node) ? "strong" : "plain";
    const name = ` ${nameOf(node)} `;
    if (kind === "endpoint") {
      const width = widthOf([name]);
      const isStacked = this.style === "narrow" || (this.style === "wide" && hasBranches);
      const ends = isStacked
        ? notes.map((text, index) => this.put(x + 1, index === 0 ? y - 1 : y + 1, [["faint", text]]))
        : [];
      const lead = "─".repeat(Math.max(x + width, ...ends) - x - width);
      this.labels.set(node, { x, y, width, height: 1 });
      return this.put(x, y, [[tone, name], hasBranches ? [edge, lead] : ["faint", isStacked ? "" : note]]);
    }
    if (this.style === "flat") {
      const [open, close] = BRACKETS[kind];
      const shown = note === "down" ? `${name}down ` : name;
      this.labels.set(node, { x: x + 1, y, width: widthOf([shown]), height: 1 });
      return this.put(x, y, [
        [edge, open],
        [tone, shown],
        [edge, close],
      ]);
    }
    const [topLeft, topRight, bottomLeft, bottomRight, rule, side, entry, exit] = BOXES[kind];
    const caption = kind === "underlay" ? "" : kind;
    const width = Math.max(widthOf([name]) + 2, caption.length + 2, widthOf([note]) + 2);
    const along = (text: string): string => `${rule}${text}${rule.repeat(width - 1 - widthOf([text]))}`;
    const centered = padded(" ".repeat((width - widthOf([name])) >> 1) + name, width);
    this.labels.set(node, { x: x + 1, y, width, height: 1 });
    this.put(x, y - 1, [[edge, topLeft + along(caption) + topRight]]);
    this.put(x, y + 1, [[edge, bottomLeft + along(note) + bottomRight]]);
    return this.put(x, y, [
      [edge, isRoot ? side : entry],
      [tone, centered],
      [edge, hasBranches ? exit : side],
    ]);
  }
}

function nameOf({ name }: MapNode): string {
  return textOf(truncate([name], LONGEST_NAME));
}
