import { type Action, ReservedPort } from "../../openflow/action.ts";
import type { Flow } from "../../openflow/flow.ts";
import type { Match } from "../../openflow/match.ts";

/** Chooses flows as OpenFlow's modify, delete and statistics requests do. What is left out chooses everything. */
export interface FlowFilter {
  readonly table?: number | undefined;
  /** Flows with this match or a narrower one. */
  readonly match?: Match | undefined;
  /** Only flows with exactly `match` and `priority`. */
  readonly strict?: boolean | undefined;
  readonly priority?: number | undefined;
  readonly cookie?: { readonly value: bigint; readonly mask: bigint } | undefined;
  readonly outPort?: number | undefined;
  readonly outGroup?: number | undefined;
  readonly meter?: number | undefined;
}

/** The actions, with those inside `clone` and `write_actions`. */
export function allActions(actions: readonly Action[]): Action[] {
  return actions.flatMap((action) => ("actions" in action ? allActions(action.actions) : action));
}

function outputsTo(action: Action, port: number): boolean {
  return action.type === "output"
    ? action.port === port
    : action.type === "controller" && port === ReservedPort.controller;
}

/** Tests all but the table and strictness, which decide where to look. */
export function passesFilter(flow: Flow, { match, cookie, outPort, outGroup, meter }: FlowFilter): boolean {
  const has = (test: (action: Action) => boolean): boolean => allActions(flow.actions).some(test);
  return (
    (match === undefined || match.covers(flow.match)) &&
    (cookie === undefined || ((flow.cookie ^ cookie.value) & cookie.mask) === 0n) &&
    (outPort === undefined || has((action) => outputsTo(action, outPort))) &&
    (outGroup === undefined || has((action) => action.type === "group" && action.id === outGroup)) &&
    (meter === undefined || has((action) => action.type === "meter" && action.id === meter))
  );
}
