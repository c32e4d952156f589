import type { Warn } from "../../../datapath/base/errors.ts";
import type { DatapathBinding, SouthboundDb } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { TableLayout } from "../../lflow/layout.ts";
import type { LogicalFlowSource } from "../../lflow/logical-flow.ts";
import type { ChassisView } from "../chassis-view.ts";
import { ANY_DATAPATH, type Pages } from "../physical/pages.ts";
import { PhysicalTables } from "../physical/tables.ts";
import { CompiledFlows } from "./compiled-flows.ts";
import { NamedObjects } from "./named-objects.ts";
import { type StageFlows, StageIndex } from "./stage-index.ts";

/** The work on logical flows that all chassis share. */
export class SharedFlows {
  readonly source: LogicalFlowSource;
  readonly named: NamedObjects;
  readonly compiled: CompiledFlows;
  readonly stages: StageIndex = new StageIndex();

  constructor(sb: SouthboundDb, source: LogicalFlowSource, warn: Warn) {
    this.source = source;
    this.named = new NamedObjects(sb);
    this.compiled = new CompiledFlows(source, this.named, warn);
  }
}

/** All the flows of one chassis, section by section. */
export class ChassisProgram {
  readonly view: ChassisView;
  readonly layout: TableLayout;
  readonly shared: SharedFlows;
  /** Hears of each table of physical flows before it is loaded. */
  onLoad: ((table: number) => void) | undefined = undefined;
  private physical: PhysicalTables | undefined = undefined;
  /** A packet goes through dozens of tables in one datapath. */
  private latest: DatapathBinding | undefined = undefined;

  constructor(view: ChassisView, layout: TableLayout, shared: SharedFlows) {
    this.view = view;
    this.layout = layout;
    this.shared = shared;
  }

  datapathKeys(): number[] {
    return [...this.view.datapaths].map(({ tunnel_key }) => tunnel_key);
  }

  /** Nothing if the chassis has no flows for it. */
  datapath(key: number): DatapathBinding | undefined {
    if (this.latest?.tunnel_key === key) return this.latest;
    const datapath = this.view.index.sb.find("Datapath_Binding", "tunnel_key", key);
    return (this.latest = datapath && this.view.datapaths.has(datapath) ? datapath : undefined);
  }

  isLogical(table: number): boolean {
    const { ingress, remoteOutput, egress, saveInPort } = this.layout;
    return (table >= ingress && table < remoteOutput) || (table >= egress && table < saveInPort);
  }

  hasFlows(table: number, datapathKey: number): boolean {
    if (!this.isLogical(table)) return this.physicalPages(table, datapathKey) !== undefined;
    const datapath = datapathKey === ANY_DATAPATH ? undefined : this.datapath(datapathKey);
    return datapath !== undefined && this.stage(table, datapath) !== undefined;
  }

  stage(table: number, datapath: DatapathBinding): StageFlows | undefined {
    if (!this.isLogical(table)) return undefined;
    const { layout, shared } = this;
    const pipeline = table < layout.egress ? "ingress" : "egress";
    return shared.stages.stage(datapath, shared.source.flowsOf(datapath), pipeline, table - layout[pipeline]);
  }

  physicalPages(table: number, datapathKey: number): Pages | undefined {
    this.onLoad?.(table);
    this.physical ??= new PhysicalTables(this.view, this.layout);
    if (datapathKey === ANY_DATAPATH) return this.physical.generalPages(table);
    const datapath = this.datapath(datapathKey);
    return datapath && this.physical.datapathPages(table, datapath);
  }
}
