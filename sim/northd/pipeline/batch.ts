import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { FlowBatch, LogicalFlow } from "../../lflow/logical-flow.ts";
import { type Context, derived } from "../engine/context.ts";
import { Flows } from "./flows.ts";

function sameFlow(a: LogicalFlow, b: LogicalFlow): boolean {
  const isSameRule = a.stage === b.stage && a.priority === b.priority && a.match === b.match && a.actions === b.actions;
  return isSameRule && a.cause === b.cause && a.drop?.text === b.drop?.text;
}

/** Flows that are made together for a row. If they come out as before, the controllers see no change. */
export function batch<Row extends AnyRow>(
  build: (context: Context, flows: Flows, row: Row) => void,
): (context: Context, row: Row) => FlowBatch {
  return derived(
    (context, row: Row): FlowBatch => {
      const flows = new Flows(row);
      build(context, flows, row);
      return flows.list;
    },
    (a, b) => a.length === b.length && a.every((flow, index) => sameFlow(flow, b[index])),
  );
}
