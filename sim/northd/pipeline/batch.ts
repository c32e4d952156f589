import { pulse } from "../../../datapath/base/pulse.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { FlowBatch, LogicalFlow } from "../../lflow/logical-flow.ts";
import { type Context, derived, sameItems } from "../engine/context.ts";
import { Flows } from "./flows.ts";

function sameFlow(a: LogicalFlow, b: LogicalFlow): boolean {
  const isSameRule = a.stage === b.stage && a.priority === b.priority && a.match === b.match && a.actions === b.actions;
  return isSameRule && a.cause === b.cause && a.drop?.text === b.drop?.text;
}

/**
 * Flows that are made together for a row. One that comes out as before, in the same place, stays the same object and
 * is not compiled again. If they all do, the controllers see no change.
 */
export function batch<Row extends AnyRow>(
  build: (context: Context, flows: Flows, row: Row) => void,
): (context: Context, row: Row) => FlowBatch {
  const latest = new WeakMap<Row, FlowBatch>();
  return derived((context, row: Row): FlowBatch => {
    pulse();
    const flows = new Flows(row);
    build(context, flows, row);
    const { list } = flows;
    latest.get(row)?.forEach((former, index) => {
      if (index < list.length && sameFlow(former, list[index])) list[index] = former;
    });
    latest.set(row, list);
    return list;
  }, sameItems);
}
