import { ReservedPort } from "../../openflow/action.ts";
import { Word } from "../../packet/key.ts";
import { drops } from "../drops.ts";
import { MAX_DEPTH, MAX_RESUBMITS, MAX_STACK_BYTES, MAX_WORK } from "../limits.ts";
import { MISS_ACTIONS } from "../listener.ts";
import { Lookup } from "../trace.ts";
import { swapWithOriginalTuple } from "./conntrack.ts";
import type { Translation } from "./translation.ts";

/** Finds the table's flow for the packet, and enters its actions. */
export function lookUp(pass: Translation, table: number, depth: number): void {
  const { bridge, working, decision } = pass;
  const entry = (bridge.pager ?? bridge.flows).lookup(table, working.key, pass.findsTerms ? working : undefined);
  const node = pass.call.trace?.add(new Lookup(bridge.place, table, entry?.flow, working.snapshot()));
  decision.work++;
  if (entry === undefined) {
    if (table === 0 && bridge.listener?.wantsMisses) pass.enter(MISS_ACTIONS, table, undefined, depth, node);
    return;
  }
  decision.counters.push(entry);
  pass.enter(entry.flow.actions, table, entry, depth, node);
}

/** Whether the pass may go a level deeper. If not, it has been ended. */
export function isWithinLimits(pass: Translation): boolean {
  if (pass.decision.work > MAX_WORK) pass.abandon(drops.loop());
  else if (pass.call.depth >= MAX_DEPTH) pass.fail(drops.tooDeep());
  else if (pass.resubmits >= MAX_RESUBMITS) pass.fail(drops.tooManyResubmits());
  else if ((pass.stack?.bytes ?? 0) >= MAX_STACK_BYTES) pass.fail(drops.stackTooDeep());
  else return true;
  return false;
}

/** The port and the original tuple stand in for the lookup only. The flow's actions see the packet's own. */
export function resubmit(pass: Translation, table: number, port?: number, usesOriginalTuple?: boolean): void {
  if (!isWithinLimits(pass)) return;
  const { working, call } = pass;
  const mark = working.mark();
  if (usesOriginalTuple && !swapWithOriginalTuple(working)) return pass.drop(drops.notTracked());
  if (port !== undefined && port !== ReservedPort.inPort) working.assume(Word.inPort, port);
  pass.resubmits++;
  lookUp(pass, table, table > call.table ? call.depth : call.depth + 1);
  working.restore(mark);
}
