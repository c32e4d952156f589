/** What a machine's tables hold, as rows to browse. */
import type { Source } from "../../../datapath/base/errors.ts";
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { Switch } from "../../../datapath/bridge/switch.ts";
import type { Place } from "../../../datapath/bridge/trace.ts";
import type { Flow } from "../../../datapath/openflow/flow.ts";
import { formatFlow, formatGroup } from "../../../datapath/openflow/format-flow.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { LogicalFlow } from "../../lflow/logical-flow.ts";
import { controllerOrigin } from "../../lflow/origin.ts";
import type { Network } from "../../network/network.ts";
import { datapathName, type Names } from "../../trace/names.ts";

export const TABLE_KINDS = ["OpenFlow", "logical", "groups", "conntrack"] as const;
export type TableKind = (typeof TABLE_KINDS)[number];

export interface TableRow {
  /** The table that the row is in. Rows of one table are together. */
  readonly table: string;
  /** Made on demand, as a chassis can have a great many flows. */
  text(): string;
  readonly flow?: Flow | undefined;
  readonly packets?: number | undefined;
  readonly logical?: LogicalFlow | undefined;
  readonly datapath?: DatapathBinding | undefined;
  readonly purpose?: string | undefined;
  readonly source?: Source | undefined;
}

export function machineNames({ chassis, vteps }: Network): string[] {
  return [...chassis.keys(), ...vteps.keys()];
}

function switchOf(machine: string, { chassis, vteps }: Network): Switch | undefined {
  return (chassis.get(machine) ?? vteps.get(machine))?.switch;
}

export function bridgeAt({ host, bridge }: Place, network: Network): Bridge | undefined {
  return switchOf(host, network)?.bridges.get(bridge);
}

export function tableRows(kind: TableKind, machine: string, names: Names): TableRow[] {
  if (kind === "logical") return names.network.sb.rows("Datapath_Binding").flatMap((row) => logicalRows(row, names));
  const target = switchOf(machine, names.network);
  if (!target) return [];
  if (kind === "conntrack") return target.conntrack.dump().map((entry) => ({ table: "", text: () => entry }));
  return [...target.bridges.values()].flatMap((bridge) => {
    if (kind === "OpenFlow") return flowRows(bridge, names);
    bridge.pager?.prepareAll();
    return bridge.groups.list().map(({ group }) => ({ table: bridge.name, text: () => formatGroup(group) }));
  });
}

function flowRows(bridge: Bridge, names: Names): TableRow[] {
  return bridge.flows.list().map(({ flow, packets }) => {
    const origin = controllerOrigin(flow);
    const logical = origin?.kind === "logical" ? origin : undefined;
    const cause = origin?.kind === "logical" ? origin.flow.cause : origin?.cause;
    return {
      table: `${bridge.name} table=${flow.table}`,
      text: () => formatFlow({ ...flow, table: 0, cookie: 0n }),
      flow,
      packets,
      logical: logical?.flow,
      datapath: logical?.datapath,
      purpose: origin?.kind === "physical" ? origin.purpose : undefined,
      source: (cause && names.sourceOf(cause)) ?? flow.origin?.source,
    };
  });
}

function logicalRows(datapath: DatapathBinding, names: Names): TableRow[] {
  const flows = names.network.flowSource.flowsOf(datapath).flat();
  const isEgress = ({ pipeline }: LogicalFlow): number => Number(pipeline === "egress");
  flows.sort((a, b) => isEgress(a) - isEgress(b) || a.table - b.table || b.priority - a.priority);
  return flows.map((logical) => ({
    table: `${datapathName(datapath)} ${logical.stage || `${logical.pipeline} ${logical.table}`}`,
    text: () => `priority=${logical.priority} ${logical.match} ⇒ ${logical.actions}`,
    logical,
    datapath,
    source: logical.cause && names.sourceOf(logical.cause),
  }));
}
