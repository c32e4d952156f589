import type { Flow } from "../openflow/flow.ts";
import type { Key } from "../packet/key.ts";
import type { Snapshot } from "./snapshot.ts";

/** Why a packet went no further: a stable code for programs, and a sentence for people. */
export interface DropReason<Code extends string = string> {
  readonly code: Code;
  readonly text: string;
}

export interface Place {
  /** The name of the switch, which is that of its chassis. */
  readonly host: string;
  readonly bridge: string;
}

/** A search of one table. `flow` is missing when nothing matched. The fields are as they stood before its actions. */
export class Lookup {
  readonly kind = "lookup";
  readonly place: Place;
  readonly table: number;
  readonly flow: Flow | undefined;
  readonly fields: Snapshot;

  constructor(place: Place, table: number, flow: Flow | undefined, fields: Snapshot) {
    this.place = place;
    this.table = table;
    this.flow = flow;
    this.fields = fields;
  }

  get key(): Key {
    return this.fields.key;
  }
}

/** Frames and keys in an event are copies, taken when it happened. */
export type TraceEvent =
  /** The root: something outside the switches made a frame. */
  | { readonly kind: "send"; readonly from: string; readonly frame: Uint8Array }
  | { readonly kind: "receive"; readonly place: Place; readonly port: string; readonly frame: Uint8Array }
  | Lookup
  | { readonly kind: "group"; readonly place: Place; readonly id: number; readonly bucket: number }
  /** `key` is as conntrack left it; `entry` is the connection in dump-conntrack's form, if there is one. */
  | {
      readonly kind: "conntrack";
      readonly place: Place;
      readonly zone: number;
      readonly commit: boolean;
      readonly key: Key;
      readonly entry?: string;
    }
  | { readonly kind: "output"; readonly place: Place; readonly port: string; readonly frame: Uint8Array }
  /** `frame` is the outer frame, as it goes onto the underlay. */
  | { readonly kind: "tunnel"; readonly place: Place; readonly port: string; readonly frame: Uint8Array }
  | { readonly kind: "controller"; readonly place: Place; readonly request?: string; readonly frame: Uint8Array }
  /** A sentence on something that has no event of its own, such as NORMAL flooding or a controller's answer. */
  | { readonly kind: "note"; readonly text: string }
  | { readonly kind: "deliver"; readonly to: string; readonly frame: Uint8Array }
  | { readonly kind: "drop"; readonly place?: Place; readonly reason: DropReason };

const NO_CHILDREN: readonly TraceNode[] = [];

/**
 * A tree of causes. Whatever an event brings about is its child: the lookups that a flow resubmits to, the far end
 * of a tunnel, a controller's answer. Code that moves a packet takes an optional node, and traces only if given one.
 */
export class TraceNode {
  readonly event: TraceEvent;
  readonly parent: TraceNode | undefined;
  /** The child, if there is just one. Most nodes have one, and need no list. */
  only: TraceNode | undefined = undefined;
  private nodes: TraceNode[] | undefined = undefined;
  /** How many of the children came through a slot. */
  private filled = 0;

  constructor(event: TraceEvent, parent?: TraceNode) {
    this.event = event;
    this.parent = parent;
  }

  get children(): readonly TraceNode[] {
    return this.only ? [this.only] : (this.nodes ?? NO_CHILDREN);
  }

  add(event: TraceEvent): TraceNode {
    const child = new TraceNode(event, this);
    if (this.only === undefined && this.nodes === undefined) this.only = child;
    else this.list().push(child);
    return child;
  }

  /** Keeps the next place among the children for an event that is known only later. Fill slots in order. */
  reserve(): TraceSlot {
    const position = this.children.length - this.filled;
    return (event, isFinal) => {
      const at = position + this.filled++;
      if (at >= this.children.length) return this.add(event);
      const child = new TraceNode(event, this);
      this.list().splice(at, isFinal ? Infinity : 0, child);
      return child;
    };
  }

  private list(): TraceNode[] {
    this.nodes ??= this.only ? [this.only] : [];
    this.only = undefined;
    return this.nodes;
  }
}

/** Puts an event in its reserved place. A final one removes those after it, which then never happened. */
export type TraceSlot = (event: TraceEvent, isFinal?: boolean) => TraceNode;
