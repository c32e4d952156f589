import type { FlowBatch, LogicalFlow, Pipeline } from "../../lflow/logical-flow.ts";
import { type PortField, requiredPort } from "../../lflow/port-hint.ts";
import { FlowPage } from "./flow-page.ts";

/** Flows by the name that they require. */
type PagesByName = Map<string, FlowPage>;

export interface PortFlows {
  readonly byPort: PagesByName;
  byGroup: PagesByName | undefined;
}

/** One stage's logical flows, sorted by the port or port group that a packet needs to match them. */
export interface StageFlows extends Record<PortField, PortFlows | undefined> {
  readonly common: FlowPage;
}

function stageKey(pipeline: Pipeline, table: number): number {
  return pipeline === "ingress" ? 2 * table : 2 * table + 1;
}

function emptyStage(): StageFlows {
  return { common: new FlowPage([]), inport: undefined, outport: undefined };
}

function portFlows(stage: StageFlows, field: PortField): PortFlows {
  return (stage[field] ??= { byPort: new Map(), byGroup: undefined });
}

function file(pages: PagesByName, name: string, flow: LogicalFlow): void {
  if (!pages.get(name)?.flows.push(flow)) pages.set(name, new FlowPage([flow]));
}

function sortStage(flows: readonly LogicalFlow[]): StageFlows {
  const stage = emptyStage();
  for (let at = 0; at < flows.length; at++) {
    const flow = flows[at];
    const hint = requiredPort(flow.match);
    if (!hint) stage.common.flows.push(flow);
    else if ("port" in hint) file(portFlows(stage, hint.field).byPort, hint.port, flow);
    else file((portFlows(stage, hint.field).byGroup ??= new Map()), hint.group, flow);
  }
  return stage;
}

/** A batch split into stages. Each stage is sorted only if a packet gets there. */
class BatchIndex {
  private readonly unsorted: (LogicalFlow[] | undefined)[] = [];
  private readonly sorted: (StageFlows | undefined)[] = [];

  constructor(batch: FlowBatch) {
    for (const flow of batch) (this.unsorted[stageKey(flow.pipeline, flow.table)] ??= []).push(flow);
  }

  has(key: number): boolean {
    return this.unsorted[key] !== undefined;
  }

  stage(key: number): StageFlows | undefined {
    const flows = this.unsorted[key];
    return flows && (this.sorted[key] ??= sortStage(flows));
  }
}

function mergeInto(merged: PagesByName, part: PagesByName): void {
  part.forEach((page, name) => {
    const known = merged.get(name);
    merged.set(name, known ? new FlowPage(known.flows.concat(page.flows)) : page);
  });
}

function mergePorts(merged: PortFlows, part: PortFlows): void {
  mergeInto(merged.byPort, part.byPort);
  if (part.byGroup) mergeInto((merged.byGroup ??= new Map()), part.byGroup);
}

function merge(parts: readonly StageFlows[]): StageFlows | undefined {
  if (parts.length <= 1) return parts[0];
  const merged = emptyStage();
  for (const { common, inport, outport } of parts) {
    for (const flow of common.flows) merged.common.flows.push(flow);
    if (inport) mergePorts(portFlows(merged, "inport"), inport);
    if (outport) mergePorts(portFlows(merged, "outport"), outport);
  }
  return merged;
}

interface Merged {
  readonly parts: readonly StageFlows[];
  readonly flows: StageFlows | undefined;
  isStale: boolean;
}

/** One datapath's batches, and the stages that have been put together from them. */
interface DatapathIndex {
  batches: readonly FlowBatch[];
  indexes: readonly BatchIndex[];
  readonly stages: (Merged | undefined)[];
}

/** Finds a stage's flows among a datapath's batches. A batch is indexed once, however many lists it is in. */
export class StageIndex {
  private readonly batches = new WeakMap<FlowBatch, BatchIndex>();
  private readonly datapaths = new WeakMap<object, DatapathIndex>();

  /** The very same object for as long as the stage's flows come from the same batches. */
  stage(datapath: object, batches: readonly FlowBatch[], pipeline: Pipeline, table: number): StageFlows | undefined {
    let index = this.datapaths.get(datapath);
    if (!index) this.datapaths.set(datapath, (index = { batches: [], indexes: [], stages: [] }));
    if (index.batches !== batches) this.follow(index, batches);
    const { indexes, stages } = index;
    const key = stageKey(pipeline, table);
    const known = stages[key];
    if (known && !known.isStale) return known.flows;
    const parts: StageFlows[] = [];
    for (let at = 0; at < indexes.length; at++) {
      const part = indexes[at].stage(key);
      if (part) parts.push(part);
    }
    const isSame = known?.parts.length === parts.length && parts.every((part, at) => part === known.parts[at]);
    return (stages[key] = { parts, flows: isSame ? known.flows : merge(parts), isStale: false }).flows;
  }

  /** Only the stages of a batch that has come, gone or moved need to be put together again. */
  private follow(index: DatapathIndex, batches: readonly FlowBatch[]): void {
    const { indexes: former, stages } = index;
    const indexes = batches.map((batch, at) => (batch === index.batches[at] ? former[at] : this.indexOf(batch)));
    for (let at = 0; stages.length > 0 && at < Math.max(indexes.length, former.length); at++) {
      if (indexes[at] === former[at]) continue;
      stages.forEach((stage, key) => {
        if (stage && (indexes[at]?.has(key) || former[at]?.has(key))) stage.isStale = true;
      });
    }
    index.batches = batches;
    index.indexes = indexes;
  }

  private indexOf(batch: FlowBatch): BatchIndex {
    let index = this.batches.get(batch);
    if (!index) this.batches.set(batch, (index = new BatchIndex(batch)));
    return index;
  }
}
