/**
 * One stage of one datapath, as one chassis runs it.
 *
 * A logical flow is compiled and installed only when it might change a lookup's answer: it is on a page for the packet's
 * ports and addresses, no flow of a higher priority matches, and the packet passes its guard. The answer itself always
 * comes from the bridge's table.
 */
import type { FlowEntry } from "../../../datapath/bridge/tables/flow-entry.ts";
import type { Wildcards } from "../../../datapath/classifier/wildcards.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { guardOf, passes } from "../../lflow/guard.ts";
import { Register } from "../../lflow/layout.ts";
import type { LogicalFlow } from "../../lflow/logical-flow.ts";
import { controllerOrigin } from "../../lflow/origin.ts";
import type { PortField } from "../../lflow/port-hint.ts";
import { isRelated } from "../chassis-view.ts";
import { isSwitch } from "../local-datapaths.ts";
import type { FlowPage } from "./flow-page.ts";
import { InstalledFlows, type Installer } from "./installer.ts";
import type { ChassisProgram } from "./program.ts";
import type { Section } from "./section.ts";
import type { PortFlows, StageFlows } from "./stage-index.ts";

const INPORT = Word.reg0 + Register.inport;
const OUTPORT = Word.reg0 + Register.outport;

/**
 * Looking through a page costs time in proportion to its length, and a lookup does not. So a long page is installed
 * whole once its searches have cost about as much as that will.
 */
const LONG_PAGE = 16;
const SEARCHES_OF_A_LONG_PAGE = 200;

/** Clauses that somebody has added by hand can make a flow of a lower priority win over such a one. */
function isConjunctive({ flow }: FlowEntry): boolean {
  return flow.match.maskAt(Word.conjId) !== 0;
}

function isFrom({ flow }: FlowEntry, logical: LogicalFlow): boolean {
  const origin = controllerOrigin(flow);
  return origin?.kind === "logical" && origin.flow === logical;
}

export class LogicalSection extends InstalledFlows implements Section {
  version = -1;
  private readonly table: number;
  private readonly datapathKey: number;
  private program: ChassisProgram;
  private datapath: DatapathBinding | undefined = undefined;
  private stage: StageFlows | undefined = undefined;
  private taken: Set<LogicalFlow> | undefined = undefined;
  /** Whether those flows depend on more than their text. */
  private varies = false;
  /** The pages for each port that packets have had, since the last change. */
  private inport: Map<number, FlowPage[]> | undefined = undefined;
  private outport: Map<number, FlowPage[]> | undefined = undefined;
  private searches: Map<FlowPage, number> | undefined = undefined;

  constructor(installer: Installer, program: ChassisProgram, table: number, datapathKey: number) {
    super(installer);
    this.program = program;
    this.table = table;
    this.datapathKey = datapathKey;
  }

  follow(program: ChassisProgram, isWhole: boolean): void {
    const datapath = program.datapath(this.datapathKey);
    const stage = datapath && program.stage(this.table, datapath);
    const isSame = stage === this.stage && datapath === this.datapath && program.layout === this.program.layout;
    this.program = program;
    this.datapath = datapath;
    this.stage = stage;
    this.inport = this.outport = undefined;
    if (this.taken === undefined || (isSame && !this.varies)) return;
    this.taken = this.searches = undefined;
    this.varies = false;
    this.replace(isWhole ? () => this.loadAll() : undefined);
  }

  lookup(key: Key, wildcards: Wildcards | undefined): FlowEntry | undefined {
    const { stage } = this;
    let best = this.installer.bridge.flows.lookup(this.table, key, wildcards);
    if (stage === undefined) return best;
    if (stage.inport !== undefined) {
      const pages = this.pagesOf("inport", stage.inport, key[INPORT]);
      for (let at = 0; at < pages.length; at++) best = this.search(pages[at], key, wildcards, best);
    }
    if (stage.outport !== undefined) {
      const pages = this.pagesOf("outport", stage.outport, key[OUTPORT]);
      for (let at = 0; at < pages.length; at++) best = this.search(pages[at], key, wildcards, best);
    }
    return this.search(stage.common, key, wildcards, best);
  }

  loadAll(): void {
    const { stage, datapath } = this;
    if (!stage || !datapath) return;
    const pages = new Set([stage.common]);
    for (const field of ["inport", "outport"] as const) {
      const flows = stage[field];
      if (!flows) continue;
      for (const port of [0, ...this.program.view.index.keysOf(datapath)]) {
        for (const page of this.findPages(flows, port)) pages.add(page);
      }
    }
    for (const page of pages) for (const flow of page.flows) this.take(flow);
  }

