/** A picture as plain data, before it is given a format. */

export type NodeKind = "switch" | "router" | "guest" | "network" | "bridge" | "more";
export type Emphasis = "path" | "drop";

export interface DiagramNode {
  readonly id: string;
  readonly kind: NodeKind;
  readonly title: string;
  readonly details: readonly string[];
  /** The title of the box that it is drawn in. */
  readonly group?: string | undefined;
  readonly emphasis?: Emphasis | undefined;
}

export interface DiagramEdge {
  readonly from: DiagramNode;
  readonly to: DiagramNode;
  readonly label: readonly string[];
  readonly isOnPath?: boolean | undefined;
  /** Set for one that is not drawn, and only lines its ends up. */
  readonly isHidden?: boolean;
}

/** The border and the fill of each kind of node. */
export const COLORS: Readonly<Record<NodeKind, readonly [string, string]>> = {
  switch: ["#1d5fb8", "#e1edfd"],
  bridge: ["#1d5fb8", "#e1edfd"],
  router: ["#6b3fb5", "#eee6fc"],
  network: ["#8a5300", "#fff1d1"],
  guest: ["#7c8796", "#ffffff"],
  more: ["#aab2bd", "#f6f7f9"],
};

const LONGEST_LINE = 48;
const MOST_LISTED = 3;

function shortened(text: string): string {
  const characters = Array.from(text);
  return characters.length > LONGEST_LINE ? `${characters.slice(0, LONGEST_LINE - 1).join("")}…` : text;
}

/** A few lines of a list that may be long. */
export function someOf(lines: readonly string[], noun: string): string[] {
  return lines.length > MOST_LISTED + 1
    ? [...lines.slice(0, MOST_LISTED), `and ${lines.length - MOST_LISTED} more ${noun}`]
    : [...lines];
}

export class Diagram {
  /** Each is drawn from left to right. */
  edges: DiagramEdge[] = [];
  private readonly byKey = new Map<unknown, DiagramNode>();

  get nodes(): DiagramNode[] {
    return [...this.byKey.values()];
  }

  get groups(): string[] {
    return [...new Set(this.nodes.flatMap(({ group }) => group ?? []))];
  }

  has(key: unknown): boolean {
    return this.byKey.has(key);
  }

  /** Adds a node, unless there is already one for this key. */
  node(key: unknown, { title, details, ...rest }: Omit<DiagramNode, "id">): DiagramNode {
    const node = this.byKey.get(key) ?? {
      ...rest,
      id: `n${this.byKey.size}`,
      title: shortened(title),
      details: details.map(shortened),
    };
    this.byKey.set(key, node);
    return node;
  }

  join(from: DiagramNode, to: DiagramNode, label: readonly string[] = [], isOnPath?: boolean): void {
    this.edges.push({ from, to, label: label.map(shortened), isOnPath });
  }

  /** Turns each edge to lead away from the outside world, or else from the routers, so that guests come last. */
  orient(): void {
    const neighbors = new Map(this.nodes.map((node): [DiagramNode, DiagramNode[]] => [node, []]));
    for (const { from, to } of this.edges) {
      neighbors.get(from)?.push(to);
      neighbors.get(to)?.push(from);
    }
    const order = new Map<DiagramNode, number>();
    for (const kind of ["network", "router", "switch"]) {
      const queue = new Set(this.nodes.filter((node) => node.kind === kind && !order.has(node)));
      for (const node of queue) {
        order.set(node, order.size);
        for (const next of neighbors.get(node) ?? []) if (!order.has(next)) queue.add(next);
      }
    }
    const isOutside = ({ from, to }: DiagramEdge): boolean => from.kind === "guest" && to.kind === "network";
    this.edges = this.edges.map((edge) =>
      isOutside(edge) || (order.get(edge.from) ?? 0) <= (order.get(edge.to) ?? 0)
        ? edge
        : { ...edge, from: edge.to, to: edge.from },
    );
  }
}
