import type { Flow } from "../../../datapath/openflow/flow.ts";
import { Word } from "../../../datapath/packet/key.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Register } from "../../lflow/layout.ts";
import type { LogicalFlow } from "../../lflow/logical-flow.ts";
import { acceptedProtocols } from "../../lflow/protocol-hint.ts";
import { isRelated } from "../chassis-view.ts";
import { isSwitch } from "../local-datapaths.ts";
import { sortByAddress } from "./address-index.ts";
import type { Pages, PageSink, PortField } from "./pages.ts";
import type { ChassisProgram } from "./program.ts";
import type { StageFlows } from "./stage-index.ts";

/** The key of the port whose pipeline a flow is in, if it requires one, or else 0. */
function ownPortKey({ match }: Flow, { pipeline }: LogicalFlow): number {
  return match.valueAt(Word.reg0 + (pipeline === "ingress" ? Register.inport : Register.outport));
}

/** One stage of one datapath, as one chassis runs it. */
export class LogicalPages implements Pages {
  readonly sources: readonly object[];
  readonly hasInports: boolean;
  readonly hasOutports: boolean;
  private readonly program: ChassisProgram;
  private readonly datapath: DatapathBinding;
  private readonly stage: StageFlows;

  constructor(program: ChassisProgram, datapath: DatapathBinding, stage: StageFlows) {
    this.sources = [stage, datapath, program.layout];
    this.hasInports = stage.inport !== undefined;
    this.hasOutports = stage.outport !== undefined;
    this.program = program;
    this.datapath = datapath;
    this.stage = stage;
  }

  common(sink: PageSink): void {
    this.load(sink, this.stage.common);
  }

  port(sink: PageSink, field: PortField, key: number): void {
    const { program, datapath } = this;
    const flows = this.stage[field];
    if (!flows) return;
    sink.varies();
    const { byKey, groups } = program.view.index.portsOf(datapath);
    const name = byKey.get(key)?.logical_port ?? groups.find(({ tunnel_key }) => tunnel_key === key)?.name;
    // Key 0 is no port, which matches spell in two ways.
    for (const spelling of key === 0 ? ["none", ""] : name === undefined ? [] : [name]) {
      this.load(sink, flows.byPort.get(spelling) ?? []);
    }
    if (name === undefined) return;
    flows.byGroup.forEach((ofGroup, group) => {
      if (program.shared.named.isInPortGroup(datapath, group, name)) this.load(sink, ofGroup);
    });
  }

  ports(): number[] {
    return [0, ...this.program.view.index.keysOf(this.datapath)];
  }

  private load(sink: PageSink, logicalFlows: readonly LogicalFlow[]): void {
    const sorted = sortByAddress(logicalFlows);
    this.install(sink, sorted?.others ?? logicalFlows);
    sorted?.groups.forEach(({ word, mask, byValue }) => {
      const load = (into: PageSink, value: number): boolean => {
        const flows = byValue.get(value);
        if (flows) this.install(into, flows);
        return flows !== undefined;
      };
      sink.drawer({ word, mask, values: () => byValue.keys(), load });
    });
  }

  private install(sink: PageSink, logicalFlows: readonly LogicalFlow[]): void {
    const { view, layout, shared } = this.program;
    for (let index = 0; index < logicalFlows.length; index++) {
      const logical = logicalFlows[index];
      if (!sink.wants(acceptedProtocols(logical.match))) continue;
      const { flows, groups, meters, questions } = shared.compiled.get(view, layout, this.datapath, logical);
      if (questions.length > 0) sink.varies();
      for (let at = 0; at < groups.length; at++) sink.group(groups[at]);
      for (let at = 0; at < meters.length; at++) sink.meter(meters[at]);
      for (let at = 0; at < flows.length; at++) {
        const key = ownPortKey(flows[at], logical);
        if (key === 0 || this.concernsChassis(key)) sink.flow(flows[at]);
      }
    }
  }

  /** A chassis leaves out the flows of a switch's ports that are elsewhere. */
  private concernsChassis(portKey: number): boolean {
    const { view } = this.program;
    const binding = isSwitch(this.datapath) ? view.index.portsOf(this.datapath).byKey.get(portKey) : undefined;
    return !binding || isRelated(view, binding);
  }
}
