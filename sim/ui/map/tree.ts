/**
 * Spreads a graph out as trees that grow to the right, which is all that a terminal can draw legibly.
 *
 * The packet's way is laid down first, so it runs along the top in one line. A link that would close a loop becomes a
 * twig that names its far end.
 */
import type { Graph, MapNode } from "./graph.ts";

/** Beyond these, what is not on the packet's way is only counted. */
const MAX_BRANCHES = 8;
const MAX_NODES = 200;

export interface Tree {
  readonly node: MapNode;
  readonly children: Tree[];
  /** Nodes that are drawn elsewhere, and that this one is linked to as well. */
  readonly loops: MapNode[];
  omitted: number;
}

export function spread(graph: Graph, way: readonly MapNode[]): Tree[] {
  const trees = new Map<MapNode, Tree>();
  const parents = new Map<MapNode, MapNode>();
  const roots: Tree[] = [];
  const plant = (node: MapNode, parent: MapNode | undefined): Tree => {
    const tree = { node, children: [], loops: [], omitted: 0 };
    trees.set(node, tree);
    if (parent) parents.set(node, parent);
    ((parent && trees.get(parent)?.children) ?? roots).push(tree);
    return tree;
  };
  way.forEach((node, index) => {
    if (trees.has(node)) return;
    const [start, ...rest] =
      index > 0 && way[index - 1].links.has(node) ? [way[index - 1], node] : shortestWay(trees, node);
    if (!trees.has(start)) plant(start, undefined);
    rest.forEach((next, at) => plant(next, rest[at - 1] ?? start));
  });

  const grown = new Set<MapNode>();
  const grow = (queue: Tree[]): void => {
    for (const tree of queue) {
      const { node, children, loops } = tree;
      grown.add(node);
      const links = [...node.links].sort((a, b) => Number(a.kind === "endpoint") - Number(b.kind === "endpoint"));
      for (const other of links) {
        if (parents.get(node) === other || parents.get(other) === node) continue;
        if (trees.has(other) && !grown.has(other)) continue;
        if (children.length + loops.length >= MAX_BRANCHES || trees.size >= MAX_NODES) tree.omitted++;
        else if (trees.has(other)) loops.push(other);
        else queue.push(plant(other, node));
      }
    }
  };
  grow([...trees.values()]);
  const reached = reachableFrom([...trees.keys()]);
  for (const node of graph.nodes) {
    if (reached.has(node) || trees.size >= MAX_NODES) continue;
    grow([plant(node, undefined)]);
    for (const other of reachableFrom([node])) reached.add(other);
  }
  return roots;
}

/** From the nearest node that has been planted. If none leads there, the way is the goal alone. */
function shortestWay(planted: ReadonlyMap<MapNode, Tree>, goal: MapNode): MapNode[] {
  const onward = new Map<MapNode, MapNode | undefined>([[goal, undefined]]);
  for (const node of onward.keys()) {
    if (planted.has(node)) {
      const way: MapNode[] = [];
      for (let next: MapNode | undefined = node; next; next = onward.get(next)) way.push(next);
      return way;
    }
    for (const other of node.links) if (!onward.has(other)) onward.set(other, node);
  }
  return [goal];
}

export function hasNode(trees: readonly Tree[], wanted: MapNode): boolean {
  return trees.some(({ node, children }) => node === wanted || hasNode(children, wanted));
}

function reachableFrom(starts: readonly MapNode[]): Set<MapNode> {
  const reached = new Set(starts);
  for (const node of reached) for (const other of node.links) reached.add(other);
  return reached;
}
