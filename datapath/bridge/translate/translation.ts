import type { Action } from "../../openflow/action.ts";
import { FIRST_HEADER_WORD, KEY_WORDS } from "../../packet/key.ts";
import type { Packet } from "../../packet/packet.ts";
import type { Bridge } from "../bridge.ts";
import { Decision } from "../execute/decision.ts";
import type { Operation } from "../execute/operation.ts";
import type { Port } from "../port.ts";
import type { FlowEntry } from "../tables/flow-entry.ts";
import type { DropReason, TraceNode } from "../trace.ts";
import type { Paused, PendingSteps, Stack, Start, Step } from "./start.ts";
import type { WorkingKey } from "./working-key.ts";

/** All that translation needs of a packet. Only a trace looks at the frame. */
export type Subject = Pick<Packet, "key" | "wireLength" | "frame">;

export interface Manner {
  /** Whether the working key is to learn which bits of the packet the decision depends on. */
  readonly findsTerms: boolean;
  /** A dry run teaches NORMAL nothing. */
  readonly isDry: boolean;
}

/** A list of steps in progress. */
export interface Call extends PendingSteps {
  next: number;
  readonly depth: number;
  readonly trace: TraceNode | undefined;
}

export interface VlanTag {
  readonly tpid: number;
  readonly tci: number;
}

/** A part of a pass that works on its own copy of the packet, and what to restore when it ends. */
interface Scope {
  readonly kind: "clone" | "branch" | "bucket" | "patch";
  /** How many calls lie outside it. */
  readonly base: number;
  readonly mark: number;
  readonly bridge: Bridge;
  readonly operations: Operation[];
  readonly stack: Stack | undefined;
  readonly actionSet: readonly Action[];
  readonly innerTags: readonly VlanTag[];
  readonly mirrored: number;
}

export const RUN_ACTION_SET: readonly Step[] = [{ type: "run_action_set" }];

function leavesPacketAlone(operation: Operation): boolean {
  return operation.kind === "controller" || (operation.kind === "output" && operation.metadata.length === 0);
}

/**
 * The state of one pass through the flow tables. Calls are kept in a list, not on the JavaScript stack, because they
 * nest thousands deep, and because `exit`, errors and pausing each cut the list short in a way of their own.
 */
export class Translation {
  readonly decision: Decision = new Decision();
  /** As it was when the pass began. */
  readonly packet: Subject;
  readonly working: WorkingKey;
  bridge: Bridge;
  /** The call whose step is being taken. */
  call: Call;
  stack: Stack | undefined;
  actionSet: readonly Action[];
  /** The VLAN tags that `push_vlan` has covered, innermost first. */
  innerTags: readonly VlanTag[] = [];
  resubmits = 0;
  /** A bit for each of the bridge's mirrors that has had its copy. */
  mirrored: number;
  /** The ports that the packet leaves by, if anything observes it. */
  outputs: Port[] | undefined = undefined;
  readonly findsTerms: boolean;
  readonly isDry: boolean;
  readonly isPacketOut: boolean;
  readonly isPortless: boolean;
  private operations: Operation[] = [];
  private readonly calls: Call[];
  private readonly scopes: Scope[] = [];

  constructor(
    { bridge, paused }: Start,
    packet: Subject,
    working: WorkingKey,
    trace: TraceNode | undefined,
    manner: Manner,
  ) {
    this.findsTerms = manner.findsTerms;
    this.isDry = manner.isDry;
    this.isPacketOut = paused.isPacketOut === true;
    this.isPortless = paused.isPortless === true;
    this.packet = packet;
    this.working = working;
    this.bridge = bridge;
    this.stack = paused.stack;
    this.actionSet = paused.actionSet;
    this.mirrored = paused.mirrored ?? 0;
    this.decision.operations = this.operations;
    this.call = { steps: RUN_ACTION_SET, table: 0, entry: undefined, next: 0, depth: 0, trace };
    this.calls = [this.call];
    for (const { steps, table, entry } of paused.calls) this.enter(steps, table, entry, 0, trace);
  }