  /** Installs the page's flows that might beat `best`, and returns what is best then. */
  private search(
    page: FlowPage,
    key: Key,
    wildcards: Wildcards | undefined,
    best: FlowEntry | undefined,
  ): FlowEntry | undefined {
    const loose = page.loose ?? page.arrange();
    const { drawers, guards, doubtful } = page;
    const { flows } = this.installer.bridge;
    for (let at = 0; at < drawers.length; at++) {
      const { word, mask, byValue } = drawers[at];
      wildcards?.examine(word, mask);
      const inner = byValue.get(key[word] & mask);
      if (inner !== undefined) best = this.search(inner, key, wildcards, best);
    }
    if (loose.length >= LONG_PAGE || doubtful !== undefined) {
      const searches = (this.searches?.get(page) ?? 0) + 1;
      if (searches > SEARCHES_OF_A_LONG_PAGE) return best;
      (this.searches ??= new Map()).set(page, searches);
      const due = searches === SEARCHES_OF_A_LONG_PAGE ? loose : searches === 1 ? doubtful : undefined;
      if (due !== undefined) {
        for (const flow of due) this.take(flow);
        best = flows.lookup(this.table, key, wildcards);
      }
    }
    for (let at = 0; at < loose.length; at++) {
      const flow = loose[at];
      if (best !== undefined && flow.priority < best.priority && !isConjunctive(best)) break;
      if (best !== undefined && flow.priority === best.priority && isFrom(best, flow)) continue;
      if (passes((guards[at] ??= guardOf(flow.match)), key, wildcards) && this.take(flow)) {
        best = flows.lookup(this.table, key, wildcards);
      }
    }
    return best;
  }

  private pagesOf(field: PortField, flows: PortFlows, port: number): FlowPage[] {
    const known = field === "inport" ? (this.inport ??= new Map()) : (this.outport ??= new Map());
    let pages: FlowPage[] | undefined = known.get(port);
    if (pages === undefined) known.set(port, (pages = this.findPages(flows, port)));
    return pages;
  }

  private findPages({ byPort, byGroup }: PortFlows, port: number): FlowPage[] {
    // Key 0 is no port, which matches spell in two ways.
    if (port === 0) return [byPort.get("none"), byPort.get("")].filter((page) => page !== undefined);
    const { view, shared } = this.program;
    const datapath = this.datapath as DatapathBinding;
    const { byKey, groups } = view.index.portsOf(datapath);
    const name = byKey.get(port)?.logical_port ?? groups.find(({ tunnel_key }) => tunnel_key === port)?.name;
    if (name === undefined) return [];
    const own = byPort.get(name);
    const pages = own ? [own] : [];
    byGroup?.forEach((page, group) => {
      if (shared.named.isInPortGroup(datapath, group, name)) pages.push(page);
    });
    return pages;
  }

  /** Returns whether the flow is new here. */
  private take(logical: LogicalFlow): boolean {
    const taken = (this.taken ??= new Set());
    if (taken.has(logical)) return false;
    taken.add(logical);
    const { view, layout, shared } = this.program;
    const datapath = this.datapath as DatapathBinding;
    const { flows, groups, meters, questions } = shared.compiled.get(view, layout, datapath, logical);
    if (questions.length > 0 || groups.length > 0) this.varies = true;
    for (let at = 0; at < groups.length; at++) this.installer.group(groups[at]);
    for (let at = 0; at < meters.length; at++) this.installer.meter(meters[at]);
    const ownPort = logical.pipeline === "ingress" ? INPORT : OUTPORT;
    for (let at = 0; at < flows.length; at++) {
      const port = questions.length > 0 ? flows[at].match.valueAt(ownPort) : 0;
      if (port === 0 || this.concernsChassis(datapath, port)) this.flow(flows[at]);
    }
    return true;
  }

  /** A chassis leaves out the flows of a switch's ports that are elsewhere. */
  private concernsChassis(datapath: DatapathBinding, port: number): boolean {
    const { view } = this.program;
    const binding = isSwitch(datapath) ? view.index.portsOf(datapath).byKey.get(port) : undefined;
    return !binding || isRelated(view, binding);
  }
}
