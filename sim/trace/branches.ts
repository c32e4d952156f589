/**
 * From a tree of causes to the ways that copies of a packet went.
 *
 * A node with several children has not always copied the packet. A flow may consult another table, commit to
 * conntrack or tell the controller something, and then go on. Such children are asides: they join the branch that
 * goes on, in order. Every other child starts a branch of its own, and a node that has no such child ends one.
 */
import type { TraceEvent, TraceNode } from "../../datapath/bridge/trace.ts";
import type { TableLayout } from "../lflow/layout.ts";
import { controllerOrigin } from "../lflow/origin.ts";

export type Lookup = Extract<TraceEvent, { kind: "lookup" }>;

/** An event on a branch. Branches with a common beginning share its visits. */
export interface Visit {
  readonly event: TraceEvent;
  readonly aside: boolean;
}

export type Branch = readonly Visit[];

/** The most visits in all the branches of one packet. Only a storm has more, and its first copies tell the story. */
const MAX_VISITS = 1_000_000;

export function branchesOf(root: TraceNode, layout: TableLayout): { branches: Branch[]; truncated: boolean } {
  const branches: Branch[] = [];
  let visits = 0;
  const trail: Visit[] = [];
  // The tree is as deep as the packet's whole journey, which a routing loop makes too long to recurse over.
  const stack = [enter(root, trail)];
  while (stack.length > 0 && visits < MAX_VISITS) {
    const top = stack[stack.length - 1];
    const child = top.node.children.at(top.next++);
    if (!child) {
      if (!top.hasBranched) {
        branches.push([...trail]);
        visits += trail.length;
      }
      trail.length = top.trailLength;
      stack.pop();
    } else if (isAside(child, layout)) {
      for (const { event } of descendants(child)) if (event.kind !== "drop") trail.push({ event, aside: true });
    } else {
      top.hasBranched = true;
      stack.push(enter(child, trail));
    }
  }
  return { branches, truncated: stack.length > 0 };
}

interface Position {
  readonly node: TraceNode;
  readonly trailLength: number;
  next: number;
  hasBranched: boolean;
}

function enter(node: TraceNode, trail: Visit[]): Position {
  const trailLength = trail.length;
  trail.push({ event: node.event, aside: false });
  return { node, trailLength, next: 0, hasBranched: false };
}

/** The node and all below it, in the order in which they happened. */
function* descendants(root: TraceNode): Generator<TraceNode> {
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    yield node;
    for (let index = node.children.length - 1; index >= 0; index--) stack.push(node.children[index]);
  }
}

function hasBelow(root: TraceNode, kinds: readonly TraceEvent["kind"][]): boolean {
  for (const node of descendants(root)) if (node !== root && kinds.includes(node.event.kind)) return true;
  return false;
}

function isAside(node: TraceNode, layout: TableLayout): boolean {
  switch (node.event.kind) {
    case "note":
    case "conntrack":
    case "controller":
      return !hasBelow(node, ["lookup", "output", "tunnel", "receive", "deliver", "drop"]);
    case "lookup":
      return isSubroutine(node, node.event, layout) && !hasBelow(node, ["output", "tunnel"]);
    default:
      return false;
  }
}

/** OVN keeps its subroutines in tables of their own. In other flows, a call shows by there being more to do after it. */
function isSubroutine(node: TraceNode, { table }: Lookup, layout: TableLayout): boolean {
  const caller = node.parent?.event;
  if (caller?.kind !== "lookup") return false;
  if (caller.flow && controllerOrigin(caller.flow)) return table >= layout.macBinding;
  return node.parent?.children.at(-1) !== node;
}

export function lookupsOf(branch: Branch): Lookup[] {
  const lookups: Lookup[] = [];
  for (const { event, aside } of branch) if (event.kind === "lookup" && !aside) lookups.push(event);
  return lookups;
}