  /** Nothing once the pass is over. */
  nextStep(): Step | undefined {
    const { calls, scopes } = this;
    for (;;) {
      while (scopes.length > 0 && scopes[scopes.length - 1].base >= calls.length) this.closeScope();
      if (calls.length === 0) return undefined;
      const call = calls[calls.length - 1];
      if (call.next < call.steps.length) return (this.call = call).steps[call.next++];
      calls.pop();
    }
  }

  /** Takes these steps before the rest of the current call. */
  enter(
    steps: readonly Step[],
    table: number,
    entry: FlowEntry | undefined,
    depth: number,
    trace: TraceNode | undefined,
  ): void {
    this.calls.push((this.call = { steps, table, entry, next: 0, depth, trace }));
  }

  /** As `enter`, for steps that belong to the current flow. */
  expand(steps: readonly Step[], trace: TraceNode | undefined = this.call.trace): void {
    this.enter(steps, this.call.table, this.call.entry, this.call.depth, trace);
  }

  /** Calls `run` before the rest of the current call, but after whatever is entered later. */
  schedule(run: (pass: Translation) => void): void {
    this.expand([{ type: "task", run }]);
  }

  /** Whatever is entered next works on a copy of the packet. */
  openScope(kind: Scope["kind"]): void {
    const { bridge, operations, stack, actionSet, innerTags, mirrored } = this;
    const mark = this.working.mark();
    this.scopes.push({
      kind,
      base: this.calls.length,
      mark,
      bridge,
      operations,
      stack,
      actionSet,
      innerTags,
      mirrored,
    });
    this.operations = [];
  }

  /** Adds an operation, after one that brings the packet's headers up to date. */
  emit(operation: Operation): void {
    const writes = this.working.takeWrites(FIRST_HEADER_WORD, KEY_WORDS);
    if (writes.length > 0) this.operations.push({ kind: "rewrite", writes });
    this.operations.push(operation);
  }

  /** Adds an operation that does not depend on the headers. */
  emitAlone(operation: Operation): void {
    this.operations.push(operation);
  }

  /** Notes in the trace that an action led nowhere. The pass goes on. */
  drop(reason: DropReason): void {
    this.call.trace?.add({ kind: "drop", place: this.bridge.place, reason });
  }

  /** Skips the rest of the current flow's actions. */
  endCall(): void {
    this.call.next = this.call.steps.length;
  }

  /** Ends the pass, or the bucket or patch port that it is in. A clone does not contain it. */
  exit(): void {
    this.calls.length = this.scopes.findLast(({ kind }) => kind === "bucket" || kind === "patch")?.base ?? 0;
  }

  /** A limit was passed. That drops the packet whole, but beyond a patch port it only ends that bridge's part. */
  fail(reason: DropReason): void {
    const patch = this.scopes.findLast(({ kind }) => kind === "patch");
    if (!patch) return this.abandon(reason);
    this.drop(reason);
    this.calls.length = patch.base;
  }

  /** Drops the packet whole, with whatever was to be output before. */
  abandon(reason: DropReason): void {
    this.drop(reason);
    this.calls.length = 0;
    this.decision.operations = [];
  }

  /** Takes away all that is left of the innermost scope, for another pass to do. */
  pause(): Paused {
    const calls = this.calls
      .splice(this.scopes.at(-1)?.base ?? 0)
      .filter(({ steps }) => steps !== RUN_ACTION_SET)
      .map(({ steps, next, table, entry }) => ({ steps: steps.slice(next), table, entry }));
    // As in Open vSwitch, what was to follow the clones around a pause is lost.
    this.calls.length = this.scopes.findLast(({ kind }) => kind !== "clone")?.base ?? 0;
    return { calls, stack: this.stack, actionSet: this.actionSet, mirrored: this.mirrored };
  }

  private closeScope(): void {
    const scope = this.scopes.pop();
    if (!scope) return;
    const inner = this.operations;
    this.operations = scope.operations;
    if (inner.length > 1 || !inner.every(leavesPacketAlone)) this.operations.push({ kind: "fork", operations: inner });
    else this.operations.push(...inner);
    this.working.restore(scope.mark);
    this.bridge = scope.bridge;
    this.innerTags = scope.innerTags;
    if (scope.kind === "patch") this.mirrored = scope.mirrored;
    if (scope.kind === "bucket") return;
    this.stack = scope.stack;
    this.actionSet = scope.actionSet;
  }
}
