/** Encodes a flow's actions. Most name nothing in the database, and serve the same stage of every datapath. */
import type { Action } from "../../../datapath/openflow/action.ts";
import type { Group } from "../../../datapath/openflow/flow.ts";
import { deferRest } from "../dialect.ts";
import type { TableLayout } from "../layout.ts";
import type { CompileScope } from "../scope.ts";
import { Encoder, type FlowPlace } from "./encoder.ts";
import type { ParsedActions } from "./parse.ts";

interface Encoded {
  readonly table: number;
  readonly actions: readonly Action[];
  readonly groups: readonly Group[];
}

interface Shared extends Encoded, Pick<FlowPlace, "dialect" | "controllerMeter"> {
  readonly layout: TableLayout;
}

const shared = new WeakMap<ParsedActions, Map<number, Shared>>();

export function encodeActions(parsed: ParsedActions, flow: FlowPlace, scope: CompileScope): Encoded {
  const { layout, questions } = scope;
  const { dialect, controllerMeter } = flow;
  const place = 4 * flow.table + (flow.pipeline === "ingress" ? 0 : 2) + Number(scope.isSwitch);
  const known = questions && shared.get(parsed)?.get(place);
  if (known?.layout === layout && known.dialect === dialect && known.controllerMeter === controllerMeter) return known;
  const asked = questions?.length;
  const out = new Encoder(scope, flow);
  parsed.encode(out);
  const table = out.table(flow.pipeline, flow.table);
  const actions = dialect?.resumesHeldPackets ? deferRest(out.actions) : out.actions;
  const encoded = { table, actions, groups: out.groups, layout, dialect, controllerMeter };
  if (questions && questions.length === asked && out.groups.length === 0) {
    shared.set(parsed, (shared.get(parsed) ?? new Map<number, Shared>()).set(place, encoded));
  }
  return encoded;
}
