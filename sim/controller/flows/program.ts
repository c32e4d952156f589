import type { Warn } from "../../../datapath/base/errors.ts";
import type { Flow } from "../../../datapath/openflow/flow.ts";
import { Word } from "../../../datapath/packet/key.ts";
import type { DatapathBinding, SouthboundDb } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Register, type TableLayout } from "../../lflow/layout.ts";
import type { LogicalFlow, LogicalFlowSource, Pipeline } from "../../lflow/logical-flow.ts";
import { acceptedProtocols } from "../../lflow/protocol-hint.ts";
import { type ChassisView, isRelated } from "../chassis-view.ts";
import { isSwitch } from "../local-datapaths.ts";
import { PhysicalTables } from "../physical/tables.ts";
import { sortByAddress } from "./address-index.ts";
import { CompiledFlows } from "./compiled-flows.ts";
import { NamedObjects } from "./named-objects.ts";
import { ANY_DATAPATH, type Pages, type PageSink, type PortField, type Program } from "./pages.ts";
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

/** The key that a flow requires in a logical port register, or 0. */
function requiredKey({ match: { terms } }: Flow, field: PortField): number {
  const word = Word.reg0 + Register[field];
  for (let index = 0; index < terms.length && terms[index] <= word; index += 3) {
    if (terms[index] === word) return terms[index + 2];
  }
  return 0;
}

/** All the flows of one chassis, page by page. */
export class ChassisProgram implements Program {
  private readonly view: ChassisView;
  private readonly layout: TableLayout;
  private readonly shared: SharedFlows;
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
    if (!stage) return undefined;
    const portPage = (field: PortField): Pages[PortField] =>
      stage.byPort[field].size + stage.byGroup[field].size === 0
        ? undefined
        : (sink, key) => this.loadPort(sink, datapath, stage, field, key);
    return {
      sources: [stage, datapath, this.layout],
      common: (sink) => this.load(sink, datapath, stage.common),
      inport: portPage("inport"),
      outport: portPage("outport"),
      ports: () => [0, ...this.view.index.keysOf(datapath)],
    };
  }

  private loadPort(sink: PageSink, datapath: DatapathBinding, stage: StageFlows, field: PortField, key: number): void {
    sink.varies();
    const { byKey, groups } = this.view.index.portsOf(datapath);
    const name = byKey.get(key)?.logical_port ?? groups.find(({ tunnel_key }) => tunnel_key === key)?.name;
    // Key 0 is no port, which matches spell in two ways.
    for (const spelling of key === 0 ? ["none", ""] : name === undefined ? [] : [name]) {
      this.load(sink, datapath, stage.byPort[field].get(spelling) ?? []);
    }
    if (name === undefined) return;
    for (const [group, flows] of stage.byGroup[field]) {
      if (this.shared.named.isInPortGroup(datapath, group, name)) this.load(sink, datapath, flows);
    }
  }

  private load(sink: PageSink, datapath: DatapathBinding, logicalFlows: readonly LogicalFlow[]): void {
    const { others, groups } = sortByAddress(logicalFlows);
    this.install(sink, datapath, others);
    for (const { word, mask, byValue } of groups) {
      const load = (into: PageSink, value: number): boolean => {
        const flows = byValue.get(value);
        if (flows) this.install(into, datapath, flows);
        return flows !== undefined;
      };
      sink.drawer({ word, mask, values: () => byValue.keys(), load });
    }
  }

  private install(sink: PageSink, datapath: DatapathBinding, logicalFlows: readonly LogicalFlow[]): void {
    const { view } = this;
    const ports = isSwitch(datapath) ? view.index.portsOf(datapath).byKey : undefined;
    for (const logical of logicalFlows) {
      if (!sink.wants(acceptedProtocols(logical.match))) continue;
      const { flows, groups, meters, questions } = this.shared.compiled.get(view, this.layout, datapath, logical);
      if (questions.length > 0) sink.varies();
      for (const group of groups) sink.group(group);
      for (const meter of meters) sink.meter(meter);
      const ownPort = logical.pipeline === "ingress" ? "inport" : "outport";
      for (const flow of flows) {
        const binding = ports?.get(requiredKey(flow, ownPort));
        if (!binding || isRelated(view, binding)) sink.flow(flow);
      }
    }
  }
}
