import type { Warn } from "../../../datapath/base/errors.ts";
import type { DatapathBinding, SouthboundDb } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { TableLayout } from "../../lflow/layout.ts";
import type { LogicalFlowSource, Pipeline } from "../../lflow/logical-flow.ts";
import type { ChassisView } from "../chassis-view.ts";
import { PhysicalTables } from "../physical/tables.ts";
import { CompiledFlows } from "./compiled-flows.ts";
import { LogicalPages } from "./logical-pages.ts";
import { NamedObjects } from "./named-objects.ts";
import { ANY_DATAPATH, type Pages, type Program } from "./pages.ts";
import { StageIndex } from "./stage-index.ts";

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

/** All the flows of one chassis, page by page. */
export class ChassisProgram implements Program {
  readonly view: ChassisView;
  readonly layout: TableLayout;
  readonly shared: SharedFlows;
  private physical: PhysicalTables | undefined;

  constructor(view: ChassisView, layout: TableLayout, shared: SharedFlows) {
    this.view = view;
    this.layout = layout;
    this.shared = shared;
  }

  datapathKeys(): number[] {
    return [...this.view.datapaths].map(({ tunnel_key }) => tunnel_key);
  }

  pages(table: number, datapathKey: number): Pages | undefined {
    const { view, layout } = this;
    this.physical ??= new PhysicalTables(view, layout);
    if (datapathKey === ANY_DATAPATH) return this.physical.generalPages(table);
    const datapath = view.index.sb.find("Datapath_Binding", "tunnel_key", datapathKey);
    if (!datapath || !view.datapaths.has(datapath)) return undefined;
    if (table >= layout.ingress && table < layout.remoteOutput) {
      return this.logicalPages(datapath, "ingress", table - layout.ingress);
    }
    if (table >= layout.egress && table < layout.saveInPort) {
      return this.logicalPages(datapath, "egress", table - layout.egress);
    }
    return this.physical.datapathPages(table, datapath);
  }

  private logicalPages(datapath: DatapathBinding, pipeline: Pipeline, table: number): Pages | undefined {
    const { source, stages } = this.shared;
    const stage = stages.stage(datapath, source.flowsOf(datapath), pipeline, table);
    return stage && new LogicalPages(this, datapath, stage);
  }
}
