/**
 * From a tree of causes to the ways that copies of a packet went.
 *
 * A node with several children has not always copied the packet. A flow may consult another table, commit to
 * conntrack or tell the controller something, and then go on. Such children are asides: they join the branch that
 * goes on, in order. Every other child starts a branch of its own, and a node that has no such child ends one.
 */
import { Lookup, type TraceEvent, type TraceNode } from "../../datapath/bridge/trace.ts";
import type { TableLayout } from "../lflow/layout.ts";
import { controllerOrigin } from "../lflow/origin.ts";
import type { TraceStep } from "./model.ts";

/** An event on a branch. Branches with a common beginning share its visits. */
export interface Visit {
  readonly event: TraceEvent;
  /** The event's. Events have too many shapes for it to be read from them quickly. */
  readonly kind: TraceEvent["kind"];
  readonly aside: boolean;
  /** The step that was last made of it, and the visit up to which that shows changes. */
  step: TraceStep | undefined;
  stepLeadsTo: Visit | undefined;
}

export type Branch = readonly Visit[];

/** The most visits in all the branches of one packet. Only a storm has more, and its first copies tell the story. */
const MAX_VISITS = 1_000_000;

export function branchesOf(root: TraceNode, layout: TableLayout): { branches: Branch[]; truncated: boolean } {
  const branches: Branch[] = [];
  let visits = 0;
  const trail: Visit[] = [];
  // The tree is as deep as the packet's whole journey, which a routing loop makes too long to recurse over.
  const stack = [enter(root, trail, layout)];
  while (stack.length > 0 && visits < MAX_VISITS) {
    const top = stack[stack.length - 1];
    const { children } = top;
    const child = top.next < children.length ? children[top.next++] : undefined;
    if (!child) {
      if (!top.hasBranched) {
        branches.push(trail.slice());
        visits += trail.length;
      }
      stack.pop();
      if (stack.length > 0) trail.length = top.trailLength;
    } else if (isAside(child, layout)) {
      for (const { event } of descendants(child)) if (event.kind !== "drop") trail.push(visitOf(event, true));
    } else {
      top.hasBranched = true;
      stack.push(enter(child, trail, layout));
    }
  }
  return { branches, truncated: stack.length > 0 };
}

interface Position {
  readonly children: readonly TraceNode[];
  readonly trailLength: number;
  next: number;
  hasBranched: boolean;
}

function visitOf(event: TraceEvent, aside: boolean): Visit {
  return {
    event,
    kind: event instanceof Lookup ? "lookup" : event.kind,
    aside,
    step: undefined,
    stepLeadsTo: undefined,
  };
}

/** Goes on down for as long as there is only one way. */
function enter(first: TraceNode, trail: Visit[], layout: TableLayout): Position {
  const trailLength = trail.length;
  let node = first;
  for (; ; node = node.only) {
    trail.push(visitOf(node.event, false));
    if (node.only === undefined || isAside(node.only, layout)) break;
  }
  return { children: node.children, trailLength, next: 0, hasBranched: false };
}

/** The node and all below it, in the order in which they happened. */
function descendants(root: TraceNode): TraceNode[] {
  const found: TraceNode[] = [];
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    found.push(node);
    const { children } = node;
    for (let index = children.length - 1; index >= 0; index--) stack.push(children[index]);
  }
  return found;
}

function hasBelow(root: TraceNode, kinds: readonly TraceEvent["kind"][]): boolean {
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    for (const child of node.children) {
      if (kinds.includes(child.event.kind)) return true;
      stack.push(child);
    }
  }
  return false;
}

function isAside(node: TraceNode, layout: TableLayout): boolean {
  if (node.event instanceof Lookup)
    return isSubroutine(node, node.event, layout) && !hasBelow(node, ["output", "tunnel"]);
  switch (node.event.kind) {
    case "note":
    case "conntrack":
    case "controller":
      return !hasBelow(node, ["lookup", "output", "tunnel", "receive", "deliver", "drop"]);
    default:
      return false;
  }
}

/** OVN keeps its subroutines in tables of their own. In other flows, a call shows by there being more to do after it. */
function isSubroutine(node: TraceNode, { table }: Lookup, layout: TableLayout): boolean {
  const caller = node.parent?.event;
  if (!(caller instanceof Lookup)) return false;
  if (caller.flow && controllerOrigin(caller.flow)) return table >= layout.macBinding;
  return node.parent?.children.at(-1) !== node;
}

export function lookupsOf(branch: Branch): Lookup[] {
  const lookups: Lookup[] = [];
  for (const { event, aside } of branch) if (event.kind === "lookup" && !aside) lookups.push(event);
  return lookups;
}
